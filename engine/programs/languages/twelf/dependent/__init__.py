"""Dependent types: LF as Twelf reconstructs it, and its erasure to simple types.

Only the declarations that a question needs are reconstructed. These modules recurse on Python's
stack, so a term that is nested hundreds deep is refused.
"""
