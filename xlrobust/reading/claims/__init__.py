"""Read claims: from a table, in which one column holds the losses, or from a range, in which every number counts."""
