"""Total, natural and fishing mortality."""
