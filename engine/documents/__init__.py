"""Printing, explaining and checking for any table, as text, LaTeX, HTML and JSON."""
