"""Checking the parameters that a paper prints against each other."""
