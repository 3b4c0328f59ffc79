"""Strictum's own notation, which is the paper's."""
