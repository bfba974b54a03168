"""What a table's text means: which column is which, its unit, its numbers and its dates."""
