"""Inference rules as data, and the driver that runs them. It knows no calculus."""
