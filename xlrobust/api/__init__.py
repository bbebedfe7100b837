"""The Python door: frames and lists in, results with their notes out."""
