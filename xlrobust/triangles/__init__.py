"""Loss development: read a triangle, select its factors, and estimate the reserve and its uncertainty."""
