"""Read claims and triangles from files as people save them, and account for everything that was left out."""
