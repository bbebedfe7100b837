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

Private Type Sample
    Values() As Double
    Size As Long
End Type

Public Function HuberM(ByVal x As Variant, Optional ByVal KValue As Variant) As Variant
Attribute HuberM.VB_Description = "Huber's M-estimate: an average that pulls outliers in to KValue (default 1.5) times MADN."
    Dim numbers As Sample, k As Double, centre As Double, reach As Double, spread As Double
    On Error GoTo Failed
    ReadData x, numbers
    k = DEFAULT_K
    If Not IsMissing(KValue) Then k = ReadSetting(KValue, DEFAULT_K)
    centre = Middle(numbers)
    spread = ScaledMad(numbers, centre)
    ' No value lies further away than the whole range, so a huge k cannot overflow.
    reach = numbers.Values(numbers.Size) - numbers.Values(1)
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
Attribute MADN.VB_Description = "The median absolute deviation divided by 0.6745: a standard deviation that outliers do not move."
    Dim numbers As Sample
    On Error GoTo Failed
    ReadData x, numbers
    MADN = ScaledMad(numbers, Middle(numbers))
    Exit Function
Failed:
    MADN = ErrorValue(Err.Number)
End Function

Public Function AXHL(ByVal data As Variant, Optional ByVal low As Variant, Optional ByVal high As Variant) As Variant
Attribute AXHL.VB_Description = "The average without the low lowest (default 1) and high highest values (default low)."
    Dim numbers As Sample, cutLow As Double, cutHigh As Double, total As Double, i As Long
    On Error GoTo Failed
    ReadData data, numbers
    cutLow = 1
    If Not IsMissing(low) Then cutLow = ReadSetting(low, 1)
    cutHigh = cutLow
    If Not IsMissing(high) Then cutHigh = ReadSetting(high, cutLow)
    If cutLow <> Int(cutLow) Or cutHigh <> Int(cutHigh) Then Err.Raise NUM_ERROR
    If cutLow + cutHigh >= numbers.Size Then
        cutLow = 0
        cutHigh = 0
    End If
    For i = cutLow + 1 To numbers.Size - cutHigh
        total = total + numbers.Values(i)
    Next i
    AXHL = total / (numbers.Size - cutLow - cutHigh)
    Exit Function
Failed:
    AXHL = ErrorValue(Err.Number)
End Function

' The estimate less the median, exactly. Once it is known which values lie within reach, Huber's equation is linear.
' Start with the middle and admit neighbours while they are within reach of the solution so far.
Private Function HuberShift(ByRef numbers As Sample, ByVal centre As Double, ByVal reach As Double) As Double
    Dim first As Long, last As Long, total As Double, shift As Double, admitted As Long
    first = (numbers.Size + 1) \ 2
    last = numbers.Size \ 2 + 1
    Do
        shift = (total + reach * ((numbers.Size - last) - (first - 1))) / (last - first + 1)
        admitted = 0
        If last < numbers.Size Then
            If numbers.Values(last + 1) - centre < shift + reach Then admitted = last + 1
        End If
        If admitted = 0 And first > 1 Then
            If numbers.Values(first - 1) - centre > shift - reach Then admitted = first - 1
        End If
        If admitted = 0 Then Exit Do
        total = total + (numbers.Values(admitted) - centre)
        If admitted > last Then last = admitted Else first = admitted
    Loop
    HuberShift = shift
End Function

Private Function ScaledMad(ByRef numbers As Sample, ByVal centre As Double) As Double
    Dim distances As Sample, i As Long
    For i = 1 To numbers.Size
        AddNumber distances, Abs(numbers.Values(i) - centre)
    Next i
    SortSample distances
    ScaledMad = Middle(distances) / NORMAL_MAD
End Function

Private Function Middle(ByRef ordered As Sample) As Double
    Dim lower As Double
    lower = ordered.Values((ordered.Size + 1) \ 2)
    Middle = lower + (ordered.Values(ordered.Size \ 2 + 1) - lower) / 2
End Function

