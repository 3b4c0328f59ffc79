"""strictum sets"""

from argparse import Namespace

from strictum.calculus.algebra.sets import PatternSet
from strictum.calculus.algebra.space import Space
from strictum.calculus.notation.reader import read_context, read_type
from strictum.calculus.notation.sets import Comparison, Membership, read_question, show_all
from strictum.calculus.solving import engine_named
from strictum.cli.console import Console, Exit, Limited, read_argument
from strictum.cli.programs import program_in
from strictum.core.errors import InputError
from strictum.programs.languages.reading import signature_of


def run(options: Namespace, console: Console) -> Exit:
    if not options.signature:
        raise InputError("a set needs constants: give -s FILE, or -s lambda for exp, lam and app")
    signature = signature_of(program_in(options.signature, console))
    context = read_context(signature, read_argument(options.context, "context"))
    type_ = read_type(signature, read_argument(options.type, "type"))
    space = Space(signature, context, type_, engine_named(options.engine))
    source = read_argument(options.expression, "expression")
    question = read_question(space, console.budget, source)
    listings = (options.instances is not None) + (options.count is not None)
    if listings > isinstance(question, PatternSet):
        raise InputError("give one of --instances and --count, and only with a set")
    if not isinstance(question, PatternSet):
        return decide(space, question, console)
    patterns = question
    if options.instances:
        return _list_instances(space, patterns, options.instances, console)
    with console.meter().running():
        if options.count is not None:
            return _count_instances(patterns, options.count, console)
        patterns = patterns.minimal() if options.minimal else patterns
        return list_patterns(space, patterns.disjoint() if options.disjoint else patterns, console)


def list_patterns(space: Space, patterns: PatternSet, console: Console) -> Exit:
    shown = list(show_all(space, patterns.patterns, console.style, explicit=console.wants_json))
    if console.wants_json:
        console.json({"patterns": shown})
    else:
        console.write("{" + ",\n ".join(shown) + "}")
    return Exit.HOLDS


def decide(space: Space, question: Comparison | Membership, console: Console) -> Exit:
    with console.meter().running():
        if isinstance(question, Membership):
            witness = None if question.term in question.patterns else question.term
            side = "is not in the set"
        else:
            left, right = question.left, question.right
            witness = (left ^ right if question.operator == "==" else left - right).witness()
            side = f"is only on the {'left' if witness and witness in left else 'right'}"
    shown = list(
        show_all(space, [witness] if witness else [], console.style, explicit=console.wants_json)
    )
    if console.wants_json:
        console.json({"holds": not shown} | ({"witness": shown[0]} if shown else {}))
    else:
        console.write(f"no: {shown[0]} {side}" if shown else "yes")
    return Exit.FAILS if shown else Exit.HOLDS


def _list_instances(space: Space, patterns: PatternSet, limit: int, console: Console) -> Exit:
    meter = console.meter()
    with meter.running():
        found = Limited(patterns.instances(), limit, meter)
        shown = show_all(space, found, console.style, explicit=console.wants_json)
        if console.wants_json:
            console.json({"instances": list(shown), "complete": found.complete})
        else:
            console.write_all(shown)
    return found.finish(console, "instances", "--instances")


def _count_instances(patterns: PatternSet, largest: int, console: Console) -> Exit:
    counts = patterns.counts(largest)
    if console.wants_json:
        console.json({"counts": counts})
    else:
        console.write_all(f"size {size}: {count}" for size, count in enumerate(counts))
    return Exit.HOLDS
