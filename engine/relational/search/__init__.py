"""The ways to run a table."""
