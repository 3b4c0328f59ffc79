"""Random tables with binders, both for the plain interpreter and for Strictum.

A judgment takes a context and a term to a term. It asks earlier judgments, and itself only on a
part of its input, so the interpreter ends. As a program, this compares the tables of some seeds.
"""

import signal
import sys
import warnings
from collections import Counter
from contextlib import suppress
from itertools import islice
from random import Random

import nominal
from kanren import eq, reify, run, var
from kanren.constraints import neq

import strictum
from strictum import Budget, Condition, Judgment, Node, Rule, metas, unless
from strictum.core.nodes import parts, variables
from strictum.falsification.conclusions import Conclusion
from strictum.relational.language.constraints import TooLittleKnownError
from strictum.semantics import (
    EMPTY,
    bind,
    distinct,
    free,
    join,
    lookup,
    member,
    not_free,
    substitute,
)


class Tm(Node): ...


class C(Tm, notation="c"): ...


class V(Tm, variable=True, notation="{}"):
    name: str


class T(Tm, variable=True, notation="'{}"):
    name: str


class App(Tm, notation="({} {})"):
    function: Tm
    argument: Tm


class Lam(Tm, notation="λ{}. {}", binds={"x": "body"}):
    x: V
    body: Tm


class All(Tm, notation="∀{}. {}", binds={"x": "body"}):
    x: T
    body: Tm


class Fn(Tm, notation="fn({}). {}", binds={"xs": "body"}):
    xs: tuple[V, ...]
    body: Tm


class Rec(Tm, notation="rec {} = {} in {} with {}", binds={"x": ("value", "body")}):
    x: V
    value: Tm
    body: Tm
    outside: Tm


class Pat(Node): ...


class PVar(Pat, notation="({}:{})"):
    x: V
    annotation: Tm


class PPair(Pat, notation="[{}, {}]"):
    left: Pat
    right: Pat


class Let(Tm, notation="let {0} = {2} in {1}", binds={"pattern": "body"}):
    pattern: Pat
    body: Tm
    outside: Tm


class LetRec(Tm, notation="letrec {} in {}", binds={"pattern": ("pattern", "body")}):
    pattern: Pat
    body: Tm


class Seq(Tm, notation="⟨{}⟩"):
    items: tuple[Tm, ...]


class Names(Tm, notation="names {}"):
    members: object


FORMS = {"c": C, "app": App, "lam": Lam, "all": All, "fn": Fn, "rec": Rec}
FORMS |= {"let": Let, "letrec": LetRec, "pvar": PVar, "ppair": PPair}
BUILDERS = FORMS | {
    "entry": bind,
    "join": join,
    "seq": lambda *items: Seq(items),
    "subst": substitute,
    "empty": lambda: EMPTY,
    "tuple": lambda *items: items,
    "set": lambda *members: Names(frozenset(members)),
}
names_in = Condition("{1} = fv({0})", {"+-": lambda term: [(Names(frozenset(free(term))),)]})
settled = Judgment("settled", "settled")  # A goal of a table takes up the conditions that wait.
settled.define(Rule("r", conclusion=settled()))
WRITTEN = [("v", "a"), ("v", "b"), ("v", "x"), ("t", "a")]
BOUND = {"x": "v", "y": "v", "X": "t"}


def built(tree, holes=None):
    if tree[0] == "?":
        return holes[tree[1]]
    if tree[0] in nominal.NAMES:
        return (V if tree[0] == "v" else T)(tree[1] if type(tree[1]) is str else f"level{tree[1]}")
    return BUILDERS[tree[0]](*with_dots(tree[1:], lambda part: built(part, holes)))


def with_dots(trees, build):
    for tree in trees:
        yield from (build(tree[2]), ...) if tree[0] == "dots" else [build(tree)]


