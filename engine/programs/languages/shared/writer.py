"""Writing clauses: the names of variables, and terms. Each language supplies its syntax."""

from __future__ import annotations

import re
import unicodedata
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import chain, count
from typing import ClassVar, NamedTuple

from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Const, Flex, Term, spine, under_binders
from strictum.calculus.syntax.types import Arrow, Atom, Type
from strictum.core.nodes import parts
from strictum.core.recursion import Recursive, collect, run
from strictum.programs.model import (
    Applied,
    Assume,
    Call,
    Clause,
    Forall,
    Goal,
    Predicate,
    Program,
    conjuncts,
    subgoals,
)
from strictum.programs.terms import (
    arguments_of,
    leaves,
    names_of,
    split_binders,
    terms_of,
    unused_name,
)

WIDTH = 80


class Text(NamedTuple):
    """It `is_open` if an operator or a binder is at its top, which others may cut into."""

    text: str
    is_compound: bool = False
    is_open: bool = False

    @property
    def grouped(self) -> str:
        return f"({self.text})" if self.is_compound else self.text

    @property
    def as_operand(self) -> str:
        return f"({self.text})" if self.is_open else self.text


def in_words(name: str) -> str:
    """A name with each symbol spelled out, for a language that lacks the symbol."""

    def word(symbol: re.Match[str]) -> str:
        letter = unicodedata.normalize("NFKD", symbol[0])[0]
        if letter.isascii() and letter.isalnum():
            return letter
        full = unicodedata.name(symbol[0], "x").lower().removesuffix(" sign").split()[-1]
        return f"_{_WORDS.get(symbol[0], full.replace('-', '_'))}_"

    spelled = re.sub(r"[^A-Za-z0-9_']", word, re.sub(r"(?<=\w)-(?=\w)", "_", name.strip("%")))
    return re.sub("_+", "_", spelled).strip("_") or "c"


_WORDS = {
    "=": "eq", "<": "lt", ">": "gt", "-": "minus", "*": "star", "&": "and", "|": "bar", "!": "bang",
    "/": "slash", "\\": "backslash", "^": "hat", "`": "tick", "#": "hash", "?": "query", ".": "dot",
    " ": "",
}  # fmt: skip


