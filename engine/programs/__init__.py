"""Logic programs: which cases their heads miss, and their negation."""
