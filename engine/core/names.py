"""The variables of users' languages, the support of a value, and new names.

A free variable has its name, and a bound one an `Index`. The *support* of a value is all the names
that are free in it, as a bit set. A name is *new* for a value if it is outside the support.
"""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterator, Sequence
from itertools import chain, count
from typing import Any, NamedTuple, Self, TypeAlias, TypeGuard, cast
from weakref import ref

from strictum.core.nodes import Node, Term, children_of, is_variable

Names: TypeAlias = Term
"""What a binder binds: one variable, or a tuple of them. In a rule these may be unknown."""

PRIMES = "′″'"


class Index(Node, weight=0):
    """The bound variable at this `position` of the binder that is `depth` binders further out."""

    depth: int
    position: int

    def _spelling(self) -> tuple[str, Sequence[Term], str]:
        return f"#{self.depth}.{self.position}", (), ""


class Slot(ref[type[Node]]):
    """Stands in a binder for a variable of this `kind`. The name is only a `hint` for printing.

    `is_written` says that a user chose the name. A slot is a weak reference to its kind. That makes
    it equal to all slots of the kind, and lets it be hashed without Python code, which must not run
    when a node dies.
    """

    __slots__ = ("hint", "is_written", "kind")

    def __new__(cls, kind: type[Node], hint: Hashable, is_written: bool = False) -> Self:
        return super().__new__(cls, kind)

    def __init__(self, kind: type[Node], hint: Hashable, is_written: bool = False) -> None:
        self.kind, self.hint, self.is_written = kind, hint, is_written

    def __reduce__(self) -> tuple[object, ...]:
        return Slot, (self.kind, self.hint)

    def __repr__(self) -> str:
        return str(self.hint)


class Fresh(Node, weight=0, indivisible=True):
    """A name that a rule has made up, and that no user can write. It prints as its `hint`.

    In a tabled answer, a name that the goal did not have has an unknown as its `key`. Each use of
    the answer puts a new key there, and so gets a name of its own.
    """

    hint: Hashable
    key: Any  # A number, a pair of numbers, or an unknown.

    def __new__(cls, hint: Hashable, key: object) -> Self:
        """Only a saved file makes names this way.

        Their keys are noted, so that no new name has one.
        """
        if type(key) is int:
            _loaded_keys.add(key)
        return super().__new__(cls, hint, key)

    def _children(self) -> Sequence[Term]:
        return (self.key,)

    def _with_children(self, children: Sequence[Term]) -> Fresh:
        return Fresh._make(self.hint, *children)


_unique_keys, _loaded_keys = count(), set[int]()


def unique_name(hint: Hashable) -> Fresh:
    """A name that is new for every value there is."""
    key = next(key for key in _unique_keys if key not in _loaded_keys)
    return Fresh._make(hint, key)


class Supply:
    """Names that are new for a value. Equal values get equal names, as tabling needs.

    Supplies with different `numbers` have no name in common.
    """

    def __init__(self, value: object, number: int = 0) -> None:
        self._taken, self._number = support(value), number
        self._next = self._taken.bit_count()

    def __call__(self, hint: Hashable) -> Fresh:
        while True:
            name: Fresh = Fresh._make(hint, (self._number, self._next))
            self._next += 1
            if not free_of(name).names & self._taken:
                return name


def is_name(term: object) -> TypeGuard[Node]:
    """Whether the term is a variable of a user's language whose name is known."""
    return isinstance(term, Node) and term._is_variable and not is_variable(term.fields[0])


def slot_for(variable: Node, is_written: bool = False) -> Slot:
    name = variable.fields[0]
    return Slot(type(variable), name.hint if type(name) is Fresh else name, is_written)


def usual_slot(kind: type[Node], hint: str = "") -> Slot:
    """A slot for a variable that nobody has named. The `hint` is used if it is a single letter."""
    return Slot(kind, hint if len(hint) == 1 else kind._letter or "x")


def is_unknown(term: object) -> bool:
    """Whether the term is an unknown, or a variable such as `Var(n)` whose name n is unknown."""
    return is_variable(term.fields[0] if isinstance(term, Node) and term._is_variable else term)


