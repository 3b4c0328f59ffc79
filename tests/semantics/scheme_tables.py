"""Random tables with dots, and random closures. As a program, this compares some seeds."""

from collections import defaultdict

import nominal
import schemes
from nominal_tables import (
    WRITTEN,
    Comparison,
    Holes,
    PatternComparison,
    built,
    instance,
    long_run,
    random_table,
    random_term,
)

from strictum import unless
from strictum.semantics import HOLE, anywhere, within

CONTEXT, NOTHING = ("?", "Γ"), ("tuple",)


class DottedRule:
    """It takes a sequence apart. `known` has its metavariables, by the indices they vary with."""

    def __init__(self, random, judgment):
        self.random, self.known = random, defaultdict(list)
        self.indices = random.choice(["ᵢ", "ᵢ", "ᵢⱼ"])
        self.binds = self.indices == "ᵢ" and random.random() < 0.25
        items = [("dots", index, self.item(index)) for index in self.indices]
        if random.random() < 0.4:
            items.insert(random.randrange(len(items) + 1), self.new(""))
        self.parts = {indices: names[:] for indices, names in self.known.items()}
        premises = [self.premise(judgment) for _ in range(random.choice([0, 1, 1, 2, 2, 3]))]
        given = ("tuple", CONTEXT, ("seq", *items))
        self.rule = nominal.Rule(
            given, premises, self.sequence(), {"xᵢ": "v"} if self.binds else {}
        )

    def new(self, indices):
        self.known[indices].append(f"A{sum(map(len, self.known.values()))}{indices}")
        return ("?", self.known[indices][-1])

    def old(self, index):
        return ("?", self.random.choice(self.known[index])) if self.known[index] else ("c",)

    def item(self, index):
        luck = self.random.random()
        if self.binds:
            return ("lam", ("?", "xᵢ"), self.new(index))
        if luck < 0.15 and index == "ᵢ" and not self.known["ᵢₖ"]:
            return ("app", self.new("ᵢ"), ("seq", ("dots", "ₖ", self.new("ᵢₖ"))))
        return ("app", self.new(index), self.new(index)) if luck < 0.5 else self.new(index)

    def term(self, index):
        """One that varies with the index."""
        random, luck = self.random, self.random.random()
        if luck < 0.3 and index == "ᵢ" and self.known["ᵢₖ"]:
            return ("seq", ("dots", "ₖ", ("app", self.old("ᵢ"), self.old("ᵢₖ"))))
        if luck < 0.15 and not self.binds:
            other = random.choice(self.indices)
            return ("app", self.old(index), ("seq", ("dots", other, self.old(other))))
        if luck < 0.5:
            return ("app", self.old(index), self.old(random.choice([index, ""])))
        return self.old(index)

    def sequence(self, tag="seq"):
        items = []
        for index in self.random.choices([*self.indices * 3, ""], k=self.random.choice([1, 1, 2])):
            item = ("dots", index, self.term(index)) if index else self.old("")
            items.append(
                ("dots", index, ("lam", ("?", "xᵢ"), item[2])) if index and self.binds else item
            )
        return (tag, *items)

    def context(self, index):
        if self.binds:
            return ("entry", CONTEXT, ("?", "xᵢ"), self.old(index))
        entry = ("entry", ("empty",), self.old(index), self.old(index))
        return self.random.choice([CONTEXT, CONTEXT, ("join", CONTEXT, ("dots", index, entry))])

    def premise(self, judgment):
        random, index = self.random, self.random.choice(self.indices)
        kinds = ["itself", "neq", "eq", "lookup", *["each", "each", "unless each"] * bool(judgment)]
        if not self.binds:
            kinds += ["member", "distinct", "zip", *["whole", "unless"] * bool(judgment)]
        asked = random.randrange(judgment or 1)
        match kind := random.choice(kinds):
            case "distinct":
                return (kind, self.sequence("tuple"), NOTHING)
            case "zip":
                return ("eq", self.sequence(), ("seq", ("dots", index, self.new(index))))
            case "whole":
                given = ("tuple", self.context(index), self.sequence())
                return (asked, given, ("seq", ("dots", index, self.new(index))))
            case "unless":
                return ((kind, asked), ("tuple", CONTEXT, self.sequence()), NOTHING)
            case "itself":
                given = ("tuple", self.context(index), ("?", random.choice(self.parts[index])))
                each = (judgment, given, self.new(index))
            case "each":
                each = (asked, ("tuple", self.context(index), self.term(index)), self.new(index))
            case "unless each":
                each = (("unless", asked), ("tuple", CONTEXT, self.term(index)), NOTHING)
            case "neq":
                each = (kind, ("tuple", self.term(index), self.term(index)), NOTHING)
            case "eq":
                each = (kind, self.term(index), self.new(index))
            case "lookup":
                each = (kind, self.context(index), ("tuple", self.old(index), self.new(index)))
            case "member":
                each = (kind, self.sequence("tuple"), self.old(index))
        return ("dots", index, each)