def as_tree(term):
    match term:
        case V(name) | T(name):
            return ("v" if type(term) is V else "t", name)
        case Names(frozenset() as members):
            return ("set", *map(as_tree, members))
        case Seq(items):
            return ("seq", *map(as_tree, items))
        case tuple():
            return ("tuple", *map(as_tree, term))
    (tag,) = (tag for tag, form in FORMS.items() if type(term) is form)
    return (tag, *(as_tree(getattr(term, field)) for field in term.__match_args__))


class WithPatterns(Random):
    """It also draws patterns that bind. A plain one keeps the tables of the known seeds."""


def has_patterns(random):
    return isinstance(random, WithPatterns)


def random_term(random, size, leaf=None, variable=None):
    leaf = leaf or (lambda: random.choice([("c",), *WRITTEN]))
    variable = variable or (lambda tag: random.choice([x for x in WRITTEN if x[0] == tag]))

    def pattern():
        if random.random() < 0.3:
            return ("ppair", pattern(), pattern())
        return ("pvar", variable("v"), term(0))

    def term(size):
        if size <= 0:
            return leaf()
        match random.choice(
            ["app", "app", "lam", "lam", "lam", "all", "fn", "rec", *["let"] * has_patterns(random)]
        ):
            case "let" if random.random() < 0.5:
                return ("let", pattern(), term(size - 1), term(0))
            case "let":
                return ("letrec", pattern(), term(size - 1))
            case "app":
                return ("app", term(left := random.randrange(size)), term(size - 1 - left))
            case "fn":
                names = [variable("v") for _ in range(random.choice([0, 1, 2, 2]))]
                return ("fn", ("tuple", *names), term(size - 1))
            case "rec":
                return ("rec", variable("v"), term(0), term(size - 1), term(0))
            case tag:
                return (tag, variable("v" if tag == "lam" else "t"), term(size - 1))

    return term(size)


class RandomRule:
    def __init__(self, random, judgment):
        self.random, self.known, self.bound = random, [], {}
        if random.random() < 0.15:
            given, self.bound["xs"] = (
                ("fn", ("?", "xs"), self.pattern(random.randrange(2))),
                "tuple",
            )
        elif has_patterns(random) and random.random() < 0.2:
            given, self.bound["p"] = self.let(lambda: self.pattern(random.randrange(2))), "pattern"
        else:
            given = self.pattern(random.choice([0, 1, 1, 2, 2]))
        self.parts = list(self.known) if given[0] != "?" else []
        premises = [self.premise(judgment) for _ in range(random.choice([0, 1, 1, 2]))]
        self.rule = nominal.Rule(("tuple", ("?", "Γ"), given), premises, self.term(), self.bound)

    def let(self, part):
        if self.random.random() < 0.5:
            return ("let", ("?", "p"), part(), part())
        return ("letrec", ("?", "p"), part())

    def variable(self, tag):
        if self.random.random() < 0.1:
            return self.random.choice([x for x in WRITTEN if x[0] == tag])
        name = self.random.choice([x for x in BOUND if BOUND[x] == tag])
        self.bound[name] = tag
        return ("?", name)

    def old(self):
        metas = [*self.known * 3, *(x for x in self.bound if x in BOUND)]
        if metas and self.random.random() < 0.85:
            return ("?", self.random.choice(metas))
        return self.random.choice([("c",), *WRITTEN])

    def new(self):
        if self.random.random() < 0.25:
            return self.old()
        self.known.append(f"M{len(self.known)}")
        return ("?", self.known[-1])

    def pattern(self, size):
        return random_term(self.random, size, self.new, self.variable)

    def term(self):
        random = self.random
        term = random_term(random, random.choice([0, 0, 1, 1, 2]), self.old, self.variable)
        if random.random() < 0.25:
            names = [self.old_name() for _ in range(random.choice([1, 1, 2]))]
            values = [self.old() for _ in names]
            sides = (("tuple", *side) if names[1:] else side[0] for side in (values, names))
            return ("subst", *sides, term)
        if "p" in self.bound and random.random() < 0.7:
            return self.let(iter([term, self.old()]).__next__)
        return ("fn", ("?", "xs"), term) if "xs" in self.bound and random.random() < 0.7 else term

    def old_name(self):
        return self.random.choice([("?", x) for x in self.bound if x in BOUND] or WRITTEN)

    def context(self):
        context = ("?", "Γ")
        while self.random.random() < 0.4:
            context = ("entry", context, self.old_name(), self.old())
        return context

    def premise(self, judgment):
        random, nothing = self.random, ("tuple",)
        kinds = ["lookup", "names", "eq", "neq", "not_free"]
        kinds += ["earlier", "earlier", "earlier", "unless"] * bool(judgment)
        match kind := random.choice(kinds + ["itself"] * 3 * bool(self.parts)):
            case "itself":
                given = ("tuple", self.context(), ("?", random.choice(self.parts)))
                return (judgment, given, self.pattern(random.choice([0, 0, 0, 1])))
            case "earlier":
                given = ("tuple", self.context(), self.term())
                return (random.randrange(judgment), given, self.pattern(random.choice([0, 0, 1])))
            case "unless":
                given = ("tuple", self.context(), self.old())
                return (("unless", random.randrange(judgment)), given, nothing)
            case "lookup":
                return (kind, self.context(), ("tuple", self.new(), self.new()))
            case "names":
                return (kind, self.term(), self.new())
            case "eq":
                return (kind, self.term(), self.pattern(random.choice([0, 1, 1])))
            case "neq":
                return (kind, ("tuple", self.term(), self.term()), nothing)
        return (kind, ("tuple", self.old_name(), self.term()), nothing)


