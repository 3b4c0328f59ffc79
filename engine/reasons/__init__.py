"""Whether a step follows, and why a goal does not."""
