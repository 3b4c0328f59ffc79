"""Seeded λProlog programs that mostly can be negated.

They have three sorts, of which `k` has no terms but parameters; parameters of function type; a
polymorphic predicate; outputs, equations and `not`. A predicate only calls earlier ones.
"""

from itertools import count
from random import Random

TM, TY, K = ("tm",), ("ty",), ("k",)
FUNCTION = (TM, "tm")
CONSTANTS = {
    "c": TM, "f": (TM, TM, "tm"), "lam": (FUNCTION, "tm"), "mu": ((K, "tm"), "tm"),
    "to": (K, TM, "tm"), "ann": (TY, "tm"), "b": TY, "l": (TY, "ty"),
}  # fmt: skip
HEADER = """kind tm, ty, k type.
type c tm.  type f tm -> tm -> tm.  type lam (tm -> tm) -> tm.  type mu (k -> tm) -> tm.
type to k -> tm -> tm.  type ann ty -> tm.  type b ty.  type l ty -> ty.
type note tm -> A -> o.  type part tm -> tm -> o.
part (f X _) X.  part (f _ X) X.  part (lam F) (F c).
"""
ARGUMENTS = {"p0": [TM], "p1": [TM, TY], "p2": [TM, TM], "p": [TM]}


class Program:
    def __init__(self, seed):
        self.random, self._numbers = Random(seed), count()
        lines = [HEADER]
        for at, (name, types) in enumerate(ARGUMENTS.items()):
            self.earlier = list(ARGUMENTS)[:at]
            lines.append(f"type {name} {''.join(f'{A[0]} -> ' for A in types)}o.")
            for _ in range(self.random.randint(1, 3)):
                self.known = {}
                head = self.atom(name, {}, is_head=True)
                goals = [self.goal({}, 2) for _ in range(self.random.randint(0, 2) * bool(at))]
                lines.append(head + " :- " * bool(goals) + ", ".join(goals) + ".")
        self.text = "\n".join(lines) + "\n"

    def atom(self, name, scope, is_head=False):
        terms = (self.term(A, scope, 1 + is_head, is_head) for A in ARGUMENTS[name])
        return " ".join([name, *(f"({M})" for M in terms)])

    def goal(self, scope, depth):
        choice = self.random.randrange(10) if depth else 9
        if choice < 4:
            x, type_ = f"x{next(self._numbers)}", self.random.choice([TM, TM, K, FUNCTION])
            inner = scope | {x: type_}
            about = {TM: x, K: f"to {x} c", FUNCTION: f"{x} ({self.term(TM, scope, 0)})"}[type_]
            name, other = self.random.choice(self.earlier), self.term(TM, inner, 1)
            rest = "".join(f" ({self.term(A, inner, 1)})" for A in ARGUMENTS[name][1:])
            if choice == 0:
                return f"(pi {x}\\ note ({about}) c => note ({other}) Y{next(self._numbers)}_)"
            return f"(pi {x}\\ {name} ({about}){rest} => {self.goal(inner, depth - 1)})"
        if choice == 4:
            return f"not ({self.goal(scope, depth - 1)})"
        if choice == 5:
            return f"({self.term(TM, scope, 1)}) = ({self.term(TM, scope, 1)})"
        if choice == 6 and not scope:
            whole, output = self.term(TM, scope, 0), f"W{next(self._numbers)}"
            return f"(sigma {output}\\ part ({whole}) {output}, p0 {output})"
        return self.atom(self.random.choice(self.earlier), scope)

    def term(self, type_, scope, depth, is_head=False):
        *domains, result = type_
        binders = {f"x{next(self._numbers)}": domain for domain in domains}
        prefix, scope = "".join(f"{x}\\ " for x in binders), scope | binders
        if is_head and (not depth or result == "k" or self.random.random() < 0.4):
            used = [x for x in scope if self.random.random() < 0.7]
            self.known[name := f"V{len(self.known)}"] = (*map(scope.get, used), result)
            return prefix + " ".join([name, *used])
        heads = [*scope.items(), *CONSTANTS.items(), *[*self.known.items()] * 4 * (not is_head)]
        has_k = K in scope.values() or is_head or K in self.known.values()
        heads = [(h, A) for h, A in heads if A[-1] == result and (has_k or K not in A)]
        plain = [(h, A) for h, A in heads if len(A) == 1 or (h in self.known and depth >= 0)]
        head, (*arguments, _) = self.random.choice(heads if depth > 0 else plain)
        terms = (f"({self.term(A, scope, depth - 1, is_head)})" for A in arguments)
        return prefix + " ".join([head, *terms])
