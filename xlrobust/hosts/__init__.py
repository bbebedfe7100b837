"""The spreadsheet programs that can call the worksheet functions, and how each is built, installed and checked."""
