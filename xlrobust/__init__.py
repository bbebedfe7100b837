"""Robust statistics for actuaries.

The names in ``xlrobust.__all__`` and the functions of ``xlrobust.udfs`` are public. Other modules may change.
"""

import lazy_loader

__version__ = "0.1.0"

# __init__.pyi lists the public names. Each loads on first use, since the first formula waits for every import.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
