"""A rule with dots, rewritten as a plain rule over scaffolds.

One table for all that varies with an index is best, as it makes each item together with its
premises. If the rule's modes do not allow that, each premise and each item gets its own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import chain
from operator import attrgetter

from toolz import groupby

from strictum.core.bindings import rename
from strictum.core.errors import RuleError
from strictum.core.nodes import Node, Term, Unknown, is_ground, is_variable
from strictum.relational.language.embedding import (
    Embedded,
    as_goal,
    as_premise,
    conclusion_of,
    goals_of,
    metas_of,
)
from strictum.relational.language.indices import (
    INDICES,
    Item,
    free_indices,
    has_dots,
    items_in,
    ranges_in,
)
from strictum.relational.language.joining import concatenated
from strictum.relational.language.negation import Negation
from strictum.relational.language.rules import STEPS, Goal, KanrenGoal, Rule, Values
from strictum.relational.language.scaffolds import (
    Hidden,
    Placed,
    Repetition,
    Scaffold,
    ScaffoldRule,
    merged,
    runs,
    table_for,
    varying_in,
)
from strictum.relational.language.scopes import bound_in
from strictum.relational.values.states import Meta

_ADVICE = "only a metavariable whose name ends in ᵢ, ⱼ or ₖ varies"

by_position, by_outer = attrgetter("position"), attrgetter("outer")


def uses_dots(rule: Rule) -> bool:
    if rule.fact is not None:
        return False
    return bool(rule.dots) or any(map(_hides_dots, (conclusion_of(rule), *goals_of(rule))))


def _hides_dots(goal: Goal) -> bool:
    if isinstance(goal.relation, Negation):
        return _hides_dots(goal.relation.denied(goal.terms))
    return goal.relation.has_dots if isinstance(goal.relation, Embedded) else has_dots(goal)


def without_dots(rule: Rule) -> Rule:
    """The plain rule that says the same. Its `written` is the rule with dots."""
    return _plain(rule) if uses_dots(rule) else rule


def _plain(rule: Rule, fixed: str = "") -> Rule:
    """Rewrite a rule with dots. The `fixed` indices belong to dots around the whole rule.

    If the dots repeat nothing, an output that only they give stays unknown. In that case the
    scaffolds get no modes, so that the rule is searched.
    """
    plain, one = _Rewriting(rule, fixed).rule(), specimen(rule)
    modes = [mode for mode in rule.conclusion.relation.modes if runs(one, mode)]
    # Without modes, a premise is asked in its turn, and must have its tuples by then.
    is_too_late = not modes and any(
        p.relation.kind in STEPS and has_dots(p) for p in goals_of(rule)
    )
    if is_too_late or not all(runs(plain, mode) for mode in modes):
        plain = _Rewriting(rule, fixed, is_split=True).rule()
    if not all(runs(plain, mode) for mode in modes):
        plain = _Rewriting(rule, fixed, has_modes=False).rule()
    plain.specimen = one
    return plain


def conjecture_without_dots(conjecture: Rule) -> Rule:
    """The plain conjecture. In a case, a metavariable that varies has the tuple of its values."""
    return _Rewriting(conjecture).conjecture() if uses_dots(conjecture) else conjecture


def specimen(rule: Rule) -> Rule:
    """The instance of the rule in which each repeated item and premise stands just once."""

    def once(term: Term) -> Term:
        if is_ground(term):
            return term
        if type(term) is tuple:
            return tuple(once(item) for item, _ in items_in(term))
        if isinstance(term, Node) and not term._indivisible:
            return term._make(*map(once, term.fields))
        return term

    def goal(written: Goal) -> KanrenGoal:
        if isinstance(relation := written.relation, Negation):
            denied = as_goal(goal(relation.denied(written.terms)), rule.place())
            return relation.of(denied, written.terms[:-1])
        return as_premise(Goal(relation, tuple(map(once, written.terms))))

    return Rule(rule.name, *map(goal, goals_of(rule)), conclusion=goal(conclusion_of(rule)))


class _Rewriting:
    """Rewrites one rule. Premise n gets the position 2n + 1, and the goals for its tuples 2n."""

    def __init__(
        self, written: Rule, fixed: str = "", is_split: bool = False, has_modes: bool = True
    ) -> None:
        self._written, self._fixed = written, fixed
        self._is_split, self._has_modes = is_split, has_modes
        self._goals = [conclusion_of(written), *goals_of(written)]
        self._premises: list[Placed] = []
        self._repeated: dict[str, list[Repetition]] = {index: [] for index in INDICES}
        self._tuples: dict[Term, Meta] = {}  # For each repeated item, the tuple of its values.
        self._rewritten: dict[Values, Term] = {}

    def rule(self) -> Rule:
        return self._finished(self._goal(self._goals[0], 0, dots=0), {})

    def conjecture(self) -> Rule:
        """Rewrite a conjecture.

        The conclusion becomes one goal, as its own variables are existential.
        """
        conclusion, *premises = self._goals
        metas = list(dict.fromkeys(meta for premise in premises for meta in metas_of(premise)))
        if _hides_dots(conclusion):
            conclusion = self._claim(conclusion, metas, 0)
        last = len(self._goals)
        columns: dict[Term, Term] = {
            self._term(_dotted(m, len(free_indices(m))), last): m for m in metas
        }
        plain = self._finished(self._goal(conclusion, 0, dots=0), columns)
        plain.excludes = self._written.excludes
        return plain

    def _finished(self, conclusion: Goal, names: Mapping[Term, Term]) -> Rule:
        for at, premise in enumerate(self._goals[1:], 1):
            dots = self._written.dots.get(at, 0)
            self._add(Placed(self._goal(premise, at, dots), 2 * at + 1))
        for index in reversed(INDICES):
            self._repeat(index, conclusion)
        goals = (*(each.goal for each in sorted(self._premises, key=by_position)), conclusion)
        *premises, last = (as_premise(Goal(g.relation, rename(g.terms, names))) for g in goals)
        plain = Rule(self._written.name, *premises, conclusion=last)
        plain.written = self._written
        return plain

    def _refusal(self, at: int | None, cause: str) -> RuleError:
        place = self._written.place(at if at is None or at < len(self._goals) else None)
        return RuleError(f"{place}: {cause}")

    def _open(self, indices: str) -> str:
        return "".join(index for index in indices if index not in self._fixed)

    # First, each tuple with dots is replaced by a metavariable.

    def _goal(self, goal: Goal, at: int, dots: int) -> Goal:
        """The goal without dots in its terms.

        `dots` is the number of `...` after the goal itself.
        """
        relation = goal.relation
        if isinstance(relation, Embedded) and relation.has_dots:
            raise self._refusal(at, "dots cannot stand in this kanren goal; make it a judgment")
        if isinstance(relation, Negation) and _hides_dots(goal):
            others = (m for g in self._goals if g is not goal for m in metas_of(g))
            claim = self._claim(relation.denied(goal.terms), list(others), at)
            claim = Goal(claim.relation, tuple(self._term(term, at) for term in claim.terms))
            plain = relation.of(claim, metas_of(claim))
        else:
            plain = Goal(relation, tuple([self._term(term, at) for term in goal.terms]))
        if len(indices := self._open(varying_in(plain))) < dots:
            raise self._refusal(at, f"nothing is left to vary for the dots after it; {_ADVICE}")
        if indices[dots:]:
            name = next(m.token for m in metas_of(goal) if indices[0] in free_indices(m))
            after = "after the premise, or " if at else ""
            raise self._refusal(
                at, f"{name} varies, so write ... {after}after an item of a tuple: ({name}, ...)"
            )
        return plain

    def _claim(self, goal: Goal, given: Sequence[Unknown], at: int) -> Goal:
        """The goal, wrapped in a scaffold on those of its metavariables that are `given`."""
        ranges = list(dict.fromkeys(ranges_in(goal.terms)))
        parameters = [_dotted(meta, len(over)) for meta, over in ranges if meta in given]
        for index in sorted({index for _, over in ranges for index in over}):
            alike = [meta for meta in given if free_indices(meta) == index]
            parameters += [(meta, ...) for meta in alike[:1] if (meta, ...) not in parameters]
        place, mode = self._written.place(at), "+" * len(parameters)
        table = Scaffold(place, "{} " * len(mode), [mode], parameters=tuple(parameters), claim=goal)
        rule = ScaffoldRule(place, as_premise(goal), conclusion=table(*parameters))
        plain = _plain(rule, free_indices(goal.terms))
        table.modes = [mode] if runs(plain, mode) else []
        table.define(plain)
        return table(*parameters)

    def _term(self, term: Term, at: int) -> Term:
        if is_ground(term) or not isinstance(term, Node | tuple):
            return term
        if isinstance(term, Node):
            fields = (self._term(field, at) for field in term.fields)
            return term if term._indivisible else term._make(*fields)
        if term not in self._rewritten:
            pieces, goals = [self._piece(item, at) for item in items_in(term)], list[Goal]()
            new = partial(Hidden, free_indices(term))
            self._rewritten[term] = concatenated(pieces, goals, new)
            for goal in goals:
                self._add(Placed(goal, 2 * at))
        return self._rewritten[term]

    def _piece(self, item: Item, at: int) -> Term:
        """The tuple that one item stands for."""
        if item.term is ... or item.dots > 1:
            raise self._refusal(
                at, "dots follow an item; to flatten tuples, write join((), (aᵢⱼ, ...), ...)"
            )
        term = self._term(item.term, at)
        if not item.dots:
            return (term,)
        if not (indices := free_indices(term)):
            raise self._refusal(at, f"nothing varies in the item before the dots; {_ADVICE}")
        if term not in self._tuples:
            whole = self._tuples[term] = Hidden(indices[:-1])
            alone = Repetition([], {term: whole}, self._open(indices[:-1]), 2 * at)
            self._repeated[indices[-1]].append(alone)
        return self._tuples[term]

    def _add(self, premise: Placed) -> None:
        if indices := self._open(varying_in(premise.goal)):
            alone = Repetition([premise], {}, indices[:-1], premise.position)
            self._repeated[indices[-1]].append(alone)
        else:
            self._premises.append(premise)

    # Then, all that is repeated is replaced by the goals of scaffolds.

    def _repeat(self, index: str, conclusion: Goal) -> None:
        """Make the scaffolds for one index. Their goals may in turn vary with an earlier index."""
        pieces = self._repeated.pop(index)
        if pieces and not any(piece.tuples for piece in pieces):
            name = next(m.token for m in pieces[0].metas if index in free_indices(m))
            cause = f"no tuple says how often to repeat; write one: ({name}, ...)"
            raise self._refusal(None, cause)
        others = [Repetition([Placed(conclusion, 0), *self._premises], {}, "", 0)]
        outside = merged([*others, *chain(*self._repeated.values())])
        inherited = set(bound_in(outside.terms))
        alike = groupby(by_outer, pieces).values()
        groups = [group for each in alike for group in self._grouped(each, inherited)]
        uses = Counter(meta for group in groups for meta in group.metas)
        is_tied = any(uses[meta] == len(groups) and index in free_indices(meta) for meta in uses)
        common = (each for each in INDICES if all(each in group.outer for group in groups))
        length = {} if is_tied else {None: Hidden("".join(common))}
        for group in groups:
            tuples, shared = group.tuples | length, []
            for meta in group.metas:
                if index in (indices := free_indices(meta)):
                    if uses[meta] > 1 or self._open(indices[:-1]) != group.outer:
                        tuples[meta] = self._tuples.setdefault(meta, Hidden(indices[:-1]))
                elif meta in inherited or meta not in bound_in(group.terms):
                    shared.append(meta)
                elif uses[meta] > 1 or meta in outside.metas:
                    raise self._refusal(
                        None,
                        f"{meta.token} is bound only in what dots repeat, but also stands outside "
                        f"them; write {meta.token}{index} there",
                    )
            place = self._written.place()
            self._add(table_for(group._replace(tuples=tuples), shared, place, self._has_modes))

    def _grouped(self, pieces: list[Repetition], inherited: set[Unknown]) -> list[Repetition]:
        """Group the pieces by the scaffold that will repeat them.

        Each scaffold gets at most one premise that a derivation shows, so that premises keep their
        order. But a variable cannot leave the scaffold that binds it. So with a binder there is
        just one scaffold, unless the variable is `inherited` from a binder outside the dots.
        """
        whole = merged(pieces)
        if not inherited.issuperset(bound_in(whole.terms)):
            return [whole]
        if self._is_split or not {*whole.tuples.values()}.isdisjoint(whole.metas):
            return _apart(pieces)
        steps = [piece for piece in pieces if any(each.is_step for each in piece.premises)]
        later = sorted(steps, key=by_position)[1:]
        return [merged([piece for piece in pieces if piece not in later]), *later]


def _apart(pieces: list[Repetition]) -> list[Repetition]:
    """A group for each piece. A bare tuple such as `(tᵢ, ...)` joins a piece that has its item."""
    bare = [piece for piece in pieces if any(map(is_variable, piece.tuples))]
    others = [piece for piece in pieces if piece not in bare]
    for piece in bare:
        at = next((at for at, o in enumerate(others) if piece.metas[0] in o.metas), None)
        if at is None:
            others.append(piece)
        else:
            others[at] = merged([others[at], piece])
    return others


def _dotted(meta: Unknown, times: int) -> Term:
    return (_dotted(meta, times - 1), ...) if times else meta
