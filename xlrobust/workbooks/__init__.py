"""The template workbooks, and the same workbooks filled with a user's data."""
