"""Seeded programs with binders of three types, in either language. None is recursive.

Variables only stand in patterns, so the search of Twelf and of Elpi is complete for them.
"""

from itertools import count
from random import Random

# A type is the types of its arguments, and then its result.
TM, TY = ("tm",), ("ty",)
FUNCTION = (TM, "tm")
CONSTANTS = {
    "c": TM, "app": (TM, TM, "tm"), "lam": (FUNCTION, "tm"), "gen": ((TY, "tm"), "tm"),
    "ann": (TY, "tm"), "rec": ((FUNCTION, "tm"), "tm"),
    "b": TY, "arr": (TY, TY, "ty"), "all": ((TY, "ty"), "ty"),
}  # fmt: skip


def type_text(type_):
    *domains, result = type_
    return "".join(f"({type_text(domain)}) -> " for domain in domains) + result


class InTwelf:
    """A variable takes any of the bound ones, in any order."""

    kinds, declaration, proposition = "tm : type. ty : type.", "{} : {}.", "type"
    abstraction, forall, assume = "[{}] ", "({{{}:{}}} {})", "({} -> {})"
    clause, rule = "{name} : {head} <- {body}.", "({{{}:{}}} {} <- {})"
    fact, junctions, types = "y : {}.", (), (TM, TM, TY, FUNCTION)

    def __init__(self, seed):
        self.random, self._numbers = Random(seed), count()
        self.predicates = {}
        lines = [self.kinds]
        lines += (self.declaration.format(c, type_text(A)) for c, A in CONSTANTS.items())
        lines += [self.declaration.format("yes", f"tm -> {self.proposition}")]
        lines += [self.fact.format("yes c")]
        for name in ["p0", "p1", "p2", "p3"]:
            earlier = list(self.predicates)
            types = self.random.choices(self.types, k=self.random.randint(1, 2))
            self.predicates[name] = types
            lines.append(self.declaration.format(name, type_text((*types, self.proposition))))
            for at in range(self.random.randint(2, 3)):
                self.variables = {}
                head, body = self.atom([name], {}), self.goal(earlier, {}, 3)
                lines.append(self.clause.format(name=f"{name}_{at}", head=head, body=body))
        self.text = "\n".join(lines) + "\n"
        self.queries = [self.query() for _ in range(10)]

    def query(self):
        self.variables = {}
        return self.goal(list(self.predicates), {}, 2)

    def atom(self, names, scope):
        if not names:
            return "yes c"
        name = self.random.choice(names)
        return " ".join([name, *(f"({self.term(A, scope, 2)})" for A in self.predicates[name])])

    def goal(self, names, scope, depth):
        choice = self.random.random() if depth and names else 1
        if choice < 0.3:
            x, type_ = f"x{next(self._numbers)}", self.random.choice(self.types)
            inner = self.goal(names, scope | {x: type_}, depth - 1)
            return self.forall.format(x, type_text(type_), inner)
        if choice < 0.55:
            hypothesis = self.hypothesis(names, scope)
            return self.assume.format(hypothesis, self.goal(names, scope, depth - 1))
        if choice < 0.75 and self.junctions:
            sides = [self.goal(names, scope, depth - 1) for _ in range(2)]
            return f"({self.random.choice(self.junctions).join(sides)})"
        return self.atom(names, scope)

    def hypothesis(self, names, scope):
        at = self.random.randrange(len(names))
        first, *others = self.predicates[names[at]]
        if first == FUNCTION or self.random.random() < 0.6:
            return self.atom([names[at]], scope)
        own = f"Y{next(self._numbers)}"
        head = " ".join([names[at], own, *(f"({self.term(A, scope, 1)})" for A in others)])
        return self.rule.format(own, type_text(first), head, self.atom(names[:at], scope))

    def term(self, type_, scope, depth):
        *domains, result = type_
        binders = {f"x{next(self._numbers)}": domain for domain in domains}
        prefix, scope = "".join(map(self.abstraction.format, binders)), scope | binders
        if not depth or self.random.random() < 0.5:
            return prefix + self.flexible(result, scope)
        heads = [*scope.items(), *scope.items(), *CONSTANTS.items()]
        head, (*arguments, _) = self.random.choice([h for h in heads if h[1][-1] == result])
        return prefix + " ".join(
            [head, *(f"({self.term(A, scope, depth - 1)})" for A in arguments)]
        )

    def arguments(self, scope):
        return self.random.sample(list(scope), self.random.randint(0, min(len(scope), 2)))

    def flexible(self, result, scope):
        used = self.arguments(scope)
        type_ = (*map(scope.get, used), result)
        known = [name for name, its in self.variables.items() if its == type_]
        if known and self.random.random() < 0.4:
            return " ".join([self.random.choice(known), *used])
        self.variables[name := f"V{len(self.variables)}"] = type_
        return " ".join([name, *used])


class InElpi(InTwelf):
    """Elpi 1.16 errs under `pi` if a variable omits a bound one, is a function on its
    own, or stands under a λ in a hypothesis.
    """

    kinds, declaration, proposition = "kind tm, ty type.", "type {} {}.", "o"
    abstraction, forall, assume = "{}\\ ", "(pi {0}\\ {2})", "({} => {})"
    clause, rule = "{head} :- {body}.", "(pi {0}\\ {2} :- {3})"
    fact, junctions, types = "{}.", (", ", ", ", "; "), (TM, TM, TY)

    def arguments(self, scope):
        return list(scope)

    def hypothesis(self, names, scope):
        while "\\" in (found := super().hypothesis(names, scope)).removeprefix("(pi ")[8:]:
            pass
        return found
