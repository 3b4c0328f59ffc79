"""Derivations, figures and traces as text, LaTeX, HTML and JSON."""
