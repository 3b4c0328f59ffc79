"""Opening a binder, and substitution, as relations between terms with unknowns.

Each runs forwards on what is known of one side, or else backwards on the other. For an unknown
on its way it makes a new one, and a test that ties the two. Between two unknowns it waits.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import suppress
from typing import Any

from toolz import isdistinct, unique

from strictum.core.bindings import unify
from strictum.core.errors import RuleError
from strictum.core.forms import (
    annotations_of,
    can_hold,
    clashes,
    is_class,
    is_declared,
    named_in,
    sorts_in,
)
from strictum.core.names import Slot, free_of, is_name, is_unknown, listed, support
from strictum.core.nodes import Hole, Node, children_of, is_ground, is_variable, variables
from strictum.core.patterns import holds_pattern
from strictum.core.replacing import Closing, Opening, Place, Replacing, ScopeError
from strictum.core.sequences import Cell, items_of
from strictum.relational.language.constraints import Scoping, Solution, Test, fits
from strictum.relational.language.rules import Expression, Operation, Partial, Solved, Values
from strictum.relational.values.foreign import Exact


class Site(Node, weight=0, indivisible=True):
    """A part of a term: under so many of its binders, and in this place of its parent."""

    depth: int
    place: Place


TOP = Site(0, None)


def _may_occur(names: Any, place: Place) -> bool:
    """In an unknown, which is taken to be what its field is annotated as."""
    if place is None or not is_class(place[0]):
        return True
    annotation = annotations_of(place[0])[place[1]]
    return any(can_hold(annotation, type(name)) for name in listed(names))


def _are_known(names: Any) -> bool:
    return all(map(is_name, listed(names)))


class _Tying(Replacing):
    """It gives `tests` for the unknowns that it meets."""

    def __init__(self, names: Any) -> None:
        super().__init__(names)
        self.written, self.tests = names, list[Test]()
        self._made: dict[tuple[Any, int], Hole] = {}

    def tied(self, old: Any, new: Hole, site: Site) -> Test:
        raise NotImplementedError

    def unknown(self, unknown: Any, depth: int, place: Place) -> Any:
        if is_variable(unknown) and not _may_occur(self.names, place):
            return unknown
        if (unknown, depth) not in self._made:
            new = self._made[unknown, depth] = Hole()
            self.tests.append(self.tied(unknown, new, Site(depth, place)))
        return self._made[unknown, depth]

    def options(self, term: Any, site: Site) -> list[Values]:
        with suppress(ScopeError):
            return [Solution((self(term, site.depth, site.place),), tuple(self.tests))]
        return []


class _Opening(_Tying, Opening):
    def tied(self, old: Any, new: Hole, site: Site) -> Test:
        return Test(opens, (new, old, self.written, site))


class _Closing(_Tying, Closing):
    def tied(self, old: Any, new: Hole, site: Site) -> Test:
        return Test(opens, (old, new, self.written, site))


class _Avoiding(_Tying, Opening):
    def unknown(self, unknown: Any, depth: int, place: Place) -> Any:
        if not (is_variable(unknown) and self.names) or _may_occur(self.names, place):
            relation = avoids if self.names else _is_whole
            self.tests.append(Test(relation, (unknown, self.written, Site(depth, place))))
        return unknown

    def variable(self, variable: Any, depth: int) -> Any:
        if super().variable(variable, depth) is not variable:
            raise ScopeError
        return variable


class _Shape(Replacing):
    def variable(self, variable: Any, depth: int) -> Any:
        return None

    def unknown(self, unknown: Any, depth: int, place: Place) -> Any:
        return unknown if is_variable(unknown) else None

    def affects(self, term: Any, depth: int) -> bool:
        return isinstance(term, Node | tuple)


def _ground(kind: type[Replacing]) -> Partial:
    def replaced(term: Any, names: Any, site: Site) -> Any:
        try:
            return kind(names)(term, site.depth)
        except ScopeError:
            return None

    return Partial(replaced)


class _Opens(Scoping):
    """Between a body with names, that body with indices, the names, and a site."""

    keeps_size = True

    def solve(self, arguments: Values) -> Solved:
        with_names, nameless, names, site = arguments
        if not _are_known(names):
            return None
        if not is_unknown(nameless):
            return (with_names,), _Opening(names).options(nameless, site)
        if not is_unknown(with_names):
            return (nameless,), _Closing(names).options(with_names, site)
        if is_variable(nameless) and is_variable(with_names) and not _may_occur(names, site.place):
            return (nameless,), [(with_names,)]
        return None

    def is_circular(self, tests: Iterable[Values]) -> bool:
        """The occurs check: both sides have the same shape."""
        shape, shapes = _Shape(()), dict[Any, Any]()
        return not all(unify(shape(test[0]), shape(test[1]), shapes) for test in tests)

    def is_idle(self, arguments: Values, own: Set[Any], others: Sequence[Test]) -> bool:
        """Any body can be closed. Not every body opens at a tuple that repeats a variable."""
        with_names, nameless, names, _ = arguments
        always_opens = isdistinct(listed(names)) and _are_gone(names, others)
        is_free = nameless in own or (with_names in own and always_opens)
        return is_free or _is_repeated(arguments, others)

    def equal_in(self, first: Values, second: Values) -> Sequence[Values]:
        """Each side is a function of the other."""
        if first[2] != second[2] or first[3].depth != second[3].depth:
            return []
        return [(first[at], second[at]) for at in (0, 1) if first[1 - at] is second[1 - at]]


def _is_repeated(arguments: Values, others: Sequence[Test]) -> bool:
    *terms, site = arguments
    alike = (t.arguments for t in others if isinstance(t.relation, _Opens | _Avoids))
    return any([*other[:-1]] == terms and other[-1].depth == site.depth for other in alike)


def _are_gone(names: Any, others: Sequence[Test]) -> bool:
    """Whether these are an answer's own names, and nothing that it has can put them anywhere."""
    sources = variables(tuple(test.arguments for test in others if test.relation is not avoids))
    are_own = bool(names) and not any(map(is_ground, listed(names)))
    return are_own and set(variables(names)).isdisjoint(sources)


