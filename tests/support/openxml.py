"""Validate a workbook or an add-in against Microsoft 365's schemas."""

from openxml_audit import FileFormat, OpenXmlValidator


def assert_valid_for_excel(path):
    result = OpenXmlValidator(FileFormat.MICROSOFT_365).validate(path)
    assert [str(finding) for finding in result.errors] == []
