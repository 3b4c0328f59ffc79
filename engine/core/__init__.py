"""What every layer stands on: shared trees, unbounded recursion, budgets and errors."""
