Attribute VB_Name = "XlRobustRibbon"
' The buttons of customUI.xml.
Option Explicit
Option Private Module

Public Const BOX_TITLE As String = "xlrobust"
Private Const LINES_SHOWN As Long = 4

Public Sub XlRobustOpenTemplate(ByVal control As Object)
    Dim fullPath As String
    fullPath = TemplateFolder() & "\" & control.Tag
    On Error GoTo Failed
    ' A new, unsaved workbook, so that the template itself never changes. Excel raises no event of opening for it.
    RepairOrSayWhyNot Workbooks.Add(fullPath)
    Exit Sub
Failed:
    MsgBox "Excel could not open " & fullPath & ". Run ""xlrobust install"" again.", vbExclamation, BOX_TITLE
End Sub

Public Sub XlRobustExplainError(ByVal control As Object)
    If TypeName(Selection) = "Range" Then
        MsgBox Explanation(ActiveCell), vbInformation, BOX_TITLE
    Else
        MsgBox "Select a cell that shows an error.", vbInformation, BOX_TITLE
    End If
End Sub

Public Sub XlRobustRepairFormulas(ByVal control As Object)
    Dim problems As Collection, repaired As Long
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook, and enable editing.", vbInformation, BOX_TITLE
        Exit Sub
    End If
    Set problems = New Collection
    repaired = RepairLinks(ActiveWorkbook, problems)
    repaired = repaired + RepairFormulas(ActiveWorkbook, False, problems)
    MsgBox "Links and formulas entered again: " & repaired & "." & Listed(problems), vbInformation, BOX_TITLE
End Sub

Public Sub XlRobustRestartPython(ByVal control As Object)
    Dim answer As Variant
    StopPython
    answer = CallPython("XLROBUST_ERRORS", Array())
    If IsArray(answer) Then answer = "Python has restarted. Press Ctrl+Alt+F9 to calculate every formula again."
    MsgBox answer, vbInformation, BOX_TITLE
End Sub

Public Sub XlRobustShowHelp(ByVal control As Object)
    Dim sheet As Object, entry As Variant, r As Long
    Set sheet = Workbooks.Add().Worksheets(1)
    ' As text, or the examples would be entered as formulas.
    sheet.Range("A:C").NumberFormat = "@"
    sheet.Range("A1:C1").Value = Array("Function", "Result", "Example")
    r = 1
    For Each entry In FunctionHelp()
        r = r + 1
        sheet.Cells(r, 1).Resize(1, 3).Value = entry
    Next entry
    sheet.Cells(r + 2, 1).Value = "For help on each argument, type a function's name and press Ctrl+A."
    sheet.Range("A1:C1").Font.Bold = True
    With sheet.Range("A:C")
        .ColumnWidth = 60
        .WrapText = True
        .VerticalAlignment = xlTop
    End With
    sheet.Parent.Saved = True
End Sub

' Calculates the cell again to hear why it fails, which also works for an error that was saved with the workbook.
Private Function Explanation(ByVal cell As Object) As String
    Dim calls As Collection, failures As Collection
    WatchCalculation WholeFormula(SpillStart(cell)), calls, failures
    If failures.Count > 0 Then
        Explanation = "The formula of " & cell.Address(False, False) & " met this:" & Listed(failures)
    ElseIf Not IsError(cell.Value2) Then
        Explanation = "This cell shows no error."
    ElseIf ShowsNameError(cell) Then
        Explanation = "Excel does not know a name in this formula. Check its spelling, then choose Repair formulas."
    ElseIf calls.Count > 0 Then
        Explanation = "xlrobust answered without an error. If the cell shows #SPILL!, clear the cells that the result " & _
            "needs. If it shows #N/A, an array formula may cover more cells than the result has."
    Else
        Explanation = "This error does not come from an xlrobust function here. Select the cell that it is passed on from."
    End If
End Function

Private Function SpillStart(ByVal cell As Object) As Object
    Set SpillStart = cell
    On Error GoTo NoSpillsInThisExcel
    If cell.HasSpill Then Set SpillStart = cell.SpillParent
NoSpillsInThisExcel:
End Function

' A message box holds about 1,000 characters.
Public Function Listed(ByVal sentences As Collection) As String
    Dim i As Long, shown As String
    For i = 1 To sentences.Count
        If i = LINES_SHOWN And sentences.Count > LINES_SHOWN Then
            shown = shown & vbLf & vbLf & "There are " & (sentences.Count - i + 1) & " more."
            Exit For
        End If
        shown = shown & vbLf & vbLf & sentences(i)
    Next i
    Listed = shown
End Function
