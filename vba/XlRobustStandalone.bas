Attribute VB_Name = "XlRobustStandalone"
' HuberM, MADN and AXHL in plain VBA, for desks where Python is not allowed. They give xlrobust's results.
' Import this file into a workbook. It is not part of the xlrobust add-in, and does not need it.
'
' Blanks, TRUE, FALSE and labels are skipped. An error value is passed on. Text that may be an amount is read if it is
' a plain number, and gives #VALUE! otherwise. #NUM! means that there are no numbers, or that an argument is out of range.
Option Explicit

Private Const NORMAL_MAD As Double = 0.6745
Private Const DEFAULT_K As Double = 1.5
' Excel's error codes. A procedure that cannot go on raises one, and the worksheet function returns it.
Private Const VALUE_ERROR As Long = 2015
Private Const NUM_ERROR As Long = 2036
Private Const NA_ERROR As Long = 2042
Private Const VBA_OVERFLOW As Long = 6

Public Function HuberM(ByVal x As Variant, Optional ByVal KValue As Variant) As Variant
    Dim numbers() As Double, k As Double, centre As Double, reach As Double, spread As Double
    On Error GoTo Failed
    ReadData x, numbers
    k = DEFAULT_K
    If Not IsMissing(KValue) Then k = ReadSetting(KValue, DEFAULT_K)
    centre = Middle(numbers)
    spread = ScaledMad(numbers, centre)
    ' No value lies further away than the whole range, so a huge k cannot overflow.
    reach = numbers(UBound(numbers)) - numbers(1)
    If k <= 1 Then
        If k * spread < reach Then reach = k * spread
    ElseIf spread < reach / k Then
        reach = k * spread
    End If
    HuberM = centre + HuberShift(numbers, centre, reach)
    Exit Function
Failed:
    HuberM = ErrorValue(Err.Number)
End Function

Public Function MADN(ByVal x As Variant) As Variant
    Dim numbers() As Double
    On Error GoTo Failed
    ReadData x, numbers
    MADN = ScaledMad(numbers, Middle(numbers))
    Exit Function
Failed:
    MADN = ErrorValue(Err.Number)
End Function

Public Function AXHL(ByVal data As Variant, Optional ByVal low As Variant, Optional ByVal high As Variant) As Variant
    Dim numbers() As Double, cutLow As Double, cutHigh As Double, total As Double, i As Long
    On Error GoTo Failed
    ReadData data, numbers
    cutLow = 1
    If Not IsMissing(low) Then cutLow = ReadSetting(low, 1)
    cutHigh = cutLow
    If Not IsMissing(high) Then cutHigh = ReadSetting(high, cutLow)
    If cutLow <> Int(cutLow) Or cutHigh <> Int(cutHigh) Then Err.Raise NUM_ERROR
    If cutLow + cutHigh >= UBound(numbers) Then
        cutLow = 0
        cutHigh = 0
    End If
    For i = cutLow + 1 To UBound(numbers) - cutHigh
        total = total + numbers(i)
    Next i
    AXHL = total / (UBound(numbers) - cutLow - cutHigh)
    Exit Function
Failed:
    AXHL = ErrorValue(Err.Number)
End Function

' The estimate less the median, exactly. Once it is known which values lie within reach, Huber's equation is linear.
' Start with the middle and admit neighbours while they are within reach of the solution so far.
Private Function HuberShift(ByRef numbers() As Double, ByVal centre As Double, ByVal reach As Double) As Double
    Dim first As Long, last As Long, total As Double, shift As Double, admitted As Long
    first = (UBound(numbers) + 1) \ 2
    last = UBound(numbers) \ 2 + 1
    Do
        shift = (total + reach * ((UBound(numbers) - last) - (first - 1))) / (last - first + 1)
        admitted = 0
        If last < UBound(numbers) Then
            If numbers(last + 1) - centre < shift + reach Then admitted = last + 1
        End If
        If admitted = 0 And first > 1 Then
            If numbers(first - 1) - centre > shift - reach Then admitted = first - 1
        End If
        If admitted = 0 Then Exit Do
        total = total + (numbers(admitted) - centre)
        If admitted > last Then last = admitted Else first = admitted
    Loop
    HuberShift = shift
End Function

Private Function ScaledMad(ByRef numbers() As Double, ByVal centre As Double) As Double
    Dim distances() As Double, i As Long
    ReDim distances(1 To UBound(numbers))
    For i = 1 To UBound(numbers)
        distances(i) = Abs(numbers(i) - centre)
    Next i
    SortSample distances
    ScaledMad = Middle(distances) / NORMAL_MAD
End Function

Private Function Middle(ByRef ordered() As Double) As Double
    Dim lower As Double
    lower = ordered((UBound(ordered) + 1) \ 2)
    Middle = lower + (ordered(UBound(ordered) \ 2 + 1) - lower) / 2
End Function

' Shell's sort, with Knuth's gaps.
Private Sub SortSample(ByRef numbers() As Double)
    Dim gap As Long, i As Long, j As Long, moving As Double
    gap = 1
    Do While gap < UBound(numbers) \ 3
        gap = 3 * gap + 1
    Loop
    Do While gap >= 1
        For i = gap + 1 To UBound(numbers)
            moving = numbers(i)
            j = i
            Do While j > gap
                If numbers(j - gap) <= moving Then Exit Do
                numbers(j) = numbers(j - gap)
                j = j - gap
            Loop
            numbers(j) = moving
        Next i
        gap = gap \ 3
    Loop
End Sub

