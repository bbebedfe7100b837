Attribute VB_Name = "XlRobustLinks"
' Excel saves a call to an add-in with a link. Outside XLSTART its path differs on a colleague's machine.
Option Explicit
Option Private Module

Private Const ADDIN_FILE As String = "xlrobust.xlam"

' The workbook's links to any copy of this add-in.
Public Function AddinLinks(ByVal book As Object) As Collection
    Dim found As Collection, link As Variant
    Set found = New Collection
    For Each link In AllLinks(book)
        If LinkedFile(CStr(link)) = ADDIN_FILE Then found.Add link
    Next link
    Set AddinLinks = found
End Function

' Those to another copy.
Public Function MovedLinks(ByVal book As Object) As Collection
    Dim found As Collection, link As Variant
    Set found = New Collection
    For Each link In AddinLinks(book)
        If LCase$(link) <> LCase$(ThisWorkbook.FullName) Then found.Add link
    Next link
    Set MovedLinks = found
End Function

' Returns how many were repaired, and adds a sentence to problems for each that could not be.
Public Function RepairLinks(ByVal book As Object, ByVal problems As Collection) As Long
    Dim link As Variant, repaired As Long
    For Each link In MovedLinks(book)
        On Error Resume Next
        book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
        If Err.Number = 0 Then
            repaired = repaired + 1
        Else
            problems.Add "The link to " & link & " could not be changed. Unprotect the sheets that use it."
        End If
        On Error GoTo 0
    Next link
    RepairLinks = repaired
End Function

' Whether the workbook has macros of its own, or uses an add-in other than ours.
Public Function MayCallMacros(ByVal book As Object) As Boolean
    Dim link As Variant
    MayCallMacros = book.HasVBProject
    For Each link In AllLinks(book)
        If LinkedFile(CStr(link)) Like "*.xla*" And LinkedFile(CStr(link)) <> ADDIN_FILE Then MayCallMacros = True
    Next link
End Function

Private Function AllLinks(ByVal book As Object) As Variant
    Dim links As Variant
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then links = Array()
    AllLinks = links
End Function

Private Function LinkedFile(ByVal link As String) As String
    LinkedFile = LCase$(Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1))
End Function
