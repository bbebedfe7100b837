Attribute VB_Name = "XlRobustBridge"
' Passes a worksheet function's call to Python. Nothing here reads a setting, from a workbook or elsewhere.
Option Explicit
Option Private Module

Private Const START_MODE As Long = 1
Private Const STOP_MODE As Long = -1
Private Const BRIDGE_ERROR As Long = 1000
' After a failed start, the other cells of that recalculation fail at once rather than each trying again.
Private Const RETRY_SECONDS As Long = 10
' The longest text that a cell takes from an array, and the longest array formula that a macro can enter.
Public Const LONGEST_TEXT As Long = 255

Private failedStart As String
Private nextStart As Date
Private watchedCalls As Collection
Private watchedFailures As Collection

Public Function CallPython(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim passed As Variant, server As Object, result As Variant, failures As Collection, failure As Variant
    Dim reason As String
    On Error GoTo Failed
    If Not watchedCalls Is Nothing Then watchedCalls.Add functionName
    If Not ReadArguments(arguments, passed) Then
        ' Excel calls again once the inputs are calculated.
        CallPython = CVErr(xlErrNA)
        Exit Function
    End If
    Set server = PythonServer()
    ' The brackets pass copies, which COM then has no need to send back.
    result = server.CallUDF("xlrobust.udfs", (functionName), (passed))
    Set failures = RealiseErrors(result)
    For Each failure In failures
        NoteFailure functionName, CStr(failure)
    Next failure
    If failures.Count > 0 Then NameFailedCell server
    CallPython = result
    Exit Function
Failed:
    ' The first line is the cause. A traceback may follow it.
    reason = Split(Err.Description & vbLf, vbLf)(0)
    reason = "xlrobust cannot reach Python. Run ""xlrobust doctor"" at a command prompt. " & reason
    NoteFailure functionName, "#VALUE! " & reason
    If functionName = "XLROBUST_ERRORS" Then
        CallPython = Left$(reason, LONGEST_TEXT)
    Else
        CallPython = CVErr(xlErrValue)
    End If
End Function

' The next call starts a new Python.
Public Sub StopPython()
    Dim outcome As Variant
    failedStart = ""
    If LoadDll() Then ActivateServer outcome, STOP_MODE
End Sub

' Calculates target, and lists the functions of ours that it called and the failures that they met.
Public Sub WatchCalculation(ByVal target As Object, ByRef calls As Collection, ByRef failures As Collection)
    Set calls = New Collection
    Set failures = New Collection
    Set watchedCalls = calls
    Set watchedFailures = failures
    On Error Resume Next
    target.Calculate
    On Error GoTo 0
    Set watchedCalls = Nothing
    Set watchedFailures = Nothing
End Sub

Private Sub NoteFailure(ByVal functionName As String, ByVal message As String)
    If Not watchedFailures Is Nothing Then watchedFailures.Add functionName & ": " & message
End Sub

' The DLL keeps the server, and replaces one that has ended.
Private Function PythonServer() As Object
    Dim outcome As Variant
    If failedStart = "" Or Now >= nextStart Then
        If Not LoadDll() Then
            failedStart = "The xlwings DLL did not load from " & DllFolder() & "."
        ElseIf ActivateServer(outcome, START_MODE) Then
            failedStart = ""
            Set PythonServer = outcome
            Exit Function
        Else
            failedStart = "Python did not start: " & outcome
        End If
        nextStart = DateAdd("s", RETRY_SECONDS, Now)
    End If
    Err.Raise BRIDGE_ERROR, "xlrobust", failedStart
End Function

' For XLROBUST_ERRORS. A call from a macro has no cell, and the result stands whether or not this works.
Private Sub NameFailedCell(ByVal server As Object)
    Dim place As String
    On Error GoTo NoCell
    place = Application.Caller.Address(False, False, xlA1, True)
    server.Call server.Module("xlrobust.sheet.error_log"), "name_cell", server.Tuple(place)
NoCell:
End Sub
