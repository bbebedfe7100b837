"""LibreOffice Calc: cell -> Basic wrapper -> shim in LibreOffice's Python -> worker in ours."""
