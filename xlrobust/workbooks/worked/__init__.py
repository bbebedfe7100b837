"""Each method written out in a spreadsheet's own formulas, apart from xlrobust's code, so that each checks the other."""
