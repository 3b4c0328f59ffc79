"""Derivations and rule tables: as text, JSON, LaTeX and HTML."""
