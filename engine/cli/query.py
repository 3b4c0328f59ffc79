"""strictum query"""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import islice
from random import Random

from strictum.calculus.solving import engine_named
from strictum.cli.console import Console, Exit, Limited
from strictum.cli.judgments import Request, read_request
from strictum.core.errors import InputError


def _answers(request: Request, options: Namespace) -> Iterator[dict[str, object]]:
    if request.query is None:
        assert request.statement
        return engine_named("functional").answers(request.statement)
    if options.generate:
        from strictum.falsification.generating import generated

        return islice(
            generated(request.query, options.size, Random(options.seed)), options.generate
        )
    if options.random:
        return islice(request.query.samples(options.size, Random(options.seed)), options.random)
    return request.query.answers(options.size)


def run(options: Namespace, console: Console) -> Exit:
    if options.random is not None and options.size is None:
        raise InputError("--random draws among the answers of one size; give it with --size")
    if options.generate is not None and options.size is None:
        raise InputError("--generate makes answers of about a size; give it with --size")
    is_drawn = bool(options.random or options.generate)
    if options.seed is not None and not is_drawn:
        raise InputError("--seed only has an effect with --random or --generate")
    request = read_request(options, console)
    request = request._replace(size=None) if options.generate else request
    statement, kept = request.statement, list[Mapping[str, str]]()
    found = request.meter.prepared(partial(_answers, request, options))
    answers = Limited(found, request.limit, request.meter)
    with answers.printing():
        shown = request.shown(answers, console)
        kept += shown if options.json else ()
        console.write_all(map(request.text, shown))
    failed = answers.complete and not answers.count
    is_smallest = statement and request.query is None and statement.asks_for_inhabitant
    reason = request.reason_for_failure(console) if failed else ""
    if options.json:
        complete = failed or (answers.complete and not (is_drawn or is_smallest))
        console.json(
            {"answers": kept, "complete": complete} | ({"reason": reason} if failed else {})
        )
    elif failed:
        console.write("no")
        console.note(reason)
    if is_smallest and answers.count:
        console.note("this is a smallest canonical term; --engine rules lists them all")
    code = answers.finish(console, "answers")
    if options.random and answers.cut_off and not answers.count:
        console.note("--random counts all answers first; --generate does not, and draws unevenly")
    return code
