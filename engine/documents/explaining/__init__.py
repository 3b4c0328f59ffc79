"""Finding out why a goal has no derivation, and saying so."""
