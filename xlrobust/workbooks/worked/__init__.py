"""Each method in a spreadsheet's own formulas, apart from xlrobust's code, so that each checks the other."""
