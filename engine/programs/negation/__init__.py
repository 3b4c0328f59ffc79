"""The negation of a predicate as positive clauses. docs/negation.md describes the method.

`negate` has the steps in order:

1. `cases` makes a static case of each clause and hypothesis, and `modes` orders its goals.
2. `termination` and `uniqueness` show what they can of the cases.
3. `synthesis` says that the cases fail, and `collecting` lists their answers. Both follow
   `runs` of the cases through the regions of `steps`,
   and write into a `draft`.
4. `cleanup` shortens the draft, and `naming` spells it.
"""
