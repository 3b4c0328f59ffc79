"""Logic programs as rule tables. The driver sees only rules, nodes and side conditions."""
