"""The pure fragment of λProlog: the names in its terms, and the outlines of its clauses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar, cast

from strictum.calculus.notation.raw import Lambda, Name, Raw, unapply
from strictum.calculus.syntax.terms import Const, Term
from strictum.calculus.syntax.types import Atom, Type, U, curry
from strictum.core.bindings import resolve, unify
from strictum.core.errors import InputError, require_arity
from strictum.core.nodes import blank, is_ground, variables
from strictum.programs.arithmetic import OPERATIONS, RELATIONS, BuiltIn, Expression, Operation
from strictum.programs.languages.lambda_prolog.expansion import connective, is_local
from strictum.programs.languages.lambda_prolog.instances import Instances, Use
from strictum.programs.languages.lambda_prolog.schemes import Schemes, fresh
from strictum.programs.languages.lambda_prolog.statements import Constant, Opaque
from strictum.programs.languages.shared.elaboration import Vocabulary
from strictum.programs.languages.shared.outline import (
    MAX_GOAL_NESTING,
    TOO_DEEP,
    Binding,
    NotSimpleError,
    RawAssume,
    RawCall,
    RawClaim,
    RawClause,
    RawEqual,
    RawGoal,
    RawJunction,
    RawNot,
    RawQuantifier,
)
from strictum.programs.model import Unsupported

T = TypeVar("T")

ANY = Atom("A")
_RELATIONS = {
    word: symbol
    for symbol, (_, _, primitive) in RELATIONS.items()
    for word in (symbol, primitive, f"i{symbol}", f"s{symbol}")
    if symbol != "is" or word == "is"
}


@dataclass
class Fragment(Vocabulary):
    """`wanted` has the instances of polymorphic predicates that clauses call, with their types.

    A name in `redefined` has clauses of the program's besides its built-in meaning. A type that
    nothing constrains becomes the `open_type`, and `has_open_type` notes that.
    """

    schemes: Schemes
    instances: Instances
    redefined: set[str]
    wanted: dict[str, tuple[str, tuple[Type, ...]]] = field(default_factory=dict)
    built_ins: dict[str, BuiltIn] = field(default_factory=dict)
    open_type: Type = ANY
    has_open_type: bool = False

    def annotation(self, raw: Raw) -> Type:
        return self.schemes.annotation(raw)

    def any_type(self) -> Type:
        self.has_open_type = True
        return self.open_type

    def concrete(self, value: T) -> T:
        return self.instances.concrete(value) if is_ground(value) else value

    def type_of(self, constant: Const) -> Type:
        if constant not in self.instances.constants:
            raise NotSimpleError(f"the constructor {constant.name} is not simple")
        return self.instances.constants[constant]

    def predicate_at(self, name: str, types: Sequence[Type]) -> str:
        if name in self.built_ins:
            if not set(types) <= {Atom(kind) for kind in self.schemes.infinite}:
                raise NotSimpleError("it compares terms that are neither integers nor strings")
            self.wanted.setdefault(
                instance := name + (" " if types[0] == Atom("string") else ""), (name, tuple(types))
            )
            return instance
        general, bindings = self.schemes.predicates[name].domains, dict[object, object]()
        unify(general, tuple(types), bindings)
        values = resolve(tuple(variables(general)), bindings)
        if values == tuple(Atom(variable.token) for variable in variables(general)):
            return name
        instance = self.instances.name(name, values, "predicate")
        self.wanted.setdefault(instance, (name, tuple(types)))
        return instance

    def global_name(self, raw: Raw) -> tuple[Term, Type] | None:
        schemes = self.schemes
        if isinstance(raw, Constant) and raw.type in schemes.infinite:
            self.instances.constants[Const(raw.text)] = self.concrete(Atom(raw.type))
            return Const(raw.text), Atom(raw.type)
        if not isinstance(raw, Name):
            raise NotSimpleError(
                f"it needs {raw.reason if isinstance(raw, Opaque) else 'literals'}"
            )
        if is_local(raw.text):
            return None
        name = schemes.aliases.get(raw.text, raw.text)
        if name in schemes.faults:
            raise NotSimpleError(f"it needs {name}, and {schemes.faults[name]}")
        if name not in schemes.constructors:
            raise NotSimpleError(_unavailable(name, name in schemes.predicates))
        _, domains, result = fresh(schemes.constructors[name])
        assert result is not None
        return cast("Term", Use(name, result)), curry(domains, U, result)

    def _connective(self, raw: Raw, depth: int) -> tuple[str | None, list[Raw]]:
        if depth > MAX_GOAL_NESTING:
            raise NotSimpleError(TOO_DEEP)
        name, operands = connective(raw)
        if name in self.redefined:
            raise NotSimpleError(f"it needs {name}, which the program gives further clauses")
        return name, operands

    def clauses(self, raw: Raw, depth: int = 0) -> Iterator[RawClause]:
        name, operands = self._connective(raw, depth)
        if name in (",", "&", "::", "[]"):
            for operand in operands:
                yield from self.clauses(operand, depth + 1)
        elif name in (":-", "=>"):
            head, body = operands if name == ":-" else operands[::-1]
            for clause in self.clauses(head, depth + 1):
                goals = [clause.body, self._body(body, depth + 1)]
                yield RawClause(clause.quantified, clause.head, RawJunction(True, goals))
        elif name == "pi":
            binding, inner = self._binding(*operands)
            for clause in self.clauses(inner, depth + 1):
                yield RawClause([binding, *clause.quantified], clause.head, clause.body)
        else:
            yield RawClause((), self._call(raw), RawJunction(True, ()))

    def _body(self, raw: Raw, depth: int) -> RawGoal:
        try:
            return self.goal(raw, depth)
        except NotSimpleError as reason:
            return Unsupported(str(reason))

    def claim(self, raw: Raw, depth: int = 0) -> RawClaim:
        """Like a clause, but any goal may stand for its head."""
        name, operands = self._connective(raw, depth)
        if name == "pi":
            binding, inner = self._binding(*operands)
            claim = self.claim(inner, depth + 1)
            return replace(claim, given=[binding, *claim.given])
        if name in (":-", "=>"):
            head, body = operands if name == ":-" else operands[::-1]
            claim = self.claim(head, depth + 1) if name == "=>" else RawClaim(self.goal(head))
            return replace(claim, premises=RawJunction(True, [self.goal(body), claim.premises]))
        return RawClaim(self.goal(raw))

    def _binding(self, raw: Raw) -> tuple[Binding, Raw]:
        if not isinstance(raw, Lambda):
            raise NotSimpleError("a quantifier is not followed by an abstraction")
        return (raw.name, self.annotation(raw.domain) if raw.domain else None), raw.body

    def goal(self, raw: Raw, depth: int = 0) -> RawGoal:
        name, operands = self._connective(raw, depth)
        if name in (",", "&", ";"):
            return RawJunction(name != ";", [self.goal(goal, depth + 1) for goal in operands])
        if name == "=":
            return RawEqual(*operands)
        if name == "=>":
            hypotheses = list(self.clauses(operands[0], depth + 1))
            goal = self.goal(operands[1], depth + 1 + len(hypotheses))
            for clause in hypotheses[::-1]:
                goal = RawAssume(clause, goal)
            return goal
        if name in ("pi", "sigma"):
            binding, inner = self._binding(*operands)
            return RawQuantifier(name == "pi", binding, self.goal(inner, depth + 1))
        head, operands = unapply(raw)
        word = head.text if isinstance(head, Name) and self._is_built_in(head.text) else ""
        if word == "not" and len(operands) == 1:
            return RawNot(self.goal(operands[0], depth + 1))
        if word in _RELATIONS and len(operands) == 2:
            return self._arithmetic(_RELATIONS[word], *operands)
        is_truth = isinstance(raw, Name) and raw.text in ("true", "fail", "false")
        if is_truth and isinstance(raw, Name) and raw.text not in self.redefined:
            return RawJunction(raw.text == "true", ())
        return self._call(raw)

    def _is_built_in(self, name: str) -> bool:
        return name not in self.redefined and name not in self.schemes.declared.typings

    def _arithmetic(self, relation: str, left: Raw, right: Raw) -> RawCall:
        """Only a plain comparison may be of strings."""
        operands: list[Raw] = []

        def expression(raw: Raw, depth: int) -> Expression:
            head, sides = unapply(raw)
            symbol = head.text if isinstance(head, Name) and self._is_built_in(head.text) else ""
            if symbol in OPERATIONS and len(sides) == 2 and depth < MAX_GOAL_NESTING:
                return Operation(symbol, *(expression(side, depth + 1) for side in sides))
            operands.append(raw)
            return len(operands) - 1

        depth = MAX_GOAL_NESTING if relation == "is" else 0  # Its left side is not evaluated.
        built_in = BuiltIn(relation, expression(left, depth), expression(right, 0))
        self.built_ins[name := built_in.name(self.redefined)] = built_in
        type_ = blank() if len(operands) == 2 and relation != "is" else Atom("int")
        return RawCall(name, [type_] * len(operands), operands, is_overloaded=True)

    def _call(self, raw: Raw) -> RawCall:
        (head, arguments), schemes = unapply(raw), self.schemes
        if isinstance(head, Opaque):
            raise NotSimpleError(f"it needs {head.reason}")
        if not isinstance(head, Name) or is_local(head.text):
            raise NotSimpleError("it uses a variable as a goal")
        name = head.text
        if name in schemes.faulty_predicates:
            raise NotSimpleError(f"it uses {name}, and {schemes.faulty_predicates[name]}")
        if name not in schemes.predicates:
            if name in schemes.declared.typings and name in schemes.constructors:
                raise InputError(f"{name} is not a predicate", raw.place)
            raise NotSimpleError(_unavailable(name, is_predicate=False))
        types = fresh(schemes.predicates[name]).domains
        require_arity(name, len(types), len(arguments), raw.place)
        return RawCall(name, types, arguments)


def _unavailable(name: str, is_predicate: bool) -> str:
    if name == "!":
        return "it needs cut"
    if is_predicate:
        return f"it passes the predicate {name} as an argument"
    return f"it needs {name}, which is built in or has no type declaration"
