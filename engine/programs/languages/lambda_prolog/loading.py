"""Files that name other files."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from strictum.calculus.notation.raw import Name, Raw
from strictum.core.errors import InputError, Place, Source
from strictum.documents.notation.sources import MAX_INCLUDE_DEPTH, read_file
from strictum.documents.notation.tokens import END
from strictum.programs.languages.lambda_prolog.parser import (
    Parser,
    declared_fixities,
    declared_words,
)
from strictum.programs.languages.lambda_prolog.scanner import (
    ELPI_OPERATORS,
    TEYJUS_OPERATORS,
    Scanned,
    scan,
)
from strictum.programs.languages.lambda_prolog.statements import Block
from strictum.programs.languages.lambda_prolog.terms import TermParser
from strictum.programs.model import Fixity

_SUFFIXES = {"accumulate": (".elpi", ".mod", ".sig"), "import": (".mod",)}

# A program may use these for constants of its own: Elpi 1.16 lacks them, or Teyjus does.
_OVERRIDDEN = {"==>", "<=", "is", "div", "mod"}


class Loader:
    """Each file is read once. `files` has them all, and `operators` what any of them declares.

    A file is looked for beside the one that names it, and then in the `folders`.
    """

    def __init__(self, is_teyjus: bool, folders: Sequence[Path] = ()) -> None:
        self.is_teyjus, self._folders = is_teyjus, folders
        self.files: list[Scanned] = []
        self.operators: dict[str, Fixity] = {}
        self._declared: set[str] = set()
        self._blocks: dict[Path, Block] = {}
        self._fixities: dict[Source | None, dict[str, Fixity]] = {}
        self._within: list[Path] = []

    def load(self, source: Source, named_at: Place | None = None) -> Block:
        identity = Path(source.name).resolve()
        if identity in self._within and self.is_teyjus:
            raise InputError(
                f"{source.name} accumulates itself, so it would never finish loading", named_at
            )
        if len(self._within) > MAX_INCLUDE_DEPTH:
            raise InputError(
                f"files accumulate one another over {MAX_INCLUDE_DEPTH} deep", named_at
            )
        if identity in self._within:
            return Block(())
        if identity not in self._blocks:
            self._within.append(identity)
            self._blocks[identity] = self._read(source)
            self._within.pop()
        return self._blocks[identity]

    def term(self, source: Source) -> Raw:
        return self._further(source, TermParser.term)

    def type(self, source: Source) -> Raw:
        return self._further(source, TermParser.type)

    def _further(self, source: Source, read: Callable[[TermParser], Raw]) -> Raw:
        """It sees the operators of all files."""
        table = TEYJUS_OPERATORS if self.is_teyjus else ELPI_OPERATORS
        operators = {name: table[name] for name in table.keys() - (_OVERRIDDEN & self._declared)}
        operators |= self.operators
        tokens = scan(source, is_teyjus=self.is_teyjus).stream()
        raw = read(TermParser(tokens, operators, (), self.is_teyjus))
        tokens.accept(".")
        tokens.expect(END)
        return raw

    def _read(self, source: Source) -> Block:
        path, scanned = Path(source.name), scan(source, is_teyjus=self.is_teyjus)
        self.files.append(scanned)
        operators = dict(TEYJUS_OPERATORS if self.is_teyjus else ELPI_OPERATORS)
        visible = self._fixities[source] = {} if self.is_teyjus else self.operators
        own = dict(declared_fixities(scanned.tokens))

        def include(file: Path, named_at: Place | None) -> Block:
            block = self.load(read_file(file, named_at), named_at)
            exporter = block.signature[0] if block.signature else block
            visible.update(self._fixities.get(getattr(exporter, "file", None), {}))
            update()
            return block

        def update() -> None:
            self._declared.update(declared_words(scanned.tokens))
            for name in _OVERRIDDEN & self._declared:
                operators.pop(name, None)
            visible.update(own)
            operators.update(visible)
            self.operators |= visible

        def named(keyword: str, name: Name) -> Block:
            suffixes = ((path.suffix.lower(),) if keyword == "accumulate" else ()) + _SUFFIXES.get(
                keyword, (".sig",)
            )
            folders = (path.parent, *self._folders)
            found = filter(None, (_in(at, name.text + end) for at in folders for end in suffixes))
            block = include(next(found, path.parent / f"{name.text}{suffixes[0]}"), name.place)
            if keyword == "import" and self.is_teyjus:
                return Block([block], doubt="it comes from an imported module")
            return block

        update()
        signature = _in(path.parent, f"{path.stem}.sig") if path.suffix.lower() == ".mod" else None
        head = [include(signature, None)] if signature else []
        body = Parser(scanned, operators, self._declared, named, self.is_teyjus).statements()
        return Block(
            [*head, *body], file=source, signature=head if head and self.is_teyjus else None
        )


def _in(folder: Path, name: str) -> Path | None:
    """The file of this name, if need be in other capitals."""
    wanted = folder / name
    if os.path.isfile(wanted):
        return wanted
    siblings = sorted(os.listdir(wanted.parent)) if os.path.isdir(wanted.parent) else []
    return next((wanted.parent / s for s in siblings if s.lower() == wanted.name.lower()), None)
