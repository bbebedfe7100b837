"""Calculates the formulas that the workbooks hold, so that each stored value comes from its own formula's text."""
