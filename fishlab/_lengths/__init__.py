"""Growth from length frequencies alone."""
