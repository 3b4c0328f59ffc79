"""A binder in a rule, as a nameless one and some side conditions.

From `Γ, x:A ⊢ M : B` to `Γ ⊢ λx:A. M : A → B` becomes, with a slot s and a nameless body M′:

    x is a new name for s;   M′ opens to M, at x;   Γ, x:A ⊢ M : B;   x is not free in Γ, A, B
    ───────────────────────────────────────────────────────────────────────────────────────
                                    Γ ⊢ λs:A. M′ : A → B

A metavariable for a pattern gets one for the tuple of its variables, which then stands for x.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from strictum.core.binders import Named, is_unclosed, scopes_of
from strictum.core.bindings import rename
from strictum.core.errors import RuleError
from strictum.core.forms import (
    Annotation,
    annotations_of,
    bound_class,
    is_class,
    is_declared,
    item_types,
)
from strictum.core.names import Names, free_names, listed, slot_for, support
from strictum.core.nodes import (
    UNCOMPUTED,
    Node,
    Term,
    Unknown,
    is_ground,
    is_variable,
    parts,
    variables,
)
from strictum.core.patterns import Part, Role, binding_classes, holds_pattern, parts_of
from strictum.core.sequences import Cell
from strictum.relational.language.naming import AskedNaming, Naming, slots_for
from strictum.relational.language.openings import TOP, Nesting, NotFree, avoids, opens
from strictum.relational.language.rules import Expression, Goal, Rule, Values, pick
from strictum.relational.language.skeletons import Unnamed, Unnaming, unnamed
from strictum.relational.language.substitutions import substitution
from strictum.relational.values.states import Meta


class _Binding(NamedTuple):
    """A metavariable that a binder binds: its slot, and the class of its variables if that is
    known.

    If it stands for the variables of a pattern, `pattern` is the metavariable for that.
    """

    slot: Term
    kind: type[Node] | None
    is_tuple: bool
    pattern: Part | None = None


class Scopes:
    """Collects the binders of one rule or query while it is flattened."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule
        self.bindings: dict[Term, _Binding] = {}
        self._nameless: dict[Values, Meta] = {}
        self._openings: list[Goal] = []
        self._patterns: dict[Term, Unnamed] = {}

    def nameless(self, kind: type[Node], written: Values) -> tuple[Node, list[Goal]]:
        """The binder without its names, and the goals that tie it to them."""
        fields = [x.names if type(x) is Named else x for x in written]
        openings, goals = list[Goal](), list[Goal]()
        for at in reversed(kind._slots):
            names, annotation = fields[at], annotations_of(kind)[at]
            if has_pattern := holds_pattern(kind, at):
                _, fields[at], names, slots = self._unnamed(names, annotation, goals)
            for scope, depth in scopes_of(kind, at):
                if (key := (fields[scope], names, depth)) not in self._nameless:
                    new = self._nameless[key] = Meta(getattr(fields[scope], "token", ""))
                    opening = opens(fields[scope], new, names, Nesting(depth, (kind, scope)))
                    if has_pattern or scope != at:
                        openings.append(opening)
                fields[scope] = self._nameless[key]
            if has_pattern:
                fields[at] = slots, fields[at]
            else:
                is_tuple = annotation is tuple or item_types(annotation) is not None
                fields[at] = self._slot(names, bound_class(annotation), is_tuple)
        self._openings += openings
        return kind._make(*fields), goals + openings[::-1]

    def _unnamed(self, pattern: Term, annotation: Annotation, goals: list[Goal]) -> Unnamed:
        def for_part(part: Part) -> Unnamed:
            term, role, annotation = part
            if role is Role.VARIABLE:
                slot = self._slot(term, bound_class(annotation), is_tuple=False)
                return Unnamed(term, slot, (term,), (slot,))
            if term not in self._patterns:
                own = self._patterns[term] = Unnamed(term, *(Meta(term.token) for _ in range(3)))
                kind, *others = binding_classes(annotation)
                only = kind if is_class(kind) and not others else None
                self.bindings[own.names] = _Binding(own.slots, only, True, part)
                goals.append(Unnaming(annotation)(*own))
            return self._patterns[term]

        if pattern not in self._patterns:
            self._patterns[pattern] = unnamed(pattern, annotation, for_part, goals)
        return self._patterns[pattern]

    def with_variables(self, relation: object, arguments: Values) -> Values:
        """The arguments of a substitution or `not_free`, with its variables for a pattern."""
        at = 2 if relation is substitution else 0 if isinstance(relation, NotFree) else None
        if at is None or arguments[at] not in self._patterns:
            return arguments
        return (*arguments[:at], self._patterns[arguments[at]].names, *arguments[at + 1 :])

    def declare(self, terms: Values) -> None:
        """Give names to the binders in a kanren goal, which takes them apart by itself."""
        for binder in filter(is_unclosed, parts(terms)):
            for at in binder._slots:
                names, annotation = binder.fields[at].names, annotations_of(type(binder))[at]
                if holds_pattern(type(binder), at):
                    for part in parts_of(names, annotation):
                        if part.role is Role.VARIABLE:
                            self._slot(part.term, bound_class(part.annotation), is_tuple=False)
                elif (kind := bound_class(annotation)) and (
                    annotation is kind or type(names) is tuple
                ):
                    self._slot(names, kind, is_tuple=False)

    def _slot(self, names: Any, kind: type[Node] | None, is_tuple: bool) -> Any:
        if type(names) is tuple:
            return tuple(self._slot(name, kind, False) for name in names)
        if type(names) is Cell:
            return Cell(self._slot(names.first, kind, False), self._slot(names.rest, kind, True))
        if is_ground(names):
            return slot_for(names)
        binding = _Binding(Meta(), kind if is_variable(names) else type(names), is_tuple)
        return self.bindings.setdefault(names, binding).slot

    def idle(self, conclusion: Values, premises: Sequence[Values]) -> list[Values]:
        """Drop the openings of a variable that occurs nowhere else, and return their arguments.

        Its bodies must occur nowhere else either. Every term is the body of some binder at a new
        name, so such an opening cannot fail.
        """
        if not self._openings:
            return []
        uses = Counter(meta for terms in (conclusion, *premises) for meta in variables(terms))
        idle: list[Goal] = []
        for x in filter(is_variable, self.bindings):
            own = [goal for goal in self._openings if goal.arguments[2] is x]
            bodies = [goal.arguments[0] for goal in own]
            are_unused = all(uses[body] == 1 and body not in self.bindings for body in bodies)
            pattern = self.bindings[x].pattern
            elsewhere = uses[x] - len(own) - bool(pattern and uses[pattern.term] == 1)
            idle += own if are_unused and not elsewhere else ()
        self._openings = [goal for goal in self._openings if goal not in idle]
        return [goal.arguments for goal in idle]

    def conditions(
        self, conclusion: Values, premises: Sequence[Values], mode: str
    ) -> tuple[list[Goal], list[Goal]]:
        """The side conditions on the binders' variables that go before the premises, and after
        them.
        """
        if self._rule.is_query:
            return list(self._asked(tuple(premises))), []
        inputs = pick(conclusion, mode, "+") if mode else ()
        others = pick(conclusion, mode, "-") if mode else conclusion
        before, after, earlier = [], [], list[Any]()
        for number, (names, (slot, kind, is_tuple, pattern)) in enumerate(self.bindings.items()):
            own = set(variables(names))
            own.update([pattern.term] if pattern and is_declared(pattern.annotation) else [])
            if not own.isdisjoint(self._rule.given):
                before.append(slots_for(names, slot))
                continue
            if own.intersection(variables(conclusion)):
                raise RuleError(
                    f"{self._rule.place()}: the variable {_hint(names)} of a binder is fresh "
                    "for the conclusion, so it cannot stand outside a binder there"
                )
            naming = Naming(kind, _hint(names), is_tuple, number)
            naming.pattern = pattern and pattern.term
            before.append(naming(names, slot, inputs))
            if own.intersection(variables(tuple(premises))):
                # The openings see to it that the variable is not free in its own closed bodies.
                bodies = [g.arguments for g in self._openings if own & {*variables(g.arguments[2])}]
                closed = [*(each.slot for each in self.bindings.values()), *(b[1] for b in bodies)]
                written = sorted(free_names(tuple(body[0] for body in bodies)), key=str)
                outside = (*rename(others, dict.fromkeys(closed)), *written, *earlier)
                after.append(avoids(outside, names, TOP))
                earlier.append(names)
        return before, after

    def _asked(self, premises: Values) -> Iterator[Goal]:
        rules = self._rule.names_that_matter() if self.bindings else None
        for names, (slot, kind, is_tuple, _) in self.bindings.items():
            naming = AskedNaming(kind, _hint(names), is_tuple, 0)
            naming.rules = rules
            yield naming(names, slot, premises)


