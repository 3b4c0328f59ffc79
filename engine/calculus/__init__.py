"""The paper's strict λ-calculus: all of it but the rule tables, which are in `rules`."""
