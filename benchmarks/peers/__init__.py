"""The figures in other systems."""