def listed(names: Names) -> tuple[Any, ...]:
    """A tuple as it is, and anything else as a tuple of one."""
    return names if type(names) is tuple else (names,)


def unused(hint: Hashable, taken: Container[str]) -> Hashable:
    """The hint, with a number added if it is taken."""
    return next(name for name in numbered_from(hint) if str(name) not in taken)


def numbered_from(hint: Hashable) -> Iterator[Hashable]:
    """The hint, and then names like it. A number goes before any primes."""
    if type(hint) is int:
        return count(hint)
    stem = str(hint).rstrip(PRIMES)
    return chain([hint], (f"{stem}{n}{str(hint).removeprefix(stem)}" for n in count(1)))


class Free(NamedTuple):
    """What is free in a term: the bit set of its `names`, and how many binders it `lacks`.

    Each variable has a bit. So has each fresh name, since a rule can take it out of its variable.
    """

    names: int
    lacks: int


ANY_FRESH = 1
"""The bit that all fresh names share, besides their own."""

_CLOSED = Free(0, 0)


class _Holder(ref[Node]):
    """A weak reference to the variable or name that owns a bit. Once it dies, the bit is reused.

    That is safe, because a term keeps its own variables alive.
    """

    __slots__ = ("bit",)
    bit: int


_holders: dict[int, _Holder] = {}
_dead: list[_Holder] = []
_new_bits = count(1)


def _bits_for(variable: Node) -> int:
    holder = _Holder(variable, _dead.append)
    try:
        holder.bit = _dead.pop().bit
    except IndexError:
        holder.bit = next(_new_bits)
    _holders[holder.bit] = holder
    # If two threads give a bit to the same variable, the first one wins.
    bits = 1 << holder.bit
    return vars(variable).setdefault("bits", bits)  # type: ignore[no-any-return]


def free_of(term: object) -> Free:
    """The free names and loose indices of a value. The result is cached on each node."""
    if isinstance(term, Node):
        return getattr(term, "_free", None) or _measured(term)
    if type(term) is not tuple or not term:
        return _CLOSED
    names = lacks = 0
    for free in map(free_of, term):
        names, lacks = names | free.names, max(lacks, free.lacks)
    return Free(names, lacks)


def _measured(root: Node) -> Free:
    pending = [root]
    while pending:
        node, names, lacks = pending[-1], 0, 0
        if node._is_variable and type(name := node.fields[0]) is Index:
            lacks = name.depth + 1
        elif node._is_variable and not is_variable(name):
            names = _bits_for(node) | free_of(name).names
        elif type(node) is Fresh:
            names = _bits_for(node) | ANY_FRESH
        else:
            binders = node._binders
            for at, child in enumerate(children_of(node)):
                if isinstance(child, Node):
                    if (free := getattr(child, "_free", None)) is None:
                        pending.append(child)
                        continue
                elif type(child) is tuple:
                    pending += (c for c in child if isinstance(c, Node) and not hasattr(c, "_free"))
                    free = free_of(child) if pending[-1] is node else _CLOSED
                else:
                    continue
                names |= free[0]
                if free[1] > lacks:
                    lacks = max(lacks, free[1] - len(binders.get(at, ())))
            if pending[-1] is not node:
                continue
        _remember(pending.pop(), whole := _free((names, lacks)) if names or lacks else _CLOSED)
    return whole


_remember, _free = vars(Node)["_free"].__set__, Free._make


def support(term: object) -> int:
    """Two values have a name in common if their supports have a bit in common."""
    return free_of(term).names & ~ANY_FRESH


def _members(bits: int) -> Iterator[Node]:
    while bits:
        yield cast("Node", _holders[bit := bits.bit_length() - 1]())
        bits ^= 1 << bit


def free_names(term: object) -> set[Node]:
    """The variables that are free in a value."""
    return {member for member in _members(support(term)) if type(member) is not Fresh}


def made_up_in(term: object, inherited: object = ()) -> list[Fresh]:
    """The fresh names in a value, apart from those that the `inherited` value has too."""
    members = _members(support(term) & ~support(inherited))
    return [member for member in members if type(member) is Fresh]
