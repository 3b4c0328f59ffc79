"""The grammar of λProlog's statements: those of Teyjus, of Elpi 1.16, and of Elpi 3."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from typing import TypeAlias

from strictum.calculus.notation.raw import Function, Name, Raw
from strictum.core.errors import InputError, Place
from strictum.core.recursion import run
from strictum.documents.notation.sources import MAX_INCLUDE_DEPTH
from strictum.documents.notation.tokens import END, Token
from strictum.programs.languages.lambda_prolog.scanner import Scanned
from strictum.programs.languages.lambda_prolog.statements import (
    Abbreviation,
    Block,
    Kind,
    Macro,
    Mode,
    Rule,
    Shorten,
    Statement,
    Typing,
    Untrusted,
)
from strictum.programs.languages.lambda_prolog.terms import TermParser
from strictum.programs.model import Fixity, FixityKind

# Loads a file, given the keyword and the name that ask for it.
Include: TypeAlias = Callable[[str, Name], Statement]

_FIXITIES: dict[str, FixityKind] = {
    "infix": "none", "infixl": "left", "infixr": "right",
    "prefix": "prefix", "prefixr": "prefix", "postfix": "postfix", "postfixl": "postfix",
}  # fmt: skip
_INCLUDES = ("accumulate", "accum_sig", "use_sig", "import")
_EXPORTS = ("closed", "exportdef", "local", "useonly")
_SHARED = {
    *_FIXITIES,
    *_INCLUDES,
    *_EXPORTS,
    "kind",
    "localkind",
    "module",
    "sig",
    "type",
    "typeabbrev",
}
_OF_ELPI = {
    "constraint",
    "external",
    "func",
    "macro",
    "mode",
    "namespace",
    "pred",
    "rule",
    "shorten",
}
_WITH_TEXT = ("if", "name", "before", "after", "replace", "remove")
_WITHOUT_TEXT = ("external", "functional", "untyped", "nooc")
_VERSIONED = "it is only there in some versions of Elpi"


def declared_words(tokens: Sequence[Token]) -> Iterator[str]:
    """The names that the declarations list. Such a name is no keyword, nor a built-in operator."""
    texts = [token.text for token in tokens]
    for at, text in enumerate(texts):
        if text in ("type", "kind", "pred") and texts[at - 1] not in ("(", "->"):
            yield from _listed(texts, at + 1)


def _listed(texts: Sequence[str], at: int) -> Iterator[str]:
    while True:
        width = 3 if texts[at : at + 1] == ["("] else 1
        yield from texts[at + width // 2 : at + width // 2 + 1]
        if texts[at + width : at + width + 1] != [","]:
            return
        at += width + 1


def declared_fixities(tokens: Sequence[Token]) -> Iterator[tuple[str, Fixity]]:
    """Teyjus applies them to the whole module, also to the clauses before them."""
    for at, token in enumerate(tokens):
        if token.text in _FIXITIES and (at == 0 or tokens[at - 1].kind == "."):
            ends = (n for n in range(at, len(tokens)) if tokens[n].kind in ("integer", "."))
            if (end := next(ends, 0)) and tokens[end].kind == "integer":
                fixity = Fixity(_FIXITIES[token.text], int(tokens[end].text[:9]))
                names = (t.text for t in tokens[at + 1 : end] if t.text not in (",", "(", ")"))
                yield from ((name, fixity) for name in names)


class Parser(TermParser):
    def __init__(
        self,
        scanned: Scanned,
        operators: dict[str, Fixity],
        declared: Set[str],
        include: Include,
        is_teyjus: bool,
    ) -> None:
        free = declared - {"type", "kind"}
        keywords = (_SHARED if is_teyjus else _SHARED | _OF_ELPI) - free
        super().__init__(scanned.stream(), operators, keywords, is_teyjus)
        self._doubtful, self._include, self._depth = scanned.doubtful, include, 0
        self._starters = (_SHARED | _OF_ELPI | {"symbol"}) - free
        self._declarations: dict[str, Callable[[], Sequence[Statement]]] = {
            **dict.fromkeys(_FIXITIES, self._fixity),
            **dict.fromkeys(_INCLUDES, self._includes),
            **dict.fromkeys(_EXPORTS, self._export),
            "func": self._predicate,
            "kind": self._kind,
            "localkind": self._kind,
            "macro": self._macro,
            "mode": self._mode,
            "module": self._header,
            "pred": self._predicate,
            "rule": self._constraint_rule,
            "shorten": self._shorten,
            "sig": self._header,
            "symbol": self._symbol,
            "type": self._typing,
            "typeabbrev": self._abbreviation,
        }

    def statements(self, closing: str = END) -> list[Statement]:
        tokens, found = self.tokens, list[Statement]()
        while tokens.next.kind not in (closing, END):
            if tokens.next.text == "end" and (self.is_teyjus or tokens.peek().kind == END):
                tokens.take()
                tokens.accept(".")
                break
            start, statements = tokens.next.start, self._statement()
            if any(start < r.stop and r.start < tokens.previous.end for r in self._doubtful):
                statements = _doubted(statements, tokens.place(tokens.previous), _VERSIONED)
            found += statements
        tokens.expect(closing)
        return found

    def _statement(self) -> Sequence[Statement]:
        tokens, attributes = self.tokens, self._attributes()
        word = tokens.next.text if tokens.next.text in self._starters else ""
        if word in ("namespace", "constraint") or tokens.next.kind == "{":
            return self._block(word)
        if word in self._declarations:
            tokens.take()
            statements = self._declarations[word]()
        else:
            statements = [Rule(self.term(), attributes)]
        tokens.expect(".", "'.' at the end of the clause or declaration")
        if "external" in attributes:
            return [Block(statements, doubt="it is external: the host program defines it")]
        return (
            [Block(statements, doubt="it is compiled conditionally")]
            if "if" in attributes
            else statements
        )

    def _attributes(self) -> dict[str, str]:
        tokens, found = self.tokens, {}
        if "external" in self._starters and self.tokens.accept_word("external"):
            return {"external": ""}
        while tokens.accept(":"):
            if self.tokens.accept_word("index"):
                tokens.expect("(")
                while tokens.accept("integer") or self.tokens.accept_word("_"):
                    pass
                tokens.expect(")")
                tokens.accept("string")
            elif tokens.next.text in (*_WITH_TEXT, *_WITHOUT_TEXT):
                word = tokens.take().text
                found[word] = tokens.expect("string", "a string").text if word in _WITH_TEXT else ""
            else:
                raise tokens.unexpected("an attribute such as name, before or if")
        return found

    def _block(self, word: str) -> list[Statement]:
        tokens, names = self.tokens, list[Name]()
        if word:
            tokens.take()
        while word and tokens.next.kind != "{" and not (word == "namespace" and names):
            names.append(self.name("a name, or '{'"))
        opening = tokens.expect("{")
        self._depth += 1
        if self._depth > MAX_INCLUDE_DEPTH:
            raise InputError(
                f"blocks are nested over {MAX_INCLUDE_DEPTH} deep", tokens.place(opening)
            )
        body = self.statements("}")
        self._depth -= 1
        if word == "namespace" and names:
            return [Block(body, namespace=names[0].text)]
        ruled = (
            Untrusted(name, "constraint rules handle it") for name in names if name.text != "?-"
        )
        return [*ruled, Block(body)]

    def _names(self, description: str) -> list[Name]:
        names = [self.name(description)]
        while self.tokens.accept_word(","):
            names.append(self.name(description))
        return names

    def _header(self) -> list[Statement]:
        self.name("the name of the module")
        return []

    def _fixity(self) -> list[Statement]:
        self._names("an operator")
        self.tokens.expect("integer", "a precedence")
        return []

    def _includes(self) -> list[Statement]:
        tokens, keyword, found = self.tokens, self.tokens.previous.text, list[Statement]()
        while not found or self.tokens.accept_word(","):
            quoted = tokens.accept("string")
            name = Name(tokens.place(quoted), quoted.text[1:-1]) if quoted else self.name("a file")
            found.append(self._include(keyword, name))
        return found

    def _export(self) -> list[Statement]:
        """A type is a declaration. What is local in Teyjus, the signature tells."""
        is_new = self.tokens.previous.text == "local" and not self.is_teyjus
        names = self._names("the name of a constant")
        type_ = None if self.tokens.next.kind == "." else self.type()
        typed: list[Statement] = [Typing(name, type_) for name in names] if type_ else []
        return typed + [Untrusted(name, "it is local to a block") for name in names if is_new]

    def _kind(self) -> list[Statement]:
        is_optional = self.tokens.previous.text == "localkind"
        names, arity = self._names("the name of a type"), 0
        if is_optional and self.tokens.next.kind == ".":
            return []
        while True:
            while self.tokens.accept("("):
                pass
            if not self.tokens.accept_word("type"):
                raise self.tokens.unexpected("'type'")
            while self.tokens.accept(")"):
                pass
            if not self.tokens.accept_word("->"):
                return [Kind(name, arity) for name in names]
            arity += 1

    def _typing(self) -> list[Statement]:
        names, type_ = self._names("the name of a constant"), self.type()
        return [Typing(name, type_) for name in names]

    def _symbol(self) -> list[Statement]:
        names = self._names("the name of a constant")
        self.tokens.accept(":")
        type_ = self.type()
        if self.tokens.accept_word("="):
            self.tokens.expect("string", "a string")
        return [Typing(name, type_) for name in names]

    def _predicate(self) -> list[Statement]:
        name, parameters = self.name("the name of a predicate"), run(self.parameters())
        type_: Raw = Name(name.place, "prop")
        for _, domain in reversed(parameters):
            type_ = Function(domain.place, None, domain, type_)
        return [Typing(name, type_), Mode(name, [is_input for is_input, _ in parameters])]

    def _mode(self) -> list[Statement]:
        tokens = self.tokens
        tokens.expect("(")
        name, inputs = self.name("the name of a predicate"), []
        while tokens.next.text in ("i", "o"):
            inputs.append(tokens.take().text == "i")
        tokens.expect(")", "i, o or ')'")
        return [Mode(name, inputs)]

    def _abbreviation(self) -> list[Statement]:
        tokens, parameters = self.tokens, []
        is_enclosed = tokens.accept("(")
        name = self.name("the name of a type")
        while is_enclosed and not tokens.accept(")"):
            parameters.append(tokens.expect("name", "a type variable, or ')'").text)
        return [Abbreviation(name, parameters, self.type())]

    def _macro(self) -> list[Statement]:
        tokens, parameters = self.tokens, []
        is_enclosed = tokens.accept("(")
        if not (name := self.name("the name of a macro")).text.startswith("@"):
            raise InputError("the name of a macro starts with @", name.place)
        while tokens.next.kind == "name":
            parameters.append(tokens.take().text)
        if is_enclosed:
            tokens.expect(")")
        if not self.tokens.accept_word(":-"):
            raise tokens.unexpected("a parameter, or ':-'")
        return [Macro(name, parameters, self.term())]

    def _shorten(self) -> list[Statement]:
        """`a.b.{c, d.{e}}` shortens a.b.c to c, and a.b.d.e to e."""
        tokens, full_names, prefixes = self.tokens, {}, list[str]()
        while True:
            name = self.name("a name").text
            if not prefixes or (tokens.next.kind == "." and tokens.peek().kind == "{"):
                tokens.expect(".", "'.{'")
                tokens.expect("{")
                prefixes.append(name)
                continue
            full_names[name] = ".".join([*prefixes, name])
            while prefixes and tokens.accept("}"):
                prefixes.pop()
            if not prefixes:
                return [Shorten(full_names)]
            if not self.tokens.accept_word(","):
                raise tokens.unexpected("',' or '}'")

    def _constraint_rule(self) -> list[Statement]:
        """It only acts on what `declare_constraint` suspends, and that is never read."""
        tokens = self.tokens
        while tokens.next.kind not in ("|", "<=>", "."):
            if not tokens.accept("\\"):
                self.closed_term()
        if tokens.accept("|"):
            self.term()
        if tokens.accept("<=>"):
            self.closed_term()
        return []


def _doubted(statements: Sequence[Statement], place: Place, reason: str) -> list[Statement]:
    """A `shorten` stays outside of the block, as its scope would end there."""
    shortens = [statement for statement in statements if isinstance(statement, Shorten)]
    names = [Untrusted(Name(place, name), reason) for s in shortens for name in s.full_names]
    return [*names, *shortens, *names] if shortens else [Block(statements, doubt=reason)]
