"""From λProlog files to a program."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar, cast

from strictum.calculus.notation.raw import Raw
from strictum.calculus.syntax.embedding import negative
from strictum.calculus.syntax.types import Atom, Type, U, curry
from strictum.core.bindings import rename, unify
from strictum.core.errors import InputError, Source
from strictum.core.nodes import is_ground, variables
from strictum.core.recursion import reachable
from strictum.programs.languages.lambda_prolog import builtins
from strictum.programs.languages.lambda_prolog.expansion import Expansion, heads, names_in
from strictum.programs.languages.lambda_prolog.fragment import ANY, Fragment
from strictum.programs.languages.lambda_prolog.instances import WORDS, Instances
from strictum.programs.languages.lambda_prolog.loading import Loader
from strictum.programs.languages.lambda_prolog.scanner import (
    ELPI_OPERATORS,
    TEYJUS_OPERATORS,
    family_of,
)
from strictum.programs.languages.lambda_prolog.schemes import Schemes
from strictum.programs.languages.lambda_prolog.scoping import Declared, flatten, macros_of
from strictum.programs.languages.lambda_prolog.statements import Block, Rule, Shorten
from strictum.programs.languages.shared.data import (
    predicate_exclusion,
    simple_signature,
    spread,
    with_simple_body,
)
from strictum.programs.languages.shared.elaboration import Elaborator
from strictum.programs.languages.shared.outline import NotSimpleError, RawClaim, RawEqual, refusing
from strictum.programs.literals import NUMBER
from strictum.programs.model import (
    Applied,
    Assume,
    Claim,
    Fixity,
    Predicate,
    Program,
    Theorem,
    Unsupported,
    subgoals,
)
from strictum.programs.terms import mentioned

T = TypeVar("T")

_MOST_INSTANCES = 2000
_CONTESTED = "a goal whose type is open could meet hypotheses of"


def read_lambda_prolog(
    sources: Sequence[Source], is_teyjus: bool, folders: Sequence[Path] = ()
) -> Program:
    return _Reader(sources, is_teyjus, folders).program


class _Reader:
    def __init__(self, sources: Sequence[Source], is_teyjus: bool, folders: Sequence[Path]) -> None:
        loader = self._loader = Loader(is_teyjus, folders)
        blocks = list(map(loader.load, sources))
        self._macros = {macro.name.text: macro for macro in macros_of(Block(blocks))}
        self._reading = _reading(Schemes(flatten(blocks, loader.files, is_teyjus)), is_teyjus)
        # What is appended to a text must be read as it would be in a file of its own.
        is_one_text = len(loader.files) == 1 and not is_teyjus and "elpi:" not in sources[0].text
        is_one_text &= not any(isinstance(statement, Shorten) for statement in blocks[0].body)
        self._text = sources[0].text if is_one_text else None
        self.program = self._program()

    def _program(self) -> Program:
        schemes, instances = self._reading.fragment.schemes, self._reading.instances
        declared, predicates = schemes.declared, self._reading.predicates()
        places = {name: kind.name.place for name, kind in declared.kinds.items()}
        places |= {name: typings[0].name.place for name, typings in declared.typings.items()}
        omitted = schemes.faults | dict.fromkeys(predicates, "it is a predicate")
        atoms = [*dict.fromkeys(instances.atoms.values()), *([NUMBER] if instances.endless else [])]
        return Program(
            "elpi",
            simple_signature(atoms, instances.constants, instances.excluded, places, omitted),
            predicates,
            frozenset(instances.taken),
            text=self._text,
            fixities=_fixities(declared, self._loader),
            origins=instances.origins,
            kinds={name: kind.arity for name, kind in declared.kinds.items() if kind.arity},
            schemes={
                name: _with_variables(curry(scheme.domains, U, scheme.result))
                for name, scheme in schemes.constructors.items()
                if name in declared.typings and scheme.result and not is_ground(scheme[1:])
            },
            endless=[atom for atom in instances.endless if atom not in instances.excluded],
            warnings=[
                *(w for file in self._loader.files for w in file.warnings),
                *dict.fromkeys(schemes.warnings),
            ],
            read_otherwise=declared.differs and "{}: {}".format(*declared.differs),
            reader=self,
            is_teyjus=self._loader.is_teyjus,
        )

    def _read(self, source: Source, outline: Callable[[Raw], RawClaim]) -> Claim:
        raw = Expansion(self._macros, self._loader.is_teyjus).of(self._loader.term(source))
        with refusing(raw.place):
            self._reading.fragment.has_open_type = False
            claim = Elaborator(self._reading.fragment).claim(outline(raw), raw.place)
            is_open, instances = self._reading.fragment.has_open_type, self._reading.instances
            self.program = self._program()
            whole = Predicate("", None, clauses=[claim.body])
            if reason := predicate_exclusion(whole, instances.constants, instances.excluded):
                raise NotSimpleError(reason)
            if self._reading.contested_types(whole, is_open) - {self._reading.fragment.open_type}:
                raise NotSimpleError(f"{_CONTESTED} another type; write the type, as in (X : int)")
        return claim

    def goal(self, source: Source) -> Claim:
        return self._read(source, lambda raw: RawClaim(self._reading.fragment.goal(raw)))

    def claim(self, source: Source) -> Claim:
        return self._read(source, self._reading.fragment.claim)

    def term(self, source: Source) -> Claim:
        return self._read(source, lambda raw: RawClaim(RawEqual(raw, raw)))

    def instance(self, name: str, type_: Source) -> str:
        fragment, raw = self._reading.fragment, self._loader.type(type_)
        self.program.predicate(name)
        with refusing(raw.place):
            if name not in fragment.schemes.predicates:
                raise NotSimpleError(str(self.program.predicates[name].skipped))
            wanted = _with_variables(fragment.schemes.scheme(raw.place, raw, True).domains)
            if not unify(fragment.schemes.predicates[name].domains, wanted, {}):
                raise InputError(f"this is no instance of the type of {name}", raw.place)
            instance = fragment.predicate_at(name, wanted)
        self.program = self._program()
        return instance

    def theorems(self) -> dict[str, Theorem]:
        return {}


def _reading(schemes: Schemes, is_teyjus: bool) -> _Reading:
    """A clause holds at every type, so an open type may as well be the only one that matters."""
    found = (reading := _Reading(schemes, is_teyjus)).predicates()
    if len(types := reading.contested_types()) == 1:
        found = (reading := _Reading(schemes, is_teyjus, *types)).predicates()
    if len(reading.contested_types() | types) > 1:
        reason = Unsupported(f"{_CONTESTED} several types")
        for name in reading.doubtful:
            found[name].clauses = [replace(clause, body=reason) for clause in found[name].clauses]
    return reading


def _fixities(declared: Declared, loader: Loader) -> dict[str, Fixity]:
    table = (TEYJUS_OPERATORS if loader.is_teyjus else ELPI_OPERATORS) | loader.operators
    symbols = {t.text for file in loader.files for t in file.tokens if t.kind == "operator"}
    found = {
        name: table.get(name)
        or (family_of(name) if name in symbols and not loader.is_teyjus else None)
        for name in declared.typings
        if name in loader.operators
        or name not in ("<=", "is", "div", "mod")
        or not loader.is_teyjus
    }
    return {name: fixity for name, fixity in found.items() if fixity}


def _with_variables(types: T) -> T:
    """Each type variable as an unknown type of its name."""
    return cast("T", rename(types, {hole: Atom(hole.token) for hole in variables(types)}))


class _Reading:
    def __init__(self, schemes: Schemes, is_teyjus: bool, open_type: Type = ANY) -> None:
        self._schemes, self._declared = schemes, schemes.declared
        self._open: set[str] = set()
        self.doubtful: set[str] = set()
        self._found: dict[str, Predicate] = {}
        self._rules: dict[str, list[Rule]] = defaultdict(list)
        for rule in self._declared.rules:
            for head in heads(rule.term):
                self._rules[head.text].append(rule)
        self.instances = Instances(
            schemes, {*self._declared.typings, *self._declared.kinds, *self._rules}
        )
        self._built_in = {"true", "fail", "not"} if is_teyjus else builtins.PREDICATES
        self.fragment = Fragment(schemes, self.instances, set(self._rules), open_type=open_type)
        for name, kind in self._declared.kinds.items():
            if not kind.arity:
                self.instances.concrete(Atom(name))

    def predicates(self) -> dict[str, Predicate]:
        """Also those that goals have asked for since the last time."""
        schemes, found = self._schemes, self._found
        declared = (
            n
            for n in self._declared.typings
            if n in schemes.predicates or n in schemes.faulty_predicates
        )
        for name in dict.fromkeys([*declared, *self._rules]):
            if name not in found:
                scheme = schemes.predicates.get(name)
                types = _with_variables(scheme.domains) if scheme else ()
                found[name] = self._predicate(name, name, types)
        wanted = self.fragment.wanted
        while pending := [name for name in wanted if name not in found]:
            for name in pending:
                found[name] = self._predicate(name, *wanted[name])
        constants, excluded = self.instances.constants, self.instances.excluded
        spread(constants, excluded)
        for predicate in found.values() if excluded else ():
            predicate.clauses = [
                with_simple_body(c, constants, excluded) for c in predicate.clauses
            ]
            predicate.skipped = predicate_exclusion(predicate, constants, excluded)
        return dict(found)

    def contested_types(self, goal: Predicate | None = None, is_open: bool = False) -> set[Type]:
        """Those at which an assumed polymorphic predicate occurs, if a type was left open.

        λProlog forgets types, so a goal at an open type can meet a hypothesis at any of them.
        """
        origins, found = self.instances.origins, self._found | ({"": goal} if goal else {})
        assumed = {
            origins[name].name if name in origins else name for name in _assumed(found.values())
        }
        contested = [
            name for name, origin in origins.items() if origin.name in assumed and name in found
        ]
        rivals = {*assumed & {origins[name].name for name in contested}, *contested}
        self.doubtful = {
            name
            for name in (*self._open, *([""] if is_open else []))
            if not rivals.isdisjoint(reachable([name], lambda each: mentioned(found[each])))
        }
        types = {type_ for name in contested for type_ in self.instances.arguments[name]} - {ANY}
        return types if self.doubtful else set()

    def _fault(self, origin: str) -> str | None:
        schemes = self._schemes
        if reason := self._declared.untrusted.get(origin) or schemes.faulty_predicates.get(origin):
            return reason
        if origin in self._built_in or origin.startswith("std."):
            return "it is built in, and so has further clauses"
        if len(self.fragment.wanted) > _MOST_INSTANCES:
            return f"the program needs over {_MOST_INSTANCES:,} instances of polymorphic predicates"
        return None if origin in schemes.predicates else "it has no type declaration"

    def _predicate(self, name: str, origin: str, types: Sequence[Type]) -> Predicate:
        if built_in := self.fragment.built_ins.get(origin):
            self.instances.origins[name] = Applied(name, ())
            types = tuple(map(self.instances.concrete, types))
            return Predicate(name, None, types, built_in=built_in)
        rules, typings = self._rules.get(origin, []), self._declared.typings.get(origin)
        place = typings[0].name.place if typings else rules[0].term.place
        predicate = Predicate(name, place, clause_count=len(rules), skipped=self._fault(origin))
        if predicate.skipped:
            return predicate
        if (inputs := self._declared.inputs.get(origin)) is not None:
            predicate.inputs = tuple(
                at for at, is_input in enumerate(inputs[: len(types)]) if is_input
            )
        line = ""
        try:
            predicate.types = tuple(negative(self.instances.concrete(type_)) for type_ in types)
            for rule in {id(rule): rule for rule in rules}.values():
                line = f" (line {rule.term.place.line})"
                self._add_clauses(predicate, origin, types, rule)
        except NotSimpleError as reason:
            predicate.skipped = f"{reason}{line}"
        return predicate

    def _add_clauses(
        self, predicate: Predicate, origin: str, types: Sequence[Type], rule: Rule
    ) -> None:
        try:
            for outline in self.fragment.clauses(rule.term):
                if outline.head.predicate == origin:
                    typed = replace(outline, head=replace(outline.head, types=types))
                    name = f"clause {len(predicate.clauses) + 1}"
                    self.fragment.has_open_type = False
                    clause = Elaborator.whole_clause(self.fragment, typed, name, rule.term.place)
                    if self.fragment.has_open_type:
                        self._open.add(predicate.name)
                    label = rule.attributes.get("name", "").strip('"')
                    predicate.clauses.append(replace(clause, label=label))
        except InputError:
            if not is_ground(self._schemes.predicates[origin].domains):
                raise NotSimpleError("a clause only holds at some of its types") from None
            if overloaded := _overloaded(rule, self._declared):
                raise NotSimpleError(f"{overloaded} may be meant as the built-in one") from None
            raise


def _assumed(predicates: Iterable[Predicate]) -> Iterator[str]:
    goals = (
        goal for each in predicates for clause in each.clauses for goal in subgoals(clause.body)
    )
    return (goal.clause.head.predicate for goal in goals if isinstance(goal, Assume))


def _overloaded(rule: Rule, declared: Declared) -> str | None:
    """A declared name in the clause that also has a built-in type, and so may explain an error."""
    words = {WORDS.get(name, name) for name in names_in(rule.term)}
    return min(words & builtins.OVERLOADABLE & declared.typings.keys(), default=None)
