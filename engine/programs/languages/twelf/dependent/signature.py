"""The declarations of a Twelf program as constants of LF, each reconstructed when it is needed."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from strictum.calculus.notation.raw import Function, Name, Raw
from strictum.core.budget import attempt
from strictum.core.errors import Place
from strictum.core.recursion import reachable
from strictum.documents.notation.sources import from_text
from strictum.programs.languages.shared.outline import NotSimpleError
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    Index,
    RawBinding,
    Reference,
    defined_family,
    family_of,
    parts_of,
)
from strictum.programs.languages.twelf.dependent.printing import Printer
from strictum.programs.languages.twelf.dependent.reconstruction import (
    MayOccur,
    Reconstructed,
    Reconstruction,
)
from strictum.programs.languages.twelf.dependent.terms import (
    TYPE,
    Constant,
    Term,
    family_in,
    telescope,
)
from strictum.programs.languages.twelf.parser import Parser
from strictum.programs.languages.twelf.scanner import scan
from strictum.programs.languages.twelf.terms import TermParser
from strictum.programs.languages.twelf.writer import TwelfWriter
from strictum.programs.model import Program

_STEPS_TO_RECONSTRUCT = 1_000_000


@contextmanager
def limited_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise NotSimpleError("a dependently typed term is nested too deeply") from None


class Signature:
    """A declaration that is ill typed is an error. One that cannot be reconstructed is skipped."""

    def __init__(self, parser: Parser, program: Program) -> None:
        self.declarations = declarations = parser.declarations
        self._visible, self.program = parser.visible, program
        self._places = {declaration: at for at, declaration in enumerate(declarations)}
        self._constants: dict[Declaration, Constant | str] = {}
        self._members: dict[Declaration | None, list[Declaration]] = defaultdict(list)
        for each in declarations:
            if each.classifier and (each.is_clause or not each.definition):
                self._members[family_of(each.classifier)].append(each)

    def constant(self, declaration: Declaration) -> Constant:
        if declaration not in self._constants:
            needed = reachable([declaration], self._unread_in)
            for each in sorted(needed, key=lambda each: self._places.get(each, len(self._places))):
                self._constants[each] = self._read(each)
        if isinstance(constant := self._constants[declaration], str):
            raise NotSimpleError(constant)
        return constant

    def _unread_in(self, declaration: Declaration) -> Iterator[Declaration]:
        written = (*parts_of(declaration.classifier), *parts_of(declaration.definition))
        used = (part.declaration for part in written if isinstance(part, Reference))
        return (each for each in used if each not in self._constants)

    def _read(self, declaration: Declaration) -> Constant | str:
        if declaration.opaque:
            return f"{declaration.name} {declaration.opaque}"
        try:
            type_, implicit, definition = self.read(declaration.classifier, declaration.definition)
        except NotSimpleError as reason:
            is_own = str(reason) not in self._constants.values()
            return f"in {declaration.name}, {reason}" if is_own else str(reason)
        if implicit and not definition:
            self.program.implicit[declaration.name] = implicit
        return Constant(
            declaration.name,
            type_,
            declaration=declaration,
            implicit=implicit,
            definition=definition,
        )

    def read(
        self,
        classifier: Raw | None,
        definition: Raw | None = None,
        may_occur: MayOccur | None = None,
    ) -> Reconstructed:
        with attempt(_STEPS_TO_RECONSTRUCT):
            return Reconstruction(self.constant, self.show, may_occur).whole(classifier, definition)
        raise NotSimpleError("a dependently typed term is too large")

    def parsed(self, text: str, more: Mapping[str, Declaration] | None = None) -> Raw:
        """A term that was printed, with `more` names."""
        if hidden := re.search("%([^%]+)%", text):
            raise NotSimpleError(f"it needs {hidden[1]}, which a later declaration hides")
        parser = TermParser()
        parser.visible = {**self._visible, **(more or {})}
        parser.tokens = scan(from_text(text, "a term"), [])
        return parser.term()

    def read_bindings(
        self, bindings: Sequence[Index | RawBinding], end: Raw | Place
    ) -> Reconstructed:
        """`{x₁:A₁} … {xₙ:Aₙ} end`. A place stands for `type`."""
        end = end if isinstance(end, Raw) else Name(end, "type")
        for name, type_, *_ in reversed(bindings):
            end = Function(end.place, name, type_, end)
        return self.read(end)

    def writer(self) -> TwelfWriter:
        return TwelfWriter(self.program, self.program.signature, {}, keeps_fixities=True)

    def show(self, type_: Term) -> str:
        return Printer(self.writer()).type(type_)

    def is_simple(self, family: Constant) -> bool:
        """Whether it has no indices, and nor has any type that its terms can hold."""
        return family.name in self.program.signature.atoms

    def require_searchable(self, raw: Raw | None) -> None:
        for part in parts_of(raw):
            family = isinstance(part, Reference) and defined_family(part)
            if family and telescope(self.constant(family).type).target.head is TYPE.head:
                cause = f"Twelf's search does not unfold {family.name}, as it is no %abbrev"
                raise NotSimpleError(cause)

    def has_members(self, family: Declaration) -> bool:
        return bool(self._members[family])

    def members(self, family: Constant, before: int | None = None) -> list[Constant]:
        """The constants that conclude a family, and its `%clause` definitions."""
        if reason := family.declaration.extended:
            raise NotSimpleError(reason)
        own = self._members[family.declaration]
        return [self.constant(each) for each in own if not before or self._places[each] < before]

    def constructors(self, family: Constant, before: int | None = None) -> list[Constant]:
        return [each for each in self.members(family, before) if not each.definition]

    def subordination(self, types: Iterable[Term]) -> MayOccur:
        """Among all that terms of these types can hold."""
        below: dict[Constant, set[Constant]] = {}
        for type_ in (pending := list(types)):
            family, domains = family_in(type_), [x.type for x in telescope(type_).variables]
            if family not in below:
                indices = [x.type for x in telescope(family.type).variables]
                below[family] = set(map(family_in, indices))
                pending += (*indices, *(each.type for each in self.constructors(family)))
            below[family].update(map(family_in, domains))
            pending += domains
        held = {family: set(reachable([family], below.__getitem__)) for family in below}
        return lambda inner, outer: outer not in held or inner in held[outer]
