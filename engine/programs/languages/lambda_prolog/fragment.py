"""The pure, monomorphic fragment of λProlog: its types, and the outlines of its clauses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from strictum.core.errors import InputError, require_arity, suggestion
from strictum.core.nodes import Hole, Node, is_ground
from strictum.core.recursion import Recursive, run
from strictum.notation.raw import Apply, Ascription, Function, Lambda, Name, Raw, unapply
from strictum.programs.languages.lambda_prolog.parser import Declared
from strictum.programs.languages.shared.elaboration import Vocabulary
from strictum.programs.languages.shared.outline import (
    MAX_GOAL_NESTING,
    TOO_DEEP,
    Binding,
    NotSimpleError,
    RawAssume,
    RawCall,
    RawClause,
    RawEqual,
    RawGoal,
    RawJunction,
    RawQuantifier,
)
from strictum.programs.terms import rebuilt, type_name, unused_name
from strictum.syntax.terms import Const, Term
from strictum.syntax.types import Arrow, Atom, Type, U, curry

_BUILT_IN_TYPES = frozenset(
    """
    o prop int float real string bool option pair in_stream out_stream loc any variadic ctype
    """.split()
)


class ListOf(Node):
    """list A, while A is being inferred."""

    element: Type


class ListConstructor(Node):
    is_cons: bool
    element: Type


def is_variable_name(name: str) -> bool:
    return name[0] == "_" or name[0].isupper()


@dataclass
class Fragment(Vocabulary):
    """Each type at which lists are used becomes a data type with two constructors."""

    declared: Declared
    predicates: dict[str, Sequence[Type] | str] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    lists: dict[Type, tuple[Atom, Const, Const]] = field(default_factory=dict)
    list_constants: dict[Const, Type] = field(default_factory=dict)

    def annotation(self, raw: Raw) -> Type:
        return self.require_simple(run(self._type(raw, ())))

    def _type(self, raw: Any, unfolding: tuple[str, ...]) -> Recursive[Any]:
        if isinstance(raw, Function):
            domain = yield self._type(raw.domain, unfolding)
            return Arrow(domain, U, (yield self._type(raw.body, unfolding)))
        head, arguments = unapply(raw)
        name, place = getattr(head, "text", "->"), head.place
        if name in self.atoms and not arguments:
            return self.atoms[name]
        if name == "list" and len(arguments) == 1:
            return ListOf((yield self._type(arguments[0], unfolding)))
        if name in self.declared.abbreviations and name not in unfolding:
            _, meaning = self.declared.abbreviations[name]
            return (yield self._type(meaning, (*unfolding, name)))
        if is_variable_name(name) or arguments:
            raise NotSimpleError("it needs polymorphism")
        if name in _BUILT_IN_TYPES or "." in name:
            raise NotSimpleError(f"it needs the built-in type {name}")
        raise InputError(f"unknown type {name}{suggestion(name, self.atoms)}", place)

    def concrete(self, value: Any) -> Any:
        return rebuilt(value, self._named_list) if is_ground(value) else value

    def _named_list(self, node: Any) -> Any:
        if not isinstance(node, ListOf | ListConstructor):
            return node
        element = node.element
        if element not in self.lists:
            taken = self.declared.names | self.declared.kinds.keys()
            names = [
                unused_name(f"{stem}_{type_name(element)}", taken)
                for stem in ("list", "nil", "cons")
            ]
            self.declared.names.update(names)
            atom, nil, cons = self.lists[element] = Atom(names[0]), Const(names[1]), Const(names[2])
            self.list_constants |= {nil: atom, cons: curry([element, atom], U, atom)}
        atom, nil, cons = self.lists[element]
        return atom if isinstance(node, ListOf) else cons if node.is_cons else nil

    def type_of(self, constant: Any) -> Type:
        return self.list_constants.get(constant) or self.concrete(self.constants[constant])

    def global_name(self, raw: Any) -> tuple[Term, Any] | None:
        name = raw.text
        if (constant := Const(name)) in self.constants:
            return constant, self.require_simple(self.constants[constant])
        if name in ("[]", "nil", "::", "cons"):
            element: Any = Hole()
            is_cons, result = name in ("::", "cons"), ListOf(element)
            type_ = curry([element, result], U, result) if is_cons else result  # type: ignore[arg-type,list-item]
            return ListConstructor(is_cons, element), type_  # type: ignore[return-value]
        if is_variable_name(name):
            return None
        raise NotSimpleError(self.skipped.get(name) or _unavailable(name, name in self.predicates))

    def clauses(self, raw: Raw, bound: frozenset[str], depth: int) -> Iterator[RawClause]:
        if depth > MAX_GOAL_NESTING:
            raise NotSimpleError(TOO_DEEP)
        name, operands = connective(raw)
        if name in (",", "&", "::", "[]"):
            for operand in operands:
                yield from self.clauses(operand, bound, depth + 1)
        elif name in (":-", "=>"):
            head, body = operands if name == ":-" else operands[::-1]
            goal = self._goal(body, bound, depth + 1)
            for clause in self.clauses(head, bound, depth + 1):
                if {name for name, _ in clause.quantified} & _names_in(body):
                    raise NotSimpleError("a variable bound in a head hides one of its body")
                yield RawClause(
                    clause.quantified, clause.head, RawJunction(True, [clause.body, goal])
                )
        elif name == "pi":
            bindings, inner = self._bindings(operands)
            for clause in self.clauses(inner, bound.union(x for x, _ in bindings), depth + 1):
                yield RawClause([*bindings, *clause.quantified], clause.head, clause.body)
        else:
            yield RawClause((), self._call(raw, bound), RawJunction(True, ()))

    def _bindings(self, operands: list[Raw]) -> tuple[list[Binding], Raw]:
        """`pi x y\\ G` is read as pi applied to x and to an abstraction."""
        *names, last = operands
        if not (isinstance(last, Lambda) and all(isinstance(name, Name) for name in names)):
            raise NotSimpleError("a quantifier is not followed by an abstraction")
        domain = self.annotation(last.domain) if last.domain else None
        return [*((x.text, None) for x in names), (last.name, domain)], last.body  # type: ignore[attr-defined]

    def _goal(self, raw: Raw, bound: frozenset[str], depth: int) -> RawGoal:
        if depth > MAX_GOAL_NESTING:
            raise NotSimpleError(TOO_DEEP)
        name, operands = connective(raw)
        if name in (",", "&", ";"):
            return RawJunction(name != ";", [self._goal(g, bound, depth + 1) for g in operands])
        if name == "=":
            return RawEqual(*operands)
        if name == "=>":
            hypotheses = list(self.clauses(operands[0], bound, depth + 1))
            goal = self._goal(operands[1], bound, depth + 1 + len(hypotheses))
            for clause in hypotheses[::-1]:
                goal = RawAssume(clause, goal)
            return goal
        if name in ("pi", "sigma"):
            bindings, inner = self._bindings(operands)
            goal = self._goal(inner, bound.union(x for x, _ in bindings), depth + len(bindings))
            for binding in reversed(bindings):
                goal = RawQuantifier(name == "pi", binding, goal)
            return goal
        if (
            isinstance(raw, Name)
            and raw.text in ("true", "fail", "false")
            and raw.text not in self.predicates
        ):
            return RawJunction(raw.text == "true", ())
        return self._call(raw, bound)

    def _call(self, raw: Raw, bound: frozenset[str]) -> RawCall:
        head, arguments = unapply(raw)
        if not isinstance(head, Name) or is_variable_name(head.text) or head.text in bound:
            raise NotSimpleError("it uses a variable as a goal")
        name, place = head.text, raw.place
        if Const(name) in self.constants and name not in self.predicates and name != "not":
            raise InputError(f"{name} is not a predicate", place)
        types = self.predicates.get(name)
        if types is None:
            raise NotSimpleError(_unavailable(name, is_predicate=False))
        if isinstance(types, str):
            raise NotSimpleError(f"it uses {name}, and {types}")
        require_arity(name, len(types), len(arguments), place)
        return RawCall(name, types, arguments)


def _unavailable(name: str, is_predicate: bool) -> str:
    if name == "!":
        return "it needs cut"
    if is_predicate:
        return f"it passes the predicate {name} as an argument"
    return f"it needs {name}, which is built in or has no type declaration"


def connective(raw: Raw) -> tuple[str | None, list[Raw]]:
    """The connective at the top, if any, and its operands; a chain of `,` or `;` is one list."""
    head, operands = unapply(raw)
    name = head.text if isinstance(head, Name) else None
    if name in (",", "&", ";", "::") and len(operands) == 2:
        while True:
            inner, more = unapply(operands[-1])
            if not (isinstance(inner, Name) and inner.text == name and len(more) == 2):
                return name, operands
            operands[-1:] = more
    arities = {":-": 2, "=>": 2, "=": 2, "[]": 0}
    fits = arities.get(name or "") == len(operands) or (name in ("pi", "sigma") and operands)
    return (name if fits else None), operands


def _names_in(raw: Raw) -> set[str]:
    names, pending = set(), [raw]
    while pending:
        match pending.pop():
            case Name(text=text):
                names.add(text)
            case Apply(function=function, argument=argument):
                pending += (function, argument)
            case Lambda(body=inner) | Ascription(term=inner):
                pending.append(inner)
    return names