' The numbers of a range, a union, an array or one value, in ascending order.
Private Sub ReadData(ByVal source As Variant, ByRef numbers() As Double)
    Dim i As Long, size As Long, target As Object
    If IsObject(source) Then
        Set target = source
        For i = 1 To target.Areas.Count
            AddCells numbers, size, AreaValues(target.Areas(i))
        Next i
    Else
        AddCells numbers, size, source
    End If
    If size = 0 Then Err.Raise NUM_ERROR
    ReDim Preserve numbers(1 To size)
    SortSample numbers
End Sub

' One number that is 0 or more. A blank gives the default.
Private Function ReadSetting(ByVal source As Variant, ByVal whenBlank As Double) As Double
    Dim content As Variant, cell As Variant, filled As Boolean, cellCount As Long, numbers() As Double, size As Long
    Dim target As Object
    If IsObject(source) Then
        Set target = source
        If target.Areas.Count > 1 Then Err.Raise VALUE_ERROR
        content = AreaValues(target)
    Else
        content = source
    End If
    For Each cell In AsArray(content)
        cellCount = cellCount + 1
        If VarType(cell) = vbString Then
            If Trim$(cell) <> "" Then filled = True
        ElseIf Not IsEmpty(cell) Then
            filled = True
        End If
    Next cell
    ReadSetting = whenBlank
    If Not filled Then Exit Function
    If cellCount > 1 Then Err.Raise VALUE_ERROR
    AddCells numbers, size, content
    If size = 0 Then Err.Raise VALUE_ERROR
    If numbers(1) < 0 Then Err.Raise NUM_ERROR
    ReadSetting = numbers(1)
End Function

Private Function AreaValues(ByVal area As Object) As Variant
    Dim used As Object
    ' A whole column is read only as far as the sheet is used.
    If area.Rows.Count = area.Worksheet.Rows.Count Then
        Set used = area.Worksheet.UsedRange
        Set area = area.Resize(used.Row + used.Rows.Count - 1, area.Columns.Count)
    End If
    On Error GoTo OlderLibreOffice
    ' Value would round cells in a currency format to four places.
    AreaValues = area.Value2
    Exit Function
OlderLibreOffice:
    AreaValues = area.Value
End Function

Private Sub AddCells(ByRef numbers() As Double, ByRef size As Long, ByVal content As Variant)
    Dim cell As Variant
    For Each cell In AsArray(content)
        Select Case VarType(cell)
            Case vbEmpty, vbBoolean
            Case vbDouble, vbSingle, vbInteger, vbLong, vbByte, vbCurrency, vbDecimal, vbDate
                AddNumber numbers, size, CDbl(cell)
            Case vbString
                AddText numbers, size, Trim$(Replace(cell, ChrW(160), " "))
            Case vbError
                If CStr(cell) = CStr(CVErr(NA_ERROR)) Then Err.Raise NA_ERROR
                If CStr(cell) = CStr(CVErr(NUM_ERROR)) Then Err.Raise NUM_ERROR
                Err.Raise VALUE_ERROR
            Case Else
                Err.Raise VALUE_ERROR
        End Select
    Next cell
End Sub

Private Function AsArray(ByVal content As Variant) As Variant
    Dim alone(0 To 0) As Variant
    If IsArray(content) Then
        AsArray = content
    Else
        alone(0) = content
        AsArray = alone
    End If
End Function

Private Sub AddText(ByRef numbers() As Double, ByRef size As Long, ByVal entry As String)
    Dim capitals As String
    capitals = UCase$(entry)
    If capitals Like "[#]N/A*" Then Err.Raise NA_ERROR
    If capitals Like "[#]NUM!*" Then Err.Raise NUM_ERROR
    If capitals Like "[#][A-Z]*[!A-Z ]*" Then Err.Raise VALUE_ERROR
    ' A label has no digit, or starts with a word too long to be a currency: "Year 1", but not "USD 500".
    If Not HasDigit(entry) Or capitals Like "[A-Z][A-Z][A-Z][A-Z]*" Then Exit Sub
    If Not IsPlainNumber(entry) Then Err.Raise VALUE_ERROR
    AddNumber numbers, size, Val(entry)
End Sub

' Western, Arabic or full-width.
Private Function HasDigit(ByVal entry As String) As Boolean
    Dim i As Long
    For i = 1 To Len(entry)
        Select Case (AscW(Mid$(entry, i, 1)) + 65536) Mod 65536
            Case 48 To 57, 1632 To 1641, 1776 To 1785, 65296 To 65305
                HasDigit = True
        End Select
    Next i
End Function

' Digits, with a sign and a decimal point at most. "1.250" could be a thousand, and "000" names a unit.
Private Function IsPlainNumber(ByVal entry As String) As Boolean
    If entry Like "[-+]*" Then entry = Mid$(entry, 2)
    If entry Like "*[!0-9.]*" Or entry Like "*.*.*" Or entry Like "000*" Then Exit Function
    IsPlainNumber = Not (entry Like "[1-9]*.###" And Len(entry) <= 7)
End Function

Private Sub AddNumber(ByRef numbers() As Double, ByRef size As Long, ByVal number As Double)
    If size = 0 Then
        ReDim numbers(1 To 16)
    ElseIf size = UBound(numbers) Then
        ReDim Preserve numbers(1 To 2 * size)
    End If
    size = size + 1
    numbers(size) = number
End Sub

Private Function ErrorValue(ByVal raised As Long) As Variant
    Select Case raised
        Case NUM_ERROR, VBA_OVERFLOW: ErrorValue = CVErr(NUM_ERROR)
        Case NA_ERROR: ErrorValue = CVErr(NA_ERROR)
        Case Else: ErrorValue = CVErr(VALUE_ERROR)
    End Select
End Function
