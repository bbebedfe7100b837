"""Lay out sheets in one house style, and save them with the value of every formula."""
