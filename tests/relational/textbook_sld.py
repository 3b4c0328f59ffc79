"""Random tables, and SLD resolution on them as in a textbook, to tell what they mean.

A term is a variable (an int), an atom (a str), or a tuple of a functor's name and terms.
"""

from itertools import count

from cons import cons
from kanren import isvar, var
from tables import Box, Pair

from strictum import InputError, Judgment, Node, Rule, metas


class Free(Node, weight=0):
    item: object


FUNCTORS = {"box": Box, "free": Free, "pair": Pair, "cons": cons}
ARITIES = {"box": 1, "free": 1, "pair": 2, "cons": 2}


def random_term(random, variables, depth):
    if depth and random.random() < 0.35:
        functor = random.choice(["box", "box", "free", "pair", "cons"])
        parts = (random_term(random, variables, depth - 1) for _ in range(ARITIES[functor]))
        return (functor, *parts)
    return random.choice([*variables, *variables, *variables, "a", "b"])


def random_program(random):
    """Clauses for p, q and r, which may call one another in any way; and a goal."""

    def atom(name, variables, depth):
        return (name, *(random_term(random, variables, depth) for _ in range(2)))

    def clause(name):
        head, length = atom(name, range(3), random.choice([1, 2])), random.choice([0, 0, 1, 1, 2])
        return [head, *(atom(random.choice("pqr"), range(3), 1) for _ in range(length))]

    clauses = [clause(name) for name in "pqr" for _ in range(random.randint(2, 3))]
    return clauses, random.choice([("p", 0, 1), atom("p", range(2), 1)])


def as_goal(clauses, goal, modes=()):
    """The goal on Strictum's tables. Modes are kept where the tables can run in them."""
    tables = {name: Judgment(name, f"{name}({{}}, {{}})", modes) for name in "pqr"}

    def built(term, variables):
        if isinstance(term, tuple):
            return (tables | FUNCTORS)[term[0]](*(built(part, variables) for part in term[1:]))
        return variables[term] if isinstance(term, int) else term

    letters = metas("x y z")
    try:
        for name, table in tables.items():
            own = ([built(a, letters) for a in c] for c in clauses if c[0][0] == name)
            table.define(*(Rule(str(n), *c[1:], conclusion=c[0]) for n, c in enumerate(own)))
    except InputError:
        return as_goal(clauses, goal)
    return built(goal, [var(), var()])


def as_term(value):
    if isvar(value):
        return id(value)
    if isinstance(value, str):
        return value
    if isinstance(value, Node):
        names = value.__match_args__
        return (type(value).__name__.lower(), *(as_term(getattr(value, n)) for n in names))
    return ("cons", as_term(value.car), as_term(value.cdr))


def standard(terms):
    """The same for terms that differ in the names of their variables."""
    names = {}

    def visit(term):
        if isinstance(term, tuple):
            return tuple(map(visit, term))
        return names.setdefault(term, len(names)) if isinstance(term, int) else term

    return visit(tuple(terms))


def size(term):
    if not isinstance(term, tuple):
        return 0
    return (term[0] != "free") + sum(map(size, term[1:]))


def substituted(term, values):
    if isinstance(term, tuple):
        return tuple([substituted(part, values) for part in term])
    return substituted(values[term], values) if term in values else term


def variables_of(term):
    if isinstance(term, tuple):
        return list(dict.fromkeys(v for part in term for v in variables_of(part)))
    return [term] if isinstance(term, int) else []


def unifier(left, right):
    values, pending = {}, [(left, right)]
    while pending:
        left, right = substituted(pending.pop(), values)
        if isinstance(right, int):
            left, right = right, left
        if left == right:
            continue
        if isinstance(left, int) and left not in variables_of(right):
            values[left] = right
        elif isinstance(left, tuple) and isinstance(right, tuple) and left[0] == right[0]:
            pending += zip(left[1:], right[1:], strict=True)
        else:
            return None
    return values


def solve(clauses, goal, most_steps):
    """An answer for each derivation of so many steps at most, and whether that was all."""
    answers, is_complete, fresh = [], True, count(2)
    pending = [(tuple(variables_of(goal)), (goal,), 0)]
    while pending:
        answer, goals, steps = pending.pop()
        if not goals:
            answers.append(standard(answer))
        elif steps == most_steps:
            is_complete = False
        else:
            for clause in clauses:
                names = {v: next(fresh) + 1 for v in range(3)}
                head, *body = (renamed(atom, names) for atom in clause)
                if (values := unifier(head, goals[0])) is not None:
                    rest = substituted((*body, *goals[1:]), values)
                    pending.append((substituted(answer, values), rest, steps + 1))
    return answers, is_complete


def renamed(term, names):
    if isinstance(term, tuple):
        return tuple([renamed(part, names) for part in term])
    return names.get(term, term)
