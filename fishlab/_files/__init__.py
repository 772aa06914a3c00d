"""From a file to a sample: bytes to grid, grid to table, columns to roles, values to fish."""