class Writer(ABC):
    """`spelling` has the global names that are written differently in this language."""

    language: ClassVar[str]
    has_equality: ClassVar[bool]
    has_variable_wildcard: ClassVar[bool]  # In Elpi, `_` within an argument of a goal is none.

    def __init__(
        self,
        program: Program,
        signature: Signature,
        spelling: Mapping[str, str],
        keeps_fixities: bool,
    ) -> None:
        self.keeps_fixities = keeps_fixities
        self.program, self.signature, self.spelling = program, signature, spelling
        self.globals = {*program.names, *signature.names, *spelling.values()}
        self._local: dict[Term | str | None, str] = {}

    def name(self, name: str) -> str:
        return self.spelling.get(name, name)

    @staticmethod
    @abstractmethod
    def is_valid(name: str, is_predicate: bool) -> bool: ...

    @staticmethod
    @abstractmethod
    def repair(name: str) -> str:
        """A valid name that recalls an invalid one."""

    @abstractmethod
    def declarations(self, signature: Signature) -> Iterator[str]: ...

    @abstractmethod
    def declaration(self, predicate: Predicate) -> str: ...

    @abstractmethod
    def clauses(self, predicate: Predicate) -> Iterator[str]: ...

    @abstractmethod
    def goal(self, goal: Goal) -> Text: ...

    @abstractmethod
    def hypothesis(self, clause: Clause) -> Text: ...

    @abstractmethod
    def abstraction(self, variable: str, body: str) -> str: ...

    @staticmethod
    def written(program: Program, name: str) -> str:
        """The name that stands for this one in the text."""
        return name

    def checks(self, predicates: Sequence[Predicate]) -> Iterator[str]:
        """Declarations that have the target system verify the new predicates."""
        return iter(())

    def atomic_type(self, type_: Atom | Applied) -> Text:
        return Text(self.name(type_.name))

    def unused_variable(self, name: str) -> str:
        return name

    def application(self, name: str, arguments: Sequence[Text]) -> Text:
        """A global name with its arguments, where its fixity wants it."""
        fixity = self.program.fixities.get(name) if self.keeps_fixities else None
        words = [argument.grouped for argument in arguments]
        if fixity is None:
            return Text(" ".join([self.name(name), *words]), bool(arguments) or name[0] == "-")
        operands = 1 if fixity.kind in ("prefix", "postfix") else 2
        if len(words) < operands:
            return Text(" ".join([f"({name})", *words]), bool(arguments))
        inside = words[:operands]
        inside.insert(fixity.kind != "prefix", name)
        if words[operands:]:
            return Text(" ".join([f"({' '.join(inside)})", *words[operands:]]), is_compound=True)
        return Text(" ".join(inside), is_compound=True, is_open=True)

    def argument_types(self, predicate: Predicate) -> str:
        texts = ((self.type(A), isinstance(A, Arrow)) for A in predicate.types)
        return "".join(f"{text.grouped if is_arrow else text.text} -> " for text, is_arrow in texts)

    def type(self, type_: Type) -> Text:
        return run(self._type(type_))

    def _type(self, type_: Type) -> Recursive[Text]:
        if not isinstance(type_, Arrow):
            return self.atomic_type(type_)
        domain, codomain = (yield self._type(type_.domain)), (yield self._type(type_.codomain))
        left = domain.grouped if isinstance(type_.domain, Arrow) else domain.text
        return Text(f"{left} -> {codomain.text}", is_compound=True)

    def begin(self, clause: Clause, names: Mapping[str, str] | None = None) -> None:
        """Name the variables of a new clause, each after its type unless it has one of `names`."""
        variables = [v for term in terms_of(clause) for v in leaves(term) if isinstance(v, Flex)]
        self._uses = Counter(variable.name for variable in variables)
        hypotheses = [goal.clause for goal in subgoals(clause.body) if isinstance(goal, Assume)]
        self._quantified = {name: A for inner in hypotheses for name, A in inner.variables.items()}
        self._types = {**clause.variables, **self._quantified}
        self._local = {**(names or {})}  # type: ignore[dict-item]
        self._uses.update(dict.fromkeys(names or (), 2))
        self._depth = 0  # The binders and parameters around the place at hand.
        arguments = (M for M in terms_of(clause.body) if not isinstance(M, Flex))
        self._nested = set() if self.has_variable_wildcard else set(names_of(arguments))
        self._nested.update(names_of(M for inner in hypotheses for M in terms_of(inner)))
        self._stems = Counter(self._stem(name) for name, uses in self._uses.items() if uses > 1)

    def name_all(self, variables: Collection[str]) -> None:
        """These get names after their types alone, even if they occur only once."""
        self._stems = Counter(map(self._stem, variables))
        self._uses.update(dict.fromkeys(variables, 2))

    def _stem(self, variable: str | None) -> str:
        type_ = self._types.get(variable or "")
        initial = type_.name.strip("% ")[:1].upper() if isinstance(type_, Atom) else "F"
        return initial if type_ and "A" <= initial <= "Z" and initial != "O" else "X"

    def _unused(self, candidates: Iterator[str]) -> str:
        taken = set(self._local.values())
        return next(name for name in candidates if name not in taken and name not in self.globals)

    def bind(self, variable: Term) -> str:
        numbered = (f"x{number}" for number in count(len(self._local)))
        self._local[variable] = self._unused(chain("xyzwv", numbered))
        self._depth += 1
        return self._local[variable]

    def unbind(self, variable: Term) -> None:
        self._depth -= 1
        del self._local[variable]

    def variable(self, name: str | None) -> str:
        if name not in self._local:
            stem = self._stem(name)
            plain = [stem] if self._stems[stem] == (self._uses[name] > 1) else []
            self._local[name] = self._unused(
                chain(plain, (f"{stem}{number}" for number in count(1)))
            )
        return self._local[name]

    def term(self, term: Term) -> Text:
        return run(self._term(term))

    def _term(self, term: Term) -> Recursive[Text]:
        binders, body = split_binders(term)
        head, arguments = spine(body)
        if isinstance(head, Flex):
            arguments = arguments_of(head)
            # λy. F x y is written F x, which is also the form that Elpi 1.16 unifies rightly.
            while binders[-1:] == arguments[-1:] != [] and binders[-1] not in parts(
                (*arguments[:-1],)
            ):
                binders, arguments = binders[:-1], arguments[:-1]
        elif isinstance(head, Const):
            arguments = arguments[self.program.implicit.get(head.name, 0) :]
        names = list(map(self.bind, binders))
        texts = yield from collect(map(self._term, arguments))
        if isinstance(head, Const):
            text = self.application(head.name, texts)
        else:
            first = self._head(head, is_bare=not (self._depth or texts))
            text = Text(" ".join([first, *(argument.grouped for argument in texts)]), bool(texts))
        for variable, name in zip(binders[::-1], names[::-1], strict=True):
            self.unbind(variable)
            text = Text(self.abstraction(name, text.text), is_compound=True, is_open=True)
        return text

    def _head(self, head: Term, is_bare: bool) -> str:
        if not isinstance(head, Flex):
            return self._local[head]
        if self._uses[head.name] > 1 or head.name in self._quantified:
            return self.variable(head.name)
        # Under a binder, _ would be allowed to use the bound variable.
        return (
            "_"
            if is_bare and head.name not in self._nested
            else self.unused_variable(self.variable(head.name))
        )

    def call(self, predicate: str, arguments: Sequence[Term]) -> Text:
        """That a term is of a family is written as its type."""
        if predicate in self.program.typing:
            predicate, arguments = self.program.typing[predicate], arguments[1:]
        explicit = arguments[self.program.implicit.get(predicate, 0) :]
        return self.application(predicate, list(map(self.term, explicit)))

    def shown(self, goal: Goal) -> list[Goal]:
        """Its conjuncts, but for those that only say what type a term has."""

        def is_typing(goal: Goal) -> bool:
            while isinstance(goal, Forall | Assume):
                goal = goal.goal
            return isinstance(goal, Call) and goal.predicate in self.program.typing

        return [part for part in conjuncts(goal) if not is_typing(part)]

    def is_type(self, hypothesis: Clause) -> bool:
        """Whether it only gives the type of the parameter before it."""
        name = hypothesis.head.predicate
        return self.language == "twelf" and name in self.signature.atoms

    def quantified(self, clause: Clause) -> list[tuple[str, Type]]:
        """Name the variables of a hypothesis."""
        used = {name: type_ for name, type_ in clause.variables.items() if self._uses[name]}
        return [(self.variable(name), A) for name, A in used.items()]


def clause_names(
    predicate: str, clauses: Sequence[Clause], spell: Callable[[str], str], taken: set[str]
) -> list[str]:
    """Names after the constructors at the top of each head. They are added to `taken`."""
    stems = []
    for clause in clauses:
        heads = (spine(under_binders(argument))[0] for argument in clause.head.arguments)
        stems.append("_".join([predicate, *(spell(h.name) for h in heads if isinstance(h, Const))]))
    totals, seen, names = Counter([predicate, *stems]), Counter[str](), []
    for stem in stems:
        seen[stem] += 1
        names.append(unused_name(stem if totals[stem] == 1 else f"{stem}_{seen[stem]}", taken))
        taken.add(names[-1])
    return names
