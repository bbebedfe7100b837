' Passes a worksheet function's call to the shim. The wrappers of the functions follow it.
Option Explicit

Private Const SHIM_FILE = "xlrobust_shim.py"
Private Const SYSTEM_PYTHON = "/usr/bin/python3"
Private Const RELAY_MILLISECONDS = 20000
Private Const UUID_LENGTH = 36

Global XlRobustShim As Object
' A way that has failed is not tried again: it would keep every cell waiting.
Global XlRobustInnerFailed As Boolean
Global XlRobustRelayFailed As Boolean

Function XlRobustCall(functionName As String, arguments)
    Dim result, cells, r As Long, c As Long
    On Error GoTo Failed
    If IsNull(XlRobustShim) Then XlRobustShim = XlRobustInnerShim()
    If IsNull(XlRobustShim) Then XlRobustShim = XlRobustRelayedShim()
    If IsNull(XlRobustShim) Then GoTo Failed
    result = XlRobustShim.invoke(Array(functionName, arguments), Array(), Array())
    If Not IsArray(result) Then
        XlRobustCall = result
        Exit Function
    End If
    Dim table(UBound(result), UBound(result(0)))
    For r = 0 To UBound(result)
        cells = result(r)
        For c = 0 To UBound(cells)
            table(r, c) = cells(c)
        Next c
    Next r
    XlRobustCall = table
    Exit Function
Failed:
    XlRobustShim = Nothing
    If functionName = "XLROBUST_ERRORS" Then
        XlRobustCall = "LibreOffice cannot run xlrobust's Python script. Run ""xlrobust doctor""."
    Else
        ' Calc would show a Basic failure as 0. An array of three dimensions shows as #VALUE!.
        Dim noValue(0, 0, 0)
        XlRobustCall = noValue
    End If
End Function

' The shim in LibreOffice's own Python, or Nothing.
Private Function XlRobustInnerShim() As Object
    If XlRobustInnerFailed Then Exit Function
    XlRobustInnerFailed = True
    On Error GoTo Unavailable
    XlRobustInnerShim = CreateUnoService("com.sun.star.script.provider.MasterScriptProviderFactory") _
        .createScriptProvider("") _
        .getScript("vnd.sun.star.script:" & SHIM_FILE & "$call?language=Python&location=user")
    XlRobustInnerFailed = False
Unavailable:
End Function

' The shim in the Python of a Linux system, or Nothing.
Private Function XlRobustRelayedShim() As Object
    Dim shimUrl As String, pipeName As String, reader As Object, resolver As Object, shim As Object, started As Long
    If XlRobustRelayFailed Then Exit Function
    XlRobustRelayFailed = True
    On Error GoTo Unavailable
    shimUrl = CreateUnoService("com.sun.star.util.PathSubstitution") _
        .substituteVariables("$(user)/Scripts/python/" & SHIM_FILE, True)
    If Not FileExists(shimUrl) Or Not FileExists(SYSTEM_PYTHON) Then Exit Function
    ' A name that no other user of the machine can guess.
    reader = CreateUnoService("com.sun.star.io.TextInputStream")
    reader.setInputStream(CreateUnoService("com.sun.star.ucb.SimpleFileAccess") _
        .openFileRead("file:///proc/sys/kernel/random/uuid"))
    pipeName = "xlrobust-" & Left(reader.readLine(), UUID_LENGTH)
    reader.closeInput()
    Shell(SYSTEM_PYTHON, 0, "-I """ & ConvertFromURL(shimUrl) & """ " & pipeName, False)

    ' Wait would let Calc calculate other cells in the middle of this one.
    resolver = CreateUnoService("com.sun.star.bridge.UnoUrlResolver")
    started = GetSystemTicks()
    On Error Resume Next
    Do While IsNull(shim) And Abs(GetSystemTicks() - started) < RELAY_MILLISECONDS
        shim = resolver.resolve("uno:pipe,name=" & pipeName & ";urp;shim")
    Loop
    XlRobustRelayFailed = IsNull(shim)
    XlRobustRelayedShim = shim
Unavailable:
End Function
