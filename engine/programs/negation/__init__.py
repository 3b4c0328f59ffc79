"""The negation of a predicate as positive clauses. docs/negation.md describes the method.

`cases` turns every clause and hypothesis into a static case; `synthesis` negates
the cases; `draft` holds the new clauses; `helpers` defines occurrence and
disequality; and `cleanup` removes what turned out not to be needed.
"""