class _Avoids(Scoping):
    """That a term has none of the names, and no index that leads out of it."""

    def solve(self, arguments: Values) -> Solved:
        term, names, site = arguments
        if is_unknown(term) or not _are_known(names):
            return None
        options = _Avoiding(names).options(term, site)
        return (), [Solution((), Solution.of(option).tests) for option in options]

    def is_idle(self, arguments: Values, own: Set[Any], others: Sequence[Test]) -> bool:
        term, names, _ = arguments
        return term in own or _are_gone(names, others) or _is_repeated(arguments, others)


def _avoided(term: Any, names: Any, _: Site) -> list[Values]:
    return [] if support(term) & support(names) else [()]


class NotFree(Scoping):
    """The premise that states what `avoids` implies."""

    def __init__(self) -> None:
        super().__init__("{} ∉ fv({})", {"++": self._holds})
        self.name = "not_free"

    def _holds(self, names: Any, term: Any) -> list[Values]:
        return _avoided(term, names, TOP) if _are_known(names) else []

    def solve(self, arguments: Values) -> Solved:
        names, term = arguments
        if _are_known(names):
            return (), [Solution((), (Test(avoids, (term, names, TOP)),))]
        return ((), []) if _are_no_names(names) else None

    def is_idle(self, arguments: Values, own: Set[Any], others: Sequence[Test]) -> bool:
        return not own.isdisjoint(variables(arguments[0])[:1]) and type(arguments[0]) is not tuple


def _are_no_names(names: Any) -> bool:
    return type(names) is not Cell and any(not (is_unknown(x) or is_name(x)) for x in listed(names))


opens = _Opens("{1} is {0} with {2} bound", {"-+++": _ground(Opening), "+-++": _ground(Closing)})
avoids = _Avoids("{1} ∉ fv({0})", {"+++": _avoided})
_is_whole = _Avoids("no binder captures a variable of {0}", {})
opens.name = avoids.name = _is_whole.name = "the scope of a binder"


class _Substituting(_Tying):
    def __init__(self, values: Any, names: Any) -> None:
        super().__init__(names)
        self._written_values = values
        self._values = items_of(values) if type(names) is tuple else (values,)

    def fits(self) -> bool:
        return type(self._values) is tuple and len(self._values) == len(self.names)

    def variable(self, variable: Any, depth: int) -> Any:
        if (at := self.position(variable)) is None:
            return variable
        value = self._values[at]
        if depth and not (is_ground(value) and not free_of(value).lacks):
            self.tests.append(Test(_is_whole, (value, (), TOP)))
        return value

    def tied(self, old: Any, new: Hole, site: Site) -> Test:
        return Test(substitution, (new, self._written_values, self.written, old, site))


