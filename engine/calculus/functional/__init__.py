"""Every judgment again, as plain functions. They share only `syntax` with the rules."""
