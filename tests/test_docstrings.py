"""Every public function can be learned from its help alone."""

import inspect

import pytest
from numpydoc.docscrape import FunctionDoc

import xlrobust

FUNCTIONS = [name for name in xlrobust.__all__ if not inspect.isclass(getattr(xlrobust, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_help_is_complete(name):
    function = getattr(xlrobust, name)
    signature, page = inspect.signature(function), FunctionDoc(function)
    described = [part.strip(" *\\") for entry in page["Parameters"] if entry.desc for part in entry.name.split(",")]
    assert sorted(described) == sorted(signature.parameters)
    assert page["Returns"]
    assert f"{name}(" in "".join(page["Examples"])
    assert len(str(signature)) < 400
