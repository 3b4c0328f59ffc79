"""`.strict` files as programs of unit clauses."""
