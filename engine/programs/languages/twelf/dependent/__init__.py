"""Twelf's dependent types. docs/dependent-types.md describes the method.

- `terms`, `unification` and `printing` are LF itself.
- `shapes` and `reconstruction` find what a declaration leaves out, and `signature` keeps that.
- `erasure` makes a simply typed program, to run the `claims` that `modes` and goals state.
- `coverage` finds missing cases by `splitting`.
- `negation` types the negation of an erased program, where `exactness` allows that.
"""