class Holes(dict):
    def __missing__(self, name):
        return self.setdefault(name, *metas(name))


def judgments_for(table, has_modes):
    judgments = [
        Judgment(f"j{at}", "{} ⊢ {} ⇒ {}", ["++-"] * has_modes) for at in range(len(table))
    ]
    holes = Holes()

    def goal(kind, given, pattern):
        given, pattern = built(given, holes), built(pattern, holes)
        match kind:
            case int():
                return judgments[kind](*given, pattern)
            case ("unless", at):
                return unless(judgments[at](*given, *metas("_")))
            case "lookup":
                return lookup(given, *pattern)
            case "member":
                return member(pattern, given)
            case "distinct":
                return distinct(given)
            case "names" | "eq":
                return (eq if kind == "eq" else names_in)(given, pattern)
        return (neq if kind == "neq" else not_free)(*given)

    def rule(at, name, written):
        premises = with_dots(written.premises, lambda premise: goal(*premise))
        return Rule(name, *premises, conclusion=goal(at, written.input, written.output))

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* only applies if")
        for at, rules in enumerate(table):
            judgments[at].define(*(rule(at, f"r{n}", each) for n, each in enumerate(rules)))
    return judgments


def loose(pattern, bound=frozenset()):
    """The metavariables that stand outside their own binders and outside substitutions."""
    if pattern[0] == "?":
        return {pattern[1]} - bound
    if pattern[0] in (*nominal.NAMES, "subst"):
        return set()
    if pattern[0] not in nominal.BINDERS:
        return set().union(*(loose(part, bound) for part in pattern[1:]))
    own, scopes = (
        {x[1] for x in nominal.listed(pattern[1]) if x[0] == "?"},
        2 + nominal.BINDERS[pattern[0]],
    )
    inside, outside = [*pattern[2:scopes]], [*pattern[scopes:]]
    (inside if pattern[0] == "letrec" else outside).extend(nominal.annotations(pattern[1]))
    return set().union(
        *(loose(p, bound | own) for p in inside), *(loose(p, bound) for p in outside)
    )


def random_table(random):
    def rule(judgment):
        while True:
            made = RandomRule(random, judgment).rule
            if loose(("tuple", made.input, made.output)).isdisjoint(made.bound):
                return made

    return [[rule(at) for _ in range(random.randint(1, 3))] for at in range(random.randint(1, 3))]