' Shell's sort, with Knuth's gaps.
Private Sub SortSample(ByRef numbers As Sample)
    Dim gap As Long, i As Long, j As Long, moving As Double
    gap = 1
    Do While gap < numbers.Size \ 3
        gap = 3 * gap + 1
    Loop
    Do While gap >= 1
        For i = gap + 1 To numbers.Size
            moving = numbers.Values(i)
            j = i
            Do While j > gap
                If numbers.Values(j - gap) <= moving Then Exit Do
                numbers.Values(j) = numbers.Values(j - gap)
                j = j - gap
            Loop
            numbers.Values(j) = moving
        Next i
        gap = gap \ 3
    Loop
End Sub

' The numbers of a range, a union, an array or one value, in ascending order.
Private Sub ReadData(ByVal source As Variant, ByRef numbers As Sample)
    Dim i As Long
    If IsObject(source) Then
        For i = 1 To source.Areas.Count
            AddCells numbers, AreaValues(source.Areas(i))
        Next i
    Else
        AddCells numbers, source
    End If
    If numbers.Size = 0 Then Err.Raise NUM_ERROR
    SortSample numbers
End Sub

' One number that is 0 or more. A blank gives the default.
Private Function ReadSetting(ByVal source As Variant, ByVal whenBlank As Double) As Double
    Dim content As Variant, cell As Variant, filled As Boolean, cellCount As Long, numbers As Sample
    If IsObject(source) Then
        If source.Areas.Count > 1 Then Err.Raise VALUE_ERROR
        content = AreaValues(source)
    Else
        content = source
    End If
    If Not IsArray(content) Then content = Array(content)
    For Each cell In content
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
    AddCells numbers, content
    If numbers.Size = 0 Then Err.Raise VALUE_ERROR
    If numbers.Values(1) < 0 Then Err.Raise NUM_ERROR
    ReadSetting = numbers.Values(1)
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

Private Sub AddCells(ByRef numbers As Sample, ByVal content As Variant)
    Dim cell As Variant
    If Not IsArray(content) Then content = Array(content)
    For Each cell In content
        Select Case VarType(cell)
            Case vbEmpty, vbBoolean
            Case vbDouble, vbSingle, vbInteger, vbLong, vbByte, vbCurrency, vbDecimal, vbDate
                AddNumber numbers, CDbl(cell)
            Case vbString
                AddText numbers, Trim$(Replace(cell, ChrW(160), " "))
            Case vbError
                If cell = CVErr(NA_ERROR) Then Err.Raise NA_ERROR
                If cell = CVErr(NUM_ERROR) Then Err.Raise NUM_ERROR
                Err.Raise VALUE_ERROR
            Case Else
                Err.Raise VALUE_ERROR
        End Select
    Next cell
End Sub

Private Sub AddText(ByRef numbers As Sample, ByVal entry As String)
    Dim capitals As String
    capitals = UCase$(entry)
    If capitals Like "[#]N/A*" Then Err.Raise NA_ERROR
    If capitals Like "[#]NUM!*" Then Err.Raise NUM_ERROR
    If capitals Like "[#][A-Z]*[!A-Z ]*" Then Err.Raise VALUE_ERROR
    ' A label has no digit, or starts with a word too long to be a currency: "Year 1", but not "USD 500".
    If Not HasDigit(entry) Or capitals Like "[A-Z][A-Z][A-Z][A-Z]*" Then Exit Sub
    If Not IsPlainNumber(entry) Then Err.Raise VALUE_ERROR
    AddNumber numbers, Val(entry)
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

Private Sub AddNumber(ByRef numbers As Sample, ByVal number As Double)
    If numbers.Size = 0 Then
        ReDim numbers.Values(1 To 16)
    ElseIf numbers.Size = UBound(numbers.Values) Then
        ReDim Preserve numbers.Values(1 To 2 * numbers.Size)
    End If
    numbers.Size = numbers.Size + 1
    numbers.Values(numbers.Size) = number
End Sub

Private Function ErrorValue(ByVal raised As Long) As Variant
    Select Case raised
        Case NUM_ERROR, VBA_OVERFLOW: ErrorValue = CVErr(NUM_ERROR)
        Case NA_ERROR: ErrorValue = CVErr(NA_ERROR)
        Case Else: ErrorValue = CVErr(VALUE_ERROR)
    End Select
End Function
