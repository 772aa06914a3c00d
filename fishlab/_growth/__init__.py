"""Growth, length-weight and maturity from fish that were measured one by one."""
