"""A whole assessment: every step that the data allow, repeated over draws."""
