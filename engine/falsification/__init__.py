"""Random answers, and the search for counterexamples."""