def instance(random, pattern):
    """A term that is likely to fit a pattern."""
    names = iter(random.choices(WRITTEN[:3], k=3))
    values = {f"M{at}": random_term(random, random.choice([0, 0, 1, 2])) for at in range(30)}
    values |= {"x": next(names), "y": next(names), "X": ("t", "a")}
    values["xs"] = ("tuple", *random.choices(WRITTEN[:3], k=random.randrange(3)))
    if has_patterns(random):
        first, second = (("pvar", random.choice(WRITTEN[:3]), random_term(random, 0)) for _ in "12")
        values["p"] = random.choice([first, ("ppair", first, second)])
    return nominal.filled(pattern, values)


def with_a_hole(random, term):
    """The term with a hole for one part, perhaps under a binder, and that part."""
    if term[0] in ("lam", "all", "rec") and random.random() < 0.15:
        return (term[0], ("?", "hole"), *term[2:]), term[1]
    start = 2 if term[0] in nominal.BINDERS else 1
    if term[0] in (*nominal.NAMES, "set") or len(term) == start or random.random() < 0.3:
        return ("?", "hole"), term
    inner, part = with_a_hole(random, term[at := random.randrange(start, len(term))])
    return (*term[:at], inner, *term[at + 1 :]), part


def is_bound_at(sides):
    """Whether the hole stands for the variable of a binder."""
    inner = [part for side in sides for part in side[1:] if type(part) is tuple]
    is_here = any(side[0] in nominal.BINDERS and side[1] == ("?", "hole") for side in sides)
    return is_here or bool(inner and is_bound_at(inner))


def has_sets(term):
    return term[0] == "set" or (term[0] not in nominal.NAMES and any(map(has_sets, term[1:])))