def _hint(names: Names) -> str:
    return str(variables(names)[0].token)


class Occurrence(NamedTuple):
    """A metavariable, a term with written names, or an operation, and what is bound around it.

    It `binds` if it is the variable of a binder, or one that a substitution replaces.
    """

    term: Any
    bound: frozenset[Term]
    binds: bool = False


def occurrences_in(terms: object, operands: bool = True) -> Iterator[Occurrence]:
    """The occurrences in terms as a rule has them. `[N/x]M` binds x in M.

    Without `operands`, the operands of any other operation are left out.
    """
    pending = [Occurrence(terms, frozenset())]
    for term, bound, binds in pending:
        if is_variable(term) or (is_ground(term) and support(term)):
            if term is not UNCOMPUTED:
                yield Occurrence(term, bound, binds)
        elif type(term) is Expression and term.operation is substitution:
            values, names, body, _ = term.operands
            pending += (Occurrence(values, bound), Occurrence(names, bound, binds=True))
            pending.append(Occurrence(body, bound.union(variables(names))))
        elif type(term) is Expression:
            yield Occurrence(term, bound)
            pending.append(Occurrence(term.operands if operands else (), bound))
        elif not is_ground(term):
            fields = term.fields if isinstance(term, Node) else listed(term)
            own = {at: _parts_in(term, at) for at in term._slots} if is_unclosed(term) else {}
            for at, field in enumerate(fields):
                around = [part for i in own if i in term._binders.get(at, ()) for part in own[i]]
                names = [part.term for part in around if part.role is not Role.EMBEDDED]
                inner = bound.union(variables(tuple(names)))
                if at not in own:
                    pending.append(Occurrence(field, inner, binds))
                for part, role, _ in own.get(at, ()):
                    is_embedded = role is Role.EMBEDDED
                    pending.append(
                        Occurrence(part, inner if is_embedded else bound, not is_embedded)
                    )


def bound_in(terms: object) -> list[Unknown]:
    """The metavariables that the binders in these terms bind."""
    binders = filter(is_unclosed, parts(terms))
    found = (part for binder in binders for at in binder._slots for part in _parts_in(binder, at))
    return variables(tuple(part.term for part in found if part.role is not Role.EMBEDDED))


def _parts_in(binder: Node, at: int) -> list[Part]:
    names, annotation = binder.fields[at].names, annotations_of(type(binder))[at]
    if holds_pattern(type(binder), at):
        return parts_of(names, annotation)
    return [Part(names, Role.VARIABLE, annotation)]


def names_matter(terms: Values) -> bool:
    """Whether it matters which variable a hole in a binder stands for.

    It does not if the binder is all that has the hole and the unknowns of its body, and the body
    has no written name. Any other variable then gives the same terms, up to α.
    """
    found = [each for each in occurrences_in(terms) if type(each.term) is not Expression]
    for x in {x for each in found for x in each.bound}:
        inside = {x, *(each.term for each in found if x in each.bound)}
        outside = {e.term for e in found if x not in e.bound and not (e.binds and e.term is x)}
        if inside & outside or any(map(is_ground, inside)):
            return True
    return False
