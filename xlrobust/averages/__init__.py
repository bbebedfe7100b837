"""Robust averages of one set of numbers."""
