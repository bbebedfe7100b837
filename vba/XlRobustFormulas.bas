Attribute VB_Name = "XlRobustFormulas"
' Finds our formulas by their text. A stored value can hide that one no longer calculates.
Option Explicit
Option Private Module

' Excel puts this before a function name that it could not find.
Private Const UNKNOWN_PREFIX As String = "_xludf."
Private Const CELLS_AT_ONCE As Long = 100000

' The cells of a sheet that call a function of ours. An array formula counts once, by its first cell.
Public Function OurCells(ByVal sheet As Object) As Collection
    Dim found As Collection, searched As Object, area As Object, offsetRows As Long, stepRows As Long, height As Long
    Set found = New Collection
    Set OurCells = found
    Set searched = sheet.UsedRange
    If Not IsNull(searched.HasFormula) Then
        If Not searched.HasFormula Then Exit Function
    End If
    If Not sheet.ProtectContents Then Set searched = searched.SpecialCells(xlCellTypeFormulas)
    For Each area In searched.Areas
        stepRows = CELLS_AT_ONCE \ area.Columns.Count
        For offsetRows = 0 To area.Rows.Count - 1 Step stepRows
            height = area.Rows.Count - offsetRows
            If height > stepRows Then height = stepRows
            AddOurCells area.Cells(offsetRows + 1, 1).Resize(height, area.Columns.Count), found
        Next offsetRows
    Next area
End Function

' The cells that share one formula with this one, which Excel calculates and changes only together.
Public Function WholeFormula(ByVal cell As Object) As Object
    Set WholeFormula = cell
    If cell.HasArray Then Set WholeFormula = cell.CurrentArray
End Function

' The names of our functions that a formula calls. Text in quotes is not a call.
Public Function CalledFunctions(ByVal formula As String) As Collection
    Dim found As Collection, parts As Variant, pieces As Variant, i As Long, j As Long, word As String
    Set found = New Collection
    parts = Split(WithoutUnknownPrefix(formula), """")
    For i = 0 To UBound(parts) Step 2
        pieces = Split(parts(i), "(")
        For j = 0 To UBound(pieces) - 1
            word = UCase$(LastWord(pieces(j)))
            If InStr(" " & FunctionNames() & " ", " " & word & " ") > 0 Then found.Add word
        Next j
    Next i
    Set CalledFunctions = found
End Function

Public Function WithoutUnknownPrefix(ByVal formula As String) As String
    Dim parts As Variant, i As Long, functionName As Variant
    WithoutUnknownPrefix = formula
    If InStr(1, formula, UNKNOWN_PREFIX, vbTextCompare) = 0 Then Exit Function
    parts = Split(formula, """")
    For i = 0 To UBound(parts) Step 2
        For Each functionName In Split(FunctionNames(), " ")
            parts(i) = Replace(parts(i), UNKNOWN_PREFIX & functionName & "(", functionName & "(", 1, -1, vbTextCompare)
        Next functionName
    Next i
    WithoutUnknownPrefix = Join(parts, """")
End Function

Private Sub AddOurCells(ByVal area As Object, ByVal found As Collection)
    Dim formulas As Variant, stems As Variant, cell As Object, r As Long, c As Long
    formulas = AsBlock(area.Formula)
    stems = Split(FunctionStems(), " ")
    For r = 1 To UBound(formulas, 1)
        For c = 1 To UBound(formulas, 2)
            If IsOurFormula(CStr(formulas(r, c)), stems) Then
                Set cell = area.Cells(r, c)
                If cell.HasFormula Then
                    If WholeFormula(cell).Cells(1, 1).Address = cell.Address Then found.Add cell
                End If
            End If
        Next c
    Next r
End Sub

' Every formula of every workbook that opens comes through here, so a quick look for a stem goes first.
Private Function IsOurFormula(ByVal formula As String, ByRef stems As Variant) As Boolean
    Dim capitals As String, i As Long
    If Left$(formula, 1) <> "=" Then Exit Function
    capitals = UCase$(formula)
    For i = 0 To UBound(stems)
        If InStr(capitals, stems(i)) > 0 Then
            IsOurFormula = CalledFunctions(formula).Count > 0
            Exit Function
        End If
    Next i
End Function

' With its workbook's name, if it has one, so that PERSONAL.XLSB!HuberM is not taken for ours.
Private Function LastWord(ByVal code As String) As String
    Dim start As Long
    For start = Len(code) To 1 Step -1
        If InStr("=+-*/^&<>,;:{}@% " & vbLf & vbCr, Mid$(code, start, 1)) > 0 Then Exit For
    Next start
    LastWord = Mid$(code, start + 1)
End Function
