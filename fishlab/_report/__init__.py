"""Reports from the plain values of an assessment: one outline, and a writer for each format."""
