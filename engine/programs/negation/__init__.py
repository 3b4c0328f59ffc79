"""The negation of a predicate as positive clauses. docs/negation.md describes the method.

| | |
| the program | `bodies` and `modes` order its data flow; `cases` makes every hypothesis static |
| what is known of it | `termination`, `uniqueness`, `binders`, `wildcards` |
| the new clauses | `synthesis` says that cases fail, and `collecting` lists their answers |
| what those build on | `regions`, `runs`, `rivals`, `steps`, `lists`, `helpers`, `disequality` |
| the result | `draft` holds it, `cleanup` shortens it, and `naming` spells it |
"""
