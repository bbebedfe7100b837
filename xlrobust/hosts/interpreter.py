"""How a spreadsheet program starts the Python that xlrobust is installed in."""

# -E and -P keep PYTHONPATH and the current folder off sys.path, so no file beside a workbook can stand in for a module.
# -I would do the same, but it also hides an installation made with `pip install --user`.
ISOLATING_FLAGS = ("-E", "-P")