class Values(dict):
    """Random terms for metavariables. They are small, so that they are often equal."""

    def __init__(self, random):
        self.random = random

    def __missing__(self, name):
        if name.startswith("x"):
            return self.setdefault(name, self.random.choice(WRITTEN[:3]))
        return self.setdefault(name, random_term(self.random, self.random.choice([0, 0, 0, 1])))


def sequence_like(random, rule):
    lengths = {
        "ᵢ": random.randrange(4),
        "ⱼ": random.randrange(3),
        "ₖ": random.choices(range(3), k=3),
    }
    return nominal.filled(schemes.instance(rule, lengths).input[2], Values(random))


class DotsComparison(Comparison):
    def tables(self):
        random, table = self.random, []
        for at in range(random.randint(1, 2)):
            leaf = ("tuple", CONTEXT, ("?", "M0")), [], random.choice([("?", "M0"), ("c",)]), {}
            dotted = [DottedRule(random, at).rule for _ in range(random.randint(1, 2))]
            table.append([*[nominal.Rule(*leaf)] * (random.random() < 0.7), *dotted])
        return table, self.versions_of(table)

    def likely_input(self):
        return sequence_like(self.random, self.table[-1][-1])


M, N, OTHER, HERE = ("?", "M"), ("?", "N"), ("?", "M0"), ("?", "hole")
BEFORE, AFTER = ("dots", "ᵢ", ("?", "Aᵢ")), ("dots", "ⱼ", ("?", "Aⱼ"))
FRAMES = [  # Each has the variables that it binds, and a term that must take no step, if any.
    (("app", HERE, OTHER), {}, None),
    (("app", OTHER, HERE), {}, OTHER),
    (("lam", ("?", "x"), HERE), {"x": "v"}, None),
    (("let", ("?", "p"), OTHER, HERE), {"p": "pattern"}, None),
    (("letrec", ("?", "p"), HERE), {"p": "pattern"}, None),
    (("seq", BEFORE, HERE, AFTER), {}, None),
    (("seq", BEFORE, HERE, AFTER), {}, BEFORE),
]


class ClosureComparison(PatternComparison):
    """Of a random table: in some frames, or anywhere."""

    def tables(self):
        random = self.random
        table = random_table(random)
        self.last, bases = len(table) - 1, self.versions_of(table)
        if random.random() < 0.5:
            return [*table, nominal.anywhere(self.last)], list(map(anywhere, bases))
        frames = random.sample(FRAMES, 4)
        here = nominal.Rule(("tuple", CONTEXT, M), [(self.last, ("tuple", CONTEXT, M), N)], N, {})
        rules = [here, *(self.congruence(*frame) for frame in frames)]
        return [*table, rules], [within(j, *(self.frame(j, *f) for f in frames)) for j in bases]

    def congruence(self, pattern, bound, stuck):
        def around(term, tree=pattern):
            parts = (around(term, part) if type(part) is tuple else part for part in tree)
            return term if tree == HERE else tuple(parts)

        premises = [(self.last + 1, ("tuple", CONTEXT, M), N)]
        if stuck:
            term = stuck[2] if stuck == BEFORE else stuck
            premise = (("unless", self.last), ("tuple", ("empty",), term), NOTHING)
            premises.append(("dots", "ᵢ", premise) if stuck == BEFORE else premise)
        return nominal.Rule(("tuple", CONTEXT, around(M)), premises, around(N), bound)

    def frame(self, judgment, pattern, _, stuck):
        holes = Holes(hole=HOLE)
        if not stuck:
            return built(pattern, holes)
        term = built(stuck[2] if stuck == BEFORE else stuck, holes)
        premise = unless(judgment(built(("empty",)), term, holes["_"]))
        return built(pattern, holes), premise, *[...] * (stuck == BEFORE)

    def likely_input(self):
        random = self.random

        def leaf():
            redex = instance(random, random.choice(self.table[self.last]).input[2])
            return random.choice([redex, redex, ("seq", ("c",), redex), ("c",), WRITTEN[0]])

        return random_term(random, random.randrange(3), leaf)


if __name__ == "__main__":
    long_run([DotsComparison, DotsComparison, ClosureComparison])
