"""Sets of patterns (section 8), and the decisions about them that the paper leaves open."""
