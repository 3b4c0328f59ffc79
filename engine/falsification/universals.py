"""In a conjecture, the premise `isinstanceo(M, Tm)` says: for every term M of this sort."""

from __future__ import annotations

from collections.abc import Sequence

from kanren.constraints import isinstanceo

from strictum.core.forms import annotations_of, is_class, is_declared, reached_from
from strictum.core.nodes import Node, Term, is_variable
from strictum.falsification.blanks import Grammars
from strictum.falsification.sorts import Sort, SortInference
from strictum.relational.language.connectives import cells_of, name_of
from strictum.relational.language.constraints import Constraint
from strictum.relational.language.embedding import Embedded, as_premise, conclusion_of, goals_of
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Goal, Kind, Rule, Values, holds_if
from strictum.relational.values.states import Meta

_is_blank = Condition("{} is unknown", {"?": lambda term: holds_if(is_variable(term))})
_is_begun = Condition("{} is begun", {"?": lambda term: holds_if(not is_variable(term))})


class _Universal(Constraint):
    """Leaves a term to the other premises, and fills it by its grammar if they leave it open."""

    sort: type[Node]

    def __init__(self, sort: type[Node]) -> None:
        super().__init__(f"{{}} is a {sort.__name__}", {"~": self._holds})
        self.sort, self._filling = sort, Judgment("any term", "{}", kind=Kind.PROVISO)

    def _holds(self, term: object) -> list[Values]:
        return [()] if isinstance(term, self.sort) else []

    def use(self, grammars: Grammars) -> None:
        term = Meta()
        made_up = grammars.table(Sort.of(self.sort))((), term)
        self._filling.define(
            Rule("", _is_blank(term), made_up, conclusion=self._filling(term)),
            Rule("", _is_begun(term), conclusion=self._filling(term)),
        )

    def fills(self, *arguments: Term) -> Sequence[Goal]:
        return [self._filling(*arguments)]


def _quantified(premise: Goal) -> Goal:
    goal = premise.relation.goal if isinstance(premise.relation, Embedded) else None
    if name_of(goal) != isinstanceo.__name__:
        return premise
    term, sort = (cells_of(goal)[name].cell_contents for name in ("u", "u_type"))
    return _Universal(sort)(term) if is_class(sort) else premise


def with_universals(conjecture: Rule) -> Rule:
    premises = list(map(_quantified, goals_of(conjecture)))
    if not (universals := [p.relation for p in premises if isinstance(p.relation, _Universal)]):
        return conjecture
    conclusion = conclusion_of(conjecture)
    grammars = Grammars(SortInference([*premises, conclusion]))
    for universal in universals:
        universal.use(grammars)
    rule = Rule(conjecture.name, *map(as_premise, premises), conclusion=as_premise(conclusion))
    rule.excludes = conjecture.excludes
    return rule


def are_listed_in_full(premises: Sequence[Goal]) -> bool:
    """Whether all fields in the universals' sorts are declared. Other values are only guessed."""
    sorts = (p.relation.sort for p in premises if isinstance(p.relation, _Universal))
    forms = (form for sort in sorts for form in reached_from(sort) if is_class(form))
    return all(is_declared(each) for form in forms for each in annotations_of(form))
