"""The grammar of Twelf's declarations and directives. None is passed over unread."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import cast

from strictum.core.errors import InputError, Source, suggestion
from strictum.documents.notation.sources import MAX_INCLUDE_DEPTH
from strictum.documents.notation.tokens import END, Token
from strictum.programs.languages.twelf import directives
from strictum.programs.languages.twelf.declarations import (
    Declaration,
    RawBlock,
    family_of,
    has_wildcard,
)
from strictum.programs.languages.twelf.directives import NEEDS, SOLVERS, read_modes
from strictum.programs.languages.twelf.scanner import scan
from strictum.programs.languages.twelf.terms import TermParser
from strictum.programs.model import Fixity, FixityKind


@dataclass
class _Module:
    """All that is kept of one: its names, and the families outside of it that it `extends`."""

    names: dict[str, Fixity | None] = field(default_factory=dict)
    extends: list[Declaration] = field(default_factory=list)


class Parser(TermParser):
    """Reads files one after another into `declarations`."""

    def __init__(self) -> None:
        super().__init__()
        self.declarations: list[Declaration] = []
        self.warnings: list[str] = []
        self._signatures: dict[str, _Module] = {}
        self._structures: dict[str, _Module] = {}
        self._open: list[_Module] = []  # The signatures that are being read.
        self._solvers: set[str] = set()
        self._directives: dict[str, Callable[[], object]] = {
            "%abbrev": self._abbreviation,
            "%block": self._block,
            "%clause": self._clause,
            "%covers": self._covers,
            "%define": self._define,
            "%deterministic": self._deterministic,
            "%establish": self._prove,
            "%include": lambda: self._install(self._signature(), ""),
            "%infix": self._infix,
            "%mode": self._mode,
            "%open": lambda: self._install(self._structure(), ""),
            "%postfix": lambda: self._fixity("postfix"),
            "%prefix": lambda: self._fixity("prefix"),
            "%prove": self._prove,
            "%sig": self._sig,
            "%solve": self._solve,
            "%struct": self._struct,
            "%theorem": self._theorem,
            "%total": self._total,
            "%unique": lambda: list(read_modes(self)),
            "%use": self._use,
            "%worlds": self._worlds,
        }

    def read(self, source: Source) -> str:
        """Returns the text as far as Twelf reads it."""
        tokens = self.tokens = scan(source, self.warnings)
        while tokens.next.kind != END:
            self._statement()
        return source.text[: tokens.previous.end] if tokens.previous.kind == "." else ""

    def _statement(self) -> None:
        tokens = self.tokens
        while self.tokens.accept_word("%trustme"):
            pass
        directive = tokens.accept("directive")
        if directive is None:
            self._declaration()
        elif directive.text in self._directives:
            self._directives[directive.text]()
        elif directive.text in directives.ASSERTIONS:
            directives.ASSERTIONS[directive.text](self)
        else:
            hint = suggestion(directive.text, [*self._directives, *directives.ASSERTIONS])
            cause = f"unknown directive {directive.text} (a comment starts with '% ' or '%%'){hint}"
            raise InputError(cause, tokens.place(directive))
        if directive and tokens.next.kind != ".":
            unexpected = tokens.unexpected(f"'.' at the end of this {directive.text}")
            raise InputError(unexpected.cause, tokens.place(directive))
        tokens.expect(".", "'.' at the end of the declaration")
        self.unbind_all()

    def _declare(self, declaration: Declaration) -> Declaration:
        if declaration.name != "_":
            self.declarations.append(declaration)
            self.visible[declaration.name] = declaration
        return declaration

    def _new_name(self, description: str) -> Token:
        token = self.tokens.accept("_") or self.tokens.expect("name", description)
        if "." in token.text:
            raise InputError("a new name cannot hold a '.'", self.tokens.place(token))
        return token

    def _opaque(self, name: Token, reason: str) -> Declaration:
        return self._declare(Declaration(name.text, self.tokens.place(name), opaque=reason))

    def _declaration(self) -> Declaration:
        tokens, name = self.tokens, self._new_name("a declaration")
        classifier = self.term() if tokens.accept(":") else None
        definition = self.term() if tokens.accept("=") else None
        if not (definition or (classifier and name.kind == "name")):
            raise tokens.unexpected("'='" if classifier else f"':' or '=' after {name.text}")
        return self._declare(Declaration(name.text, tokens.place(name), classifier, definition))

    def _abbreviation(self) -> None:
        self._declaration().is_abbreviation = True

    def _clause(self) -> None:
        declaration = self._declaration()
        declaration.is_clause = True
        if (family := family_of(declaration.classifier)) and has_wildcard(declaration.classifier):
            family.extended = f"the type of the %clause {declaration.name} has a hole"
        elif family is None:
            head = family_of(declaration.definition)
            known = family_of(head.classifier) if head else None
            for family in [known] if known else self.declarations:
                family.extended = f"the type of the %clause {declaration.name} is not written"
            declaration.is_clause = False

    def _infix(self) -> None:
        self._fixity(cast("FixityKind", self.expect_word("left", "right", "none")))

    def _fixity(self, kind: FixityKind) -> None:
        fixity = Fixity(kind, self.number("a precedence"))
        self.declared("an operator").fixity = fixity

    def _mode(self) -> None:
        for mode in read_modes(self):
            mode.family.mode = mode

    def _covers(self) -> None:
        for mode in read_modes(self):
            mode.family.covered_mode, mode.family.checked_after = mode, len(self.declarations)

    def _total(self) -> None:
        for family in directives.terminates(self):
            family.is_total, family.checked_after = True, len(self.declarations)

    def _deterministic(self) -> None:
        for family in directives.constants(self):
            family.is_deterministic = True

    def _block(self) -> None:
        tokens, name = self.tokens, self.tokens.expect("name", "the name of the block")
        if tokens.accept("="):
            blocks = self._union()
        else:
            tokens.expect(":")
            some = self.bindings() if self.tokens.accept_word("some") else []
            self.expect_word("block")
            blocks = [RawBlock(name.text, tokens.place(name), some, self.bindings())]
        self._declare(Declaration(name.text, tokens.place(name), blocks=blocks))

    def _union(self) -> list[RawBlock]:
        tokens, blocks = self.tokens, []
        tokens.expect("(")
        while label := tokens.accept("name"):
            found = self.visible.get(label.text)
            if found and found.opaque:
                blocks.append(RawBlock(label.text, tokens.place(label), [], [], found.opaque))
            elif found and found.blocks is not None:
                blocks += found.blocks
            else:
                known = (name for name, other in self.visible.items() if other.blocks is not None)
                cause = f"unknown block {label.text}{suggestion(label.text, known)}"
                raise InputError(cause, tokens.place(label))
            if not self.tokens.accept_word("|"):
                break
        tokens.expect(")", "'|' or ')'")
        return list(dict.fromkeys(blocks))

    def _worlds(self) -> None:
        blocks = self._union()
        for family in directives.call_patterns(self):
            family.world = blocks

    def _define(self) -> None:
        """The names come into being after the %solve that ends the chain."""
        names: list[Token] = []
        while not names or self.expect_word("%define", "%solve") == "%define":
            names.append(self._new_name("the name to define"))
            if self.tokens.accept(":"):
                self.term()
            self.tokens.expect("=")
            self.term()
        self._solve()
        for name in names:
            self._opaque(name, "is defined by a search")

    def _solve(self) -> None:
        name = self._new_name("a name for the proof")
        self.tokens.expect(":")
        self.term()
        self._opaque(name, "is defined by a search")

    def _theorem(self) -> None:
        name = self._new_name("the name of the theorem")
        self.tokens.expect(":")
        world, statement = directives.contexts(self, name), directives.theorem(self)
        theorem = self._opaque(name, "is a %theorem")
        theorem.world, theorem.statement = world, statement

    def _prove(self) -> None:
        self.number("a depth")
        for family in directives.terminates(self):
            family.checked_after = len(self.declarations)
            family.extended = "Twelf's theorem prover adds clauses to it"

    def _use(self) -> None:
        name = self.tokens.expect("name", "the name of a constraint solver")
        place = self.tokens.place(name)
        if name.text not in SOLVERS:
            raise InputError(f"unknown solver {name.text}{suggestion(name.text, SOLVERS)}", place)
        self.literals = Declaration("a literal", place, opaque="comes from %use")
        for solver in filter(None, [NEEDS.get(name.text), name.text]):
            if solver not in self._solvers:
                self._solvers.add(solver)
                self._declare_opaque(SOLVERS[solver], f"comes from %use {solver}")

    def _declare_opaque(self, names: Mapping[str, Fixity | None], reason: str) -> None:
        place = self.tokens.place(self.tokens.previous)
        for name, fixity in names.items():
            self._declare(Declaration(name, place, opaque=reason, fixity=fixity))

    # Modules are only followed far enough to know which names and families they touch.

    def _sig(self) -> None:
        name = self._new_name("the name of the signature")
        self.tokens.expect("=")
        self._signatures[name.text] = self._signature()

    def _struct(self) -> None:
        name = self._new_name("the name of the structure")
        module = self._signature() if self.expect_word(":", "=") == ":" else self._structure()
        self._install(module, f"{name.text}.")
        self._structures[name.text] = _Module(module.names)

    def _structure(self) -> _Module:
        token = self.tokens.expect("name", "a structure")
        prefix, visible = f"{token.text}.", self.visible.items()
        names = {n.removeprefix(prefix): d.fixity for n, d in visible if n.startswith(prefix)}
        if not names and token.text not in self._structures:
            raise InputError(f"unknown structure {token.text}", self.tokens.place(token))
        return _Module(names)

    def _signature(self) -> _Module:
        tokens = self.tokens
        if tokens.accept("{"):
            module = self._signature_body()
        elif tokens.next.text in self._signatures:
            module = self._signatures[tokens.take().text]
        else:
            raise tokens.unexpected("the name of a signature, or '{'")
        extends = list(module.extends)
        while self.tokens.accept_word("%where"):
            tokens.expect("{")
            while not tokens.accept("}"):
                extends += self._instantiation()
        return _Module(module.names, extends)

    def _signature_body(self) -> _Module:
        if len(self._open) > MAX_INCLUDE_DEPTH:
            cause = f"signatures are nested over {MAX_INCLUDE_DEPTH} deep"
            raise InputError(cause, self.tokens.place(self.tokens.previous))
        outside = self.visible, self.declarations
        self.visible, self.declarations = dict(self.visible), []
        self._open.append(module := _Module())
        while not self.tokens.accept("}"):
            self._statement()
        module.names = {own.name: own.fixity for own in self.declarations}
        module.extends += filter(None, (family_of(own.classifier) for own in self.declarations))
        self.visible, self.declarations = outside
        return self._open.pop()

    def _instantiation(self) -> list[Declaration]:
        """With `a := nat.`, the module's constants of type a are constants of nat."""
        is_structure = self.tokens.accept_word("%struct")
        self.tokens.expect("name", "a name of the signature")
        self.tokens.expect(":")
        self.tokens.expect("=")
        family = None if is_structure and self._structure() else family_of(self.term())
        self.tokens.expect(".")
        return [family] if family else []

    def _install(self, module: _Module, prefix: str) -> None:
        names = {prefix + name: fixity for name, fixity in module.names.items()}
        self._declare_opaque(names, "comes from a module")
        if self._open:
            self._open[-1].extends += module.extends
        for family in () if self._open else module.extends:
            family.extended = f"a module may add constants to {family.name}"
