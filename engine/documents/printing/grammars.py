"""The grammars of a user's language: of its sorts, and of its evaluation contexts."""

from __future__ import annotations

from strictum.core.bindings import rename
from strictum.core.forms import (
    Annotation,
    alternatives,
    annotations_of,
    forms_of,
    is_class,
    is_sort,
    item_types,
)
from strictum.core.nodes import Node, Term
from strictum.documents.commentary import Alternative, Figure, Production, Section
from strictum.relational.closures import HOLE, Closure
from strictum.relational.language.indices import INDICES
from strictum.relational.language.judgments import Judgment
from strictum.relational.language.rules import Condition, Goal, Operation, Rule
from strictum.relational.values.states import Meta, metas

_FILLED = Operation("{1}[{2}]", {})


class _Grammar:
    """A sort gets a production. Another class is written out where it stands, unless it recurs."""

    def __init__(self, first: type[Node]) -> None:
        self._kinds, self.productions = [first], list[Production]()
        for kind in self._kinds:
            forms = (Alternative(self._form(form, "", ()), _title(form)) for form in forms_of(kind))
            self.productions.append(Production(_letter(kind, ""), list(forms)))

    def _form(self, form: type[Node], indices: str, around: tuple[type[Node], ...]) -> Term:
        if form._is_variable:
            return _letter(form, indices)
        fields = zip(annotations_of(form), form.__match_args__, strict=True)
        return form(*(self._field(*field, indices, (*around, form)) for field in fields))

    def _field(
        self, annotation: Annotation, name: str, indices: str, around: tuple[type[Node], ...]
    ) -> Term:
        first, *others = alternatives(annotation)
        if others:
            members = (self._name(member) for member in (first, *others))
            return Meta(f"({' | '.join(members)}){indices}")
        if items := item_types(first):
            if items[-1] is ...:
                indices += INDICES[len(indices) : len(indices) + 1]
            return tuple(x if x is ... else self._field(x, name, indices, around) for x in items)
        if not is_class(first):
            return Meta(name + indices)
        if is_sort(first) or first in around:
            return Meta(self._name(first) + indices)
        return self._form(first, indices, around)

    def _name(self, kind: Annotation) -> str:
        """A class that it names will get a production."""
        if not is_class(kind):
            return str(getattr(kind, "__name__", kind)).replace("NoneType", "None")
        if kind not in self._kinds and not kind._is_variable:
            self._kinds.append(kind)
        return str(_letter(kind, "").token)


def _letter(kind: type[Node], indices: str) -> Meta:
    return Meta((kind._letter or kind.__name__) + indices)


def _title(form: type) -> str:
    """The first line of its docstring, or else its name."""
    return (vars(form).get("__doc__") or form.__name__).strip().splitlines()[0]


def grammar_of(sort: type[Node]) -> Figure:
    """With those of the sorts that it uses."""
    return Figure("", [Section("syntax", [], grammar=_Grammar(sort).productions)])


def contexts_of(judgment: Judgment) -> list[Production]:
    """The grammar of the contexts E, if the judgment holds `within` some."""
    if not isinstance(judgment, Closure) or judgment.frames is None:
        return []
    E, frames = Meta("E"), [Alternative(HOLE)]
    for pattern, premises in judgment.frames:
        conditions = Rule("", *premises, conclusion=Condition("", {})())
        frames.append(Alternative(rename(pattern, {HOLE: E}), conditions=conditions))
    return [Production(E, frames)]


def in_context(rule: Rule) -> Rule | None:
    """The rule of a closure as a paper has it. Its contexts are E, or C if they are any."""
    closure = rule.conclusion.relation
    if not isinstance(closure, Closure) or rule.name != closure.RULE:
        return None
    context = Meta("C" if closure.frames is None else "E")
    inner = list(metas(" ".join(f"a_{at}" for at in range(len(rule.conclusion.arguments)))))
    outer = inner[:]
    for at, term in zip(closure.at, metas("t t′"), strict=True):
        inner[at], outer[at] = term, _FILLED(context, term)
    return Rule(rule.name, Goal(closure, tuple(inner)), conclusion=Goal(closure, tuple(outer)))
