' Makes a workbook's xlrobust formulas live as it opens.
' Excel saves a call as [1]!HUBERM(A1:A9). Calc does not know that name, and would go on showing the stored value.

Private Const ADDIN_FILE = "xlrobust.xlam"
Private Const FORMULA_CELLS = 16
Private Const SEARCH_IN_FORMULAS = 0

' Bound to an event that every document raises as it is loaded.
Sub XlRobustOnOpening(opened)
    Dim book As Object, calls As New Collection
    On Error GoTo NotAWorkbook
    book = opened.Source
    If Not book.supportsService("com.sun.star.sheet.SpreadsheetDocument") Then Exit Sub
    XlRobustFindCalls(book, calls)
    If calls.Count > 0 Or XlRobustHasNamedCall(book) Then XlRobustMakeLive(book, calls)
NotAWorkbook:
End Sub

' Lists the cells whose formulas name a function of ours. An array formula counts once, as its whole range.
Private Sub XlRobustFindCalls(book As Object, calls As Collection)
    Dim sheet As Object, formulas As Object, search As Object, found As Object, area As Object
    For Each sheet In book.Sheets
        formulas = sheet.queryContentCells(FORMULA_CELLS)
        If formulas.Count > 0 Then
            search = formulas.createSearchDescriptor()
            search.SearchType = SEARCH_IN_FORMULAS
            search.SearchRegularExpression = True
            search.SearchString = "\b(" & Replace(XlRobustNames(), " ", "|") & ")\("
            found = formulas.findAll(search)
            If Not IsNull(found) Then
                For Each area In found
                    XlRobustAddFormulas(sheet, area.RangeAddress, calls)
                Next area
            End If
        End If
    Next sheet
End Sub

Private Sub XlRobustAddFormulas(sheet As Object, place, calls As Collection)
    Dim whole As Object, extent, r As Long, c As Long
    For c = place.StartColumn To place.EndColumn
        r = place.StartRow
        Do While r <= place.EndRow
            whole = sheet.createCursorByRange(sheet.getCellByPosition(c, r))
            whole.collapseToCurrentArray()
            extent = whole.RangeAddress
            If extent.StartRow = r And extent.StartColumn = c Then calls.Add(whole)
            r = extent.EndRow + 1
        Loop
    Next c
End Sub

Private Function XlRobustHasNamedCall(book As Object) As Boolean
    Dim named As Object
    For Each named In book.NamedRanges
        If XlRobustAdopted(named.Content, "") <> named.Content Then XlRobustHasNamedCall = True
    Next named
End Function

Private Sub XlRobustMakeLive(book As Object, calls As Collection)
    Dim whole As Object, named As Object, source As String, content As String, adopted As Boolean
    Dim wasModified As Boolean, wasAutomatic As Boolean, hadUndo As Boolean, couldChange As Boolean
    source = XlRobustSource(book)
    wasModified = book.isModified()
    wasAutomatic = book.isAutomaticCalculationEnabled()
    hadUndo = book.IsUndoEnabled
    couldChange = book.IsChangeReadOnlyEnabled
    ' Whatever fails, the settings are put back. A call that was not adopted then shows #NAME?.
    On Error Resume Next
    book.IsChangeReadOnlyEnabled = True
    book.IsUndoEnabled = False
    book.enableAutomaticCalculation(False)
    book.addActionLock()
    For Each named In book.NamedRanges
        content = XlRobustAdopted(named.Content, source)
        If content <> named.Content Then
            named.Content = content
            adopted = True
        End If
    Next named
    For Each whole In calls
        If XlRobustAdopt(whole, source) Then adopted = True
    Next whole
    book.removeActionLock()
    ' Bare names in a workbook with macros may be its own functions, which must not run before the user allows it.
    If adopted Or (wasAutomatic And Not XlRobustHasMacros(book)) Then book.calculateAll()
    book.enableAutomaticCalculation(wasAutomatic)
    book.IsUndoEnabled = hadUndo
    book.IsChangeReadOnlyEnabled = couldChange
    book.setModified(wasModified)
End Sub

' Enters a formula again with bare names. True if it had a linked call, even one that a password protects.
Private Function XlRobustAdopt(whole As Object, source As String) As Boolean
    Dim cell As Object, formula As String, wasProtected As Boolean
    cell = whole.getCellByPosition(0, 0)
    formula = XlRobustAdopted(cell.Formula, source)
    If formula = cell.Formula Then Exit Function
    XlRobustAdopt = True
    On Error GoTo Locked
    wasProtected = whole.Spreadsheet.isProtected()
    If wasProtected Then whole.Spreadsheet.unprotect("")
    If Left(formula, 1) = "{" Then
        whole.setArrayFormula(Mid(formula, 2, Len(formula) - 2))
    Else
        cell.Formula = formula
    End If
    If wasProtected Then whole.Spreadsheet.protect("")
Locked:
End Function

' The formula without the link before each call of ours. Text in quotes is not a call.
Private Function XlRobustAdopted(formula As String, source As String) As String
    Dim parts, pieces, i As Long, j As Long, bang As Long, link As String, called As String
    parts = Split(formula, """")
    For i = 0 To UBound(parts) Step 2
        pieces = Split(parts(i), "[")
        For j = 1 To UBound(pieces)
            bang = InStr(pieces(j), "]!")
            link = ""
            If bang > 1 And InStr(pieces(j), "(") > bang Then
                called = Split(Mid(pieces(j), bang + 2), "(")(0)
                If InStr(" " & XlRobustNames() & " ", " " & UCase(called) & " ") > 0 Then link = Left(pieces(j), bang - 1)
            End If
            If XlRobustIsOurLink(link, source) Then
                pieces(j) = UCase(called) & Mid(pieces(j), bang + 2 + Len(called))
            Else
                pieces(j) = "[" & pieces(j)
            End If
        Next j
        parts(i) = Join(pieces, "")
    Next i
    XlRobustAdopted = Join(parts, """")
End Function

' Calc keeps only a link's number, so the file must say where it leads. Calc itself saves the number without the link.
Private Function XlRobustIsOurLink(link As String, source As String) As Boolean
    Dim archive As Object, reader As Object, targets As String
    If Not IsNumeric(link) Then Exit Function
    XlRobustIsOurLink = True
    If source = "" Then Exit Function
    On Error GoTo NoSuchLink
    archive = GetProcessServiceManager().createInstanceWithArguments("com.sun.star.packages.zip.ZipFileAccess", Array(source))
    reader = CreateUnoService("com.sun.star.io.TextInputStream")
    reader.setInputStream(archive.getByName("xl/externalLinks/_rels/externalLink" & link & ".xml.rels"))
    targets = Replace(Replace(LCase(reader.readString(Array(), False)), "\", """"), "/", """")
    XlRobustIsOurLink = InStr(targets, """" & ADDIN_FILE & """") > 0
    reader.closeInput()
    archive.dispose()
NoSuchLink:
End Function

Private Function XlRobustSource(book As Object) As String
    Dim argument
    XlRobustSource = book.URL
    For Each argument In book.Args
        If argument.Name = "URL" Then XlRobustSource = argument.Value
    Next argument
End Function

Private Function XlRobustHasMacros(book As Object) As Boolean
    Dim libraryName
    For Each libraryName In book.BasicLibraries.ElementNames
        If book.BasicLibraries.getByName(libraryName).hasElements() Then XlRobustHasMacros = True
    Next libraryName
End Function
