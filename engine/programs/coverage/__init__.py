"""Which goals the heads of a predicate miss."""
