Attribute VB_Name = "XlRobustRepair"
' Binds a workbook's formulas to this add-in: those saved with another copy of it, and those written outside Excel.
Option Explicit
Option Private Module

Private Const ADDIN_FILE As String = "xlrobust.xlam"
' The old macro and the stand-alone module have functions of these names too.
Private Const MACRO_NAMES As String = " HUBERM MADN AXHL "
Private Const NO_SUCH_MEMBER As Long = 438

' Returns how many links and formulas were repaired, and adds a sentence to problems for each that could not be.
' With everyFormula, each of our formulas is entered again, and not only those that prove to be unbound.
Public Function RepairWorkbook(ByVal book As Object, ByVal everyFormula As Boolean, ByVal problems As Collection) As Long
    Dim sheet As Object, repaired As Long, wasSaved As Boolean
    wasSaved = book.Saved
    repaired = RepairLinks(book, problems)
    For Each sheet In book.Worksheets
        repaired = repaired + RepairSheet(sheet, everyFormula, problems)
    Next sheet
    If repaired = 0 And wasSaved Then book.Saved = True
    RepairWorkbook = repaired
End Function

' Excel saves a call to an add-in with the add-in's path, which differs on a colleague's machine.
Private Function RepairLinks(ByVal book As Object, ByVal problems As Collection) As Long
    Dim links As Variant, link As Variant, moved As Long
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If IsMovedAddin(CStr(link)) Then
            On Error Resume Next
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            If Err.Number = 0 Then
                moved = moved + 1
            Else
                problems.Add "The link to " & link & " could not be changed. Unprotect the sheets that use it."
            End If
            On Error GoTo 0
        End If
    Next link
    RepairLinks = moved
End Function

Private Function IsMovedAddin(ByVal link As String) As Boolean
    IsMovedAddin = LinkedFile(link) = ADDIN_FILE And LCase$(link) <> LCase$(ThisWorkbook.FullName)
End Function

Private Function LinkedFile(ByVal link As String) As String
    LinkedFile = LCase$(Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1))
End Function

Private Function RepairSheet(ByVal sheet As Object, ByVal everyFormula As Boolean, ByVal problems As Collection) As Long
    Dim chosen As Collection
    On Error GoTo Unreadable
    Set chosen = OurCells(sheet)
    If chosen.Count > 0 And Not everyFormula Then Set chosen = UnboundCells(chosen, sheet)
    If chosen.Count = 0 Then Exit Function
    If sheet.ProtectContents Then
        problems.Add "Sheet " & sheet.Name & " is protected, so its formulas were left. Unprotect it."
    Else
        RepairSheet = EnterAllAgain(chosen, problems)
    End If
    Exit Function
Unreadable:
    ' On opening, the workbook may have nothing to do with xlrobust.
    If everyFormula Then problems.Add "The formulas of sheet " & sheet.Name & " could not be read. Unprotect it."
End Function

' Those that show #NAME?, and those that call a function whose first cell does not reach us when it is calculated.
Private Function UnboundCells(ByVal candidates As Collection, ByVal sheet As Object) As Collection
    Dim found As Collection, cell As Object, functionName As Variant, word As String
    Dim leftAlone As String, tried As String, unbound As String, needsRepair As Boolean
    Set found = New Collection
    If MayCallMacros(sheet.Parent) Then leftAlone = MACRO_NAMES
    For Each cell In candidates
        needsRepair = False
        For Each functionName In CalledFunctions(cell.Formula)
            word = " " & functionName & " "
            If InStr(leftAlone, word) = 0 Then
                If InStr(tried, word) = 0 Then
                    tried = tried & word
                    If IsUnbound(cell, CStr(functionName)) Then unbound = unbound & word
                End If
                If InStr(unbound, word) > 0 Or ShowsNameError(cell) Then needsRepair = True
            End If
        Next functionName
        If needsRepair Then found.Add cell
    Next cell
    Set UnboundCells = found
End Function

' Whether the workbook has macros of its own, or uses an add-in other than ours.
Private Function MayCallMacros(ByVal book As Object) As Boolean
    Dim links As Variant, link As Variant
    MayCallMacros = book.HasVBProject
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        If LinkedFile(CStr(link)) Like "*.xla*" And LinkedFile(CStr(link)) <> ADDIN_FILE Then MayCallMacros = True
    Next link
End Function

Private Function IsUnbound(ByVal cell As Object, ByVal functionName As String) As Boolean
    Dim calls As Collection, failures As Collection, called As Variant
    WatchCalculation WholeFormula(cell), calls, failures
    For Each called In calls
        If called = functionName Then Exit Function
    Next called
    ' A value without us comes from an IFERROR that hides the fault, or from an IF that had no need of the call.
    ' Entering that again does no harm, but it is too little for a warning about a protected sheet.
    IsUnbound = ShowsNameError(cell) Or Not cell.Worksheet.ProtectContents
End Function

Public Function ShowsNameError(ByVal cell As Object) As Boolean
    If IsError(cell.Value2) Then ShowsNameError = (CStr(cell.Value2) = CStr(CVErr(xlErrName)))
End Function

Private Function EnterAllAgain(ByVal chosen As Collection, ByVal problems As Collection) As Long
    Dim cell As Object, entered As Long, calculationMode As Long, eventsWereOn As Boolean
    calculationMode = Application.Calculation
    eventsWereOn = Application.EnableEvents
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    For Each cell In chosen
        If EnterAgain(cell) Then
            entered = entered + 1
        Else
            problems.Add "Enter the formula in " & cell.Worksheet.Name & "!" & cell.Address(False, False) & " again."
        End If
    Next cell
    Application.EnableEvents = eventsWereOn
    Application.Calculation = calculationMode
    EnterAllAgain = entered
End Function

Private Function EnterAgain(ByVal cell As Object) As Boolean
    On Error Resume Next
    If cell.HasArray Then
        cell.CurrentArray.FormulaArray = WithoutUnknownPrefix(cell.FormulaArray)
        If Err.Number <> 0 And cell.CurrentArray.Count > 1 Then
            EnterAgain = EnterLongArrayAgain(cell.CurrentArray)
            Exit Function
        End If
    Else
        ' Formula would insert @ and end a spill. Excel 2016 and 2019 have neither spills nor Formula2.
        cell.Formula2 = WithoutUnknownPrefix(cell.Formula2)
        If Err.Number = NO_SUCH_MEMBER Then
            Err.Clear
            cell.Formula = WithoutUnknownPrefix(cell.Formula)
        End If
    End If
    EnterAgain = (Err.Number = 0)
End Function

' FormulaArray takes 255 characters at most, but Excel also reads a formula again when text in it is replaced.
Private Function EnterLongArrayAgain(ByVal block As Object) As Boolean
    Dim called As String
    called = CalledFunctions(block.Cells(1, 1).Formula).Item(1) & "("
    ' Find first, or Replace would follow the user's last search through the whole workbook.
    block.Find What:=called, LookIn:=xlFormulas, LookAt:=xlPart
    block.Replace What:=called, Replacement:=called, MatchCase:=False, LookAt:=xlPart, SearchFormat:=False, ReplaceFormat:=False
    EnterLongArrayAgain = Not ShowsNameError(block.Cells(1, 1))
End Function
