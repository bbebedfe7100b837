Attribute VB_Name = "XlRobustCells"
' Turns Excel's arguments into plain values for Python, and Python's error text into error values.
Option Explicit
Option Private Module

' Fills passed with a value or a block for each argument. False if Excel has yet to calculate an input.
Public Function ReadArguments(ByVal arguments As Variant, ByRef passed As Variant) As Boolean
    Dim i As Long, pending As Boolean, values() As Variant
    If UBound(arguments) < 0 Then
        passed = arguments
    Else
        ReDim values(0 To UBound(arguments))
        For i = 0 To UBound(arguments)
            If IsObject(arguments(i)) Then
                values(i) = RangeValues(arguments(i), pending)
            ElseIf Not IsMissing(arguments(i)) Then
                values(i) = arguments(i)
            End If
        Next i
        passed = values
    End If
    ReadArguments = Not pending
End Function

' Replaces each error text in result with the error value that it names, and returns those texts.
Public Function RealiseErrors(ByRef result As Variant) As Collection
    Dim failures As Collection, r As Long, c As Long
    Set failures = New Collection
    If Not IsArray(result) Then
        result = CellValue(result, failures)
    ElseIf IsBlock(result) Then
        For r = LBound(result, 1) To UBound(result, 1)
            For c = LBound(result, 2) To UBound(result, 2)
                result(r, c) = CellValue(result(r, c), failures)
            Next c
        Next r
    Else
        For c = LBound(result) To UBound(result)
            result(c) = CellValue(result(c), failures)
        Next c
    End If
    Set RealiseErrors = failures
End Function

' Excel gives the content of one cell as a plain value. This makes it an array of rows and columns like any other.
Public Function AsBlock(ByVal content As Variant) As Variant
    Dim block(1 To 1, 1 To 1) As Variant
    If IsArray(content) Then
        AsBlock = content
    Else
        block(1, 1) = content
        AsBlock = block
    End If
End Function

' Value2 of a union holds its first area only, so a union goes as a list of blocks.
Private Function RangeValues(ByVal source As Object, ByRef pending As Boolean) As Variant
    Dim blocks() As Variant, i As Long
    If source.Areas.Count = 1 Then
        RangeValues = AreaValues(source, pending)
    Else
        ReDim blocks(0 To source.Areas.Count - 1)
        For i = 0 To UBound(blocks)
            blocks(i) = AsBlock(AreaValues(source.Areas(i + 1), pending))
        Next i
        RangeValues = blocks
    End If
End Function

Private Function AreaValues(ByVal area As Object, ByRef pending As Boolean) As Variant
    Dim kept As Object, values As Variant
    Set kept = WithoutUnusedEnd(area)
    values = kept.Value2
    If AwaitsCalculation(kept, values) Then pending = True
    AreaValues = values
End Function

' Only whole columns and rows are cut, and only at the far end, so every cell keeps its position.
Private Function WithoutUnusedEnd(ByVal area As Object) As Object
    Dim sheet As Object, height As Long, breadth As Long
    Set sheet = area.Worksheet
    height = area.Rows.Count
    breadth = area.Columns.Count
    If height = sheet.Rows.Count Then height = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - 1
    If breadth = sheet.Columns.Count Then breadth = sheet.UsedRange.Column + sheet.UsedRange.Columns.Count - 1
    Set WithoutUnusedEnd = area.Resize(height, breadth)
End Function

' A cell that has a formula is empty only until Excel calculates it.
Private Function AwaitsCalculation(ByVal area As Object, ByRef values As Variant) As Boolean
    Dim block As Variant, formulas As Variant, r As Long, c As Long
    On Error GoTo HiddenFormulas
    If Not IsNull(area.HasFormula) Then
        If Not area.HasFormula Then Exit Function
    End If
    block = AsBlock(values)
    For c = 1 To UBound(block, 2)
        For r = 1 To UBound(block, 1)
            If IsEmpty(block(r, c)) Then
                If IsEmpty(formulas) Then formulas = AsBlock(area.Formula)
                If Left$(formulas(r, c), 1) = "=" Then
                    AwaitsCalculation = True
                    Exit Function
                End If
            End If
        Next r
    Next c
HiddenFormulas:
End Function

Private Function CellValue(ByVal answer As Variant, ByVal failures As Collection) As Variant
    Dim code As Long
    If VarType(answer) = vbString Then
        Select Case Left$(answer, InStr(answer, " "))
            Case "#NUM! ": code = xlErrNum
            Case "#VALUE! ": code = xlErrValue
            Case "#N/A ": code = xlErrNA
        End Select
    End If
    If code = 0 Then
        CellValue = answer
    Else
        failures.Add answer
        CellValue = CVErr(code)
    End If
End Function

' xlwings returns a single row as an array of one dimension.
Private Function IsBlock(ByRef result As Variant) As Boolean
    On Error GoTo OneDimension
    IsBlock = UBound(result, 2) >= LBound(result, 2)
OneDimension:
End Function
