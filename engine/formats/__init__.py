"""Readers and writers: the notation, Twelf, λProlog, JSON, LaTeX and HTML."""
