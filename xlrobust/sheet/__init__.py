"""Worksheet functions, each declared once: cells in, cells out, whatever the host."""
