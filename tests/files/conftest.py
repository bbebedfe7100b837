import pytest

from xlrobust.errors import Door


@pytest.fixture(autouse=True)
def command_door():
    """Only the command reads files, so their remedies are its flags."""
    with Door("command"):
        yield
