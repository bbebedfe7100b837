Attribute VB_Name = "XlRobustDll"
' The only calls that leave VBA. The build fills in the installed version of xlwings.
Option Explicit
Option Private Module

#If Win64 Then
    Private Const DLL_NAME As String = "xlwings64-{xlwings_version}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-{xlwings_version}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#Else
    Private Const DLL_NAME As String = "xlwings32-{xlwings_version}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-{xlwings_version}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
#End If
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal fileName As LongPtr) As LongPtr

Private loaded As Boolean

' Once the DLL is loaded by its full path, the Declare lines bind to it and search no folder.
Public Function LoadDll() As Boolean
    Dim fullPath As String
    If Not loaded Then
        fullPath = DllFolder() & "\" & DLL_NAME
        loaded = (LoadLibraryW(StrPtr(fullPath)) <> 0)
    End If
    LoadDll = loaded
End Function

' Mode 1 gives the server, started if need be; mode -1 stops it. On failure, outcome is the reason.
Public Function ActivateServer(ByRef outcome As Variant, ByVal mode As Long) As Boolean
    ActivateServer = (XLPyDLLActivateAuto(outcome, ServerCommand(), mode) = 0)
End Function
