"""What every method shares: argument checks, units, warnings and the result type."""