class Comparison:
    """Of one table. `checks` counts what was compared, and what a search did not decide."""

    STEPS, MOST, RANDOM = 15_000, 6, Random

    def __init__(self, seed, checks):
        self.random, self.checks = self.RANDOM(seed), checks
        self.table, self.versions = self.tables()

    def tables(self):
        """That for the interpreter, and some versions of its last judgment."""
        table = random_table(self.random)
        return table, self.versions_of(table)

    def versions_of(self, table):
        # With its premises reversed, a rule asks them before their inputs are known.
        turned = [[r._replace(premises=r.premises[::-1]) for r in rules] for rules in table]
        versions = [(table, True), (table, False), (turned, False)]
        return [judgments_for(*version)[-1] for version in versions]

    def likely_input(self):
        return instance(self.random, self.random.choice(self.table[-1]).input[2])

    def expected(self, context, term):
        found = nominal.outputs(self.table, len(self.table) - 1, ("tuple", context, term))
        return Counter(map(nominal.standard, found))

    def compare(self):
        random = self.random
        for _ in range(3):
            context = ("empty",)
            while random.random() < 0.5:
                context = ("entry", context, random.choice(WRITTEN), random_term(random, 1))
            term = self.likely_input()
            expected = self.expected(context, term)
            for judgment in self.versions:
                for engine in ("rules", "kanren"):
                    try:
                        self.forwards(judgment, engine, context, term, expected)
                    except (strictum.UndecidedError, TooLittleKnownError):
                        # The thin driver may run a substitution backwards first, without end.
                        assert engine == "kanren" or judgment is self.versions[-1]
                        self.checks["forwards, undecided"] += 1
            results = list(
                nominal.outputs(self.table, len(self.table) - 1, ("tuple", context, term))
            )
            for result in [term, *(r for r in results if not has_sets(r))][:3]:
                self.judged(context, term, result, nominal.standard(result) in expected)
            result = random.choice([r for r in results if not has_sets(r)] or [term])
            for holed in (0, 1):
                pattern, part = with_a_hole(random, (term, result)[holed])
                sides = (pattern, result) if holed == 0 else (term, pattern)
                for way in random.sample(["rules", "kanren", "run"], 2):
                    self.with_holes(random.choice(self.versions), way, context, sides, part)

    def forwards(self, judgment, engine, context, term, expected):
        goal = judgment(built(context), built(term), out := var())
        options = {"engine": engine, "budget": Budget(None, 2 * self.STEPS)}
        found = [nominal.standard(as_tree(a[out])) for a in strictum.query(None, goal, **options)]
        assert Counter(found) == Counter(set(expected)), goal
        derivations = list(strictum.derive(None, goal, **options))
        results = (as_tree(each.conclusion.arguments[2]) for each in derivations)
        assert Counter(map(nominal.standard, results)) == expected, goal
        assert strictum.count(None, goal, **options) == expected.total(), goal
        assert not derivations or strictum.check(derivations) is None, goal
        self.checks["forwards, with an answer" if found else "forwards, without"] += 1

    def judged(self, context, term, result, holds):
        """As the conclusion of a conjecture, on the table with its premises reversed."""
        goal = self.versions[-1](*map(built, (context, term, result)))
        decision = None
        with suppress(TooLittleKnownError):
            decision = Conclusion(None, goal, ()).decided((), self.STEPS)
        assert not decision or (decision.holds, decision.error) == (holds, None), goal
        self.checks["judged" if decision else "judged, undecided"] += 1

    def with_holes(self, judgment, way, context, sides, part):
        """An answer only admits values that hold. If the answers end, they admit all of those."""
        hole, budget, is_name = var(), Budget(None, self.STEPS), is_bound_at(sides)
        if is_name and way != "run":
            return  # A query gives one name for many.
        goal = judgment(built(context), *(built(side, {"hole": hole}) for side in sides))
        try:
            if way == "run":
                states = islice(goal.under(None, budget)({}), self.MOST)
                answers = [[lambda _, state=state: iter([state])] for state in states]
            else:
                found = islice(strictum.query(None, goal, engine=way, budget=budget), self.MOST)
                answers = [[eq(hole, each[hole]), *each.get("where", ())] for each in found]
            others = (
                [x for x in WRITTEN if x[0] == part[0]] if is_name else self.guesses(answers, hole)
            )
            for value in (part, *others):
                term, result = (nominal.filled(side, {"hole": value}) for side in sides)
                holds = nominal.standard(result) in self.expected(context, term)
                comes = any(run(1, 0, *each, eq(hole, built(value)), settled()) for each in answers)
                assert comes == holds or (holds and len(answers) == self.MOST), (
                    way,
                    goal,
                    value,
                    holds,
                )
                self.checks[f"with a hole, {'holds' if holds else 'fails'}"] += comes == holds
        except (strictum.UndecidedError, TooLittleKnownError):
            self.checks["with a hole, undecided"] += 1

    def guesses(self, answers, hole):
        """Small terms, and the answers with such terms for their unknowns."""
        random = self.random
        yield from (random_term(random, size) for size in (0, 0, 1))
        for goals in answers:
            term = reify(hole, dict(next(goals[0]({}))))
            names = [p.name for p in parts(term) if isinstance(p, V | T)]
            values = {
                v: "a" if v in names else built(random_term(random, 0)) for v in variables(term)
            }
            with suppress(ValueError):
                yield as_tree(reify(term, values))


class PatternComparison(Comparison):
    RANDOM = WithPatterns


class TooSlow(BaseException):
    """The plain interpreter takes exponential time on a few tables."""


def give_up(_, frame):
    raise TooSlow(frame.f_code.co_filename)


def long_run(kinds):
    total = Counter()
    signal.signal(signal.SIGALRM, give_up)
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        try:
            signal.alarm(30)
            kinds[seed % len(kinds)](seed, total).compare()
        except TooSlow as place:
            total["tables left out"] += 1
            print(seed, "is left out, after 30 s in", place, flush=True)
        except Exception as error:
            total["disagreements"] += 1
            print(seed, type(error).__name__, str(error)[:400], flush=True)
    print(dict(total))


if __name__ == "__main__":
    long_run([Comparison, PatternComparison])
