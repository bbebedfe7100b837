' Has each workbook repaired as it opens.
Option Explicit

Private WithEvents excelApplication As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set excelApplication = Application
    For Each book In Application.Workbooks
        RepairOrSayWhyNot book
    Next book
End Sub

Private Sub excelApplication_WorkbookOpen(ByVal Wb As Workbook)
    RepairOnOpening Wb
End Sub

Private Sub excelApplication_WorkbookActivate(ByVal Wb As Workbook)
    RepairOnActivation Wb
End Sub
