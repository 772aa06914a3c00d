"""Samples of fish: single records and length frequencies."""
