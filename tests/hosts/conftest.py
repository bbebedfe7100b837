import site
from pathlib import Path, PureWindowsPath

import pytest

from tests.hosts import com_standins
from xlrobust.hosts.excel import addin
from xlrobust.hosts.excel.backend import Backend

ENVIRONMENT = PureWindowsPath(r"C:\Users\Zoé Test\xlrobust")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test may find, or change, the profile or the add-in of the person who runs it."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("PYTHONUSERBASE", site.getuserbase())  # or a worker would miss `pip install --user`
    for name in ("HOME", "USERPROFILE", "APPDATA", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(home))
    return home


@pytest.fixture(scope="session")
def backend():
    return Backend.at(str(ENVIRONMENT / "Scripts" / "python.exe"), str(ENVIRONMENT), Backend.current().xlwings_version)


@pytest.fixture(scope="session")
def addin_file(backend, tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlrobust.xlam"
    path.write_bytes(addin.build(backend, Path("templates")))
    return path


@pytest.fixture
def xlwings_on_windows():
    with com_standins.xlwings_on_windows() as modules:
        yield modules
