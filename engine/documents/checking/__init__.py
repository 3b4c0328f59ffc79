"""Checking that each step of a derivation follows by its rule."""