class _SubstitutingInSort(_Substituting):
    """A search only replaces a variable by a term of its sort, or of none."""

    def variable(self, variable: Any, depth: int) -> Any:
        value = super().variable(variable, depth)
        if value is not variable and (sorts := sorts_in(type(variable))):
            if is_variable(value):
                self.tests.append(Test(fits, (value, sorts)))
            elif clashes(type(value), sorts):
                raise ScopeError
        return value

    def rebuilt(self, node: Node, children: list[Any]) -> Any:
        if type(node) is Exact and not is_ground(tuple(children)):
            raise _TooEarlyError
        return super().rebuilt(node, children)


class _TooEarlyError(Exception):
    """An unknown would come into a set, which cannot hold one."""


def substituted(values: Any, names: Any, body: Any) -> Any:
    """For ground terms. `None` if there are not as many values as names."""
    if not _are_known(names):
        raise RuleError(f"substitute replaces a variable, or a tuple of them, and not {names!r}")
    walk = _Substituting(values, names)
    return walk(body) if walk.fits() else None


def _planned_substitution(values: Any, names: Any, body: Any, site: Site) -> Any:
    if _are_known(names) and (walk := _SubstitutingInSort(values, names)).fits():
        with suppress(ScopeError):
            return walk(body, site.depth)
    return None


class _Substitution(Scoping, Operation):
    """Between the result, the values, the names, the body, and a site."""

    def solve(self, arguments: Values) -> Solved:
        result, values, names, body, site = arguments
        if not _are_known(names):
            return ((), []) if _are_no_names(names) else None
        if not (walk := _SubstitutingInSort(values, names)).fits():
            if is_ground(values) or type(values) is tuple:
                return (), []
            holes = tuple(Hole() for _ in names)
            return (values,), [Solution((holes,), (Test(self, (result, holes, *arguments[2:])),))]
        if not is_unknown(body):
            with suppress(_TooEarlyError):
                return (result,), walk.options(body, site)
            return None
        if is_unknown(result) or _is_unordered(result):
            return None
        heads = (head for head in _heads(result, walk, site.place) if unify(head, body, {}))
        tests = ((head, Test(self, (result, values, names, head, site))) for head in heads)
        return (body,), [Solution((head,), (test,)) for head, test in tests]

    def is_idle(self, arguments: Values, own: Set[Any], others: Sequence[Test]) -> bool:
        return arguments[0] in own and _are_known(arguments[2])


def _is_unordered(term: Any) -> bool:
    """A set cannot hold unknowns, so nothing can stand for all bodies that give one."""
    if type(term) is Exact:
        return isinstance(term.value, frozenset) or bool(children_of(term))
    return type(term) is frozenset


def _heads(result: Any, walk: Replacing, place: Place) -> Iterator[Any]:
    """How a body can start, as in Huet's algorithm: as the result does, or with a name."""
    if type(result) is tuple:
        yield tuple(Hole() for _ in result)
    elif not isinstance(result, Node) or is_name(result):
        yield from [result] * (result not in walk.names)
    elif result._indivisible:
        yield result._with_children([Hole() for _ in children_of(result)])
    else:
        fields: list[Any] = [Hole() for _ in result.fields]
        for at in result._slots:
            own = result.fields[at]
            fields[at] = (own[0], Hole()) if holds_pattern(type(result), at) else own
        yield result._make(*fields)
    yield from (name for name in unique(walk.names) if _may_become(name, result, place))


def _may_become(name: Any, result: Any, place: Place) -> bool:
    """In a declared field, a variable stands for no tuple, and only where its class may."""
    if type(result) is Slot:
        return False
    if place is None or not is_class(place[0]):
        return True
    if not is_declared(annotation := annotations_of(place[0])[place[1]]):
        return True
    return type(result) not in (tuple, Cell) and isinstance(name, tuple(named_in(annotation)))


substitution = _Substitution("[{1}/{2}]{3:atom}", {"-++++": Partial(_planned_substitution)})
substitution.name = "a substitution"


def substituting(values: Any, names: Any, body: Any) -> Expression:
    return substitution(values, names, body, TOP)  # type: ignore[no-any-return]
