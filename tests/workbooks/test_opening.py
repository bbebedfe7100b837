"""LibreOffice, as it comes, recalculates only array formulas when it opens a workbook."""

from tests.support.libreoffice import read_values, recalculate, require_libreoffice
from xlrobust.hosts.libreoffice.profile import Profile
from xlrobust.workbooks.shipped import template_folder


def test_without_the_add_in_no_check_seems_to_fail(tmp_path):
    require_libreoffice()
    profile = Profile.at(tmp_path / "profile")
    profile.initialise()
    (opened,) = recalculate(profile, [template_folder() / "blumsohn_laufer.xlsx"], tmp_path / "opened")
    sheets = read_values(opened)
    assert "No" in sheets["About"].values()
    assert not [cell for sheet in sheets.values() for cell, value in sheet.items() if value is False]
