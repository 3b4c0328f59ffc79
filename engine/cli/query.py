"""strictum query"""

from argparse import Namespace
from collections.abc import Mapping

from strictum.cli.console import Console, Exit, Limited
from strictum.cli.judgments import read_judgment, reason_for_failure
from strictum.formats.notation.printer import show_answers
from strictum.solving import engine_named


def answer_text(answer: Mapping[str, str]) -> str:
    return ";  ".join(f"?{name} = {value}" for name, value in answer.items()) or "yes"


def run(options: Namespace, console: Console) -> Exit:
    statement, limit = read_judgment(options)
    engine, meter = engine_named(options.engine), console.meter()
    with meter.running():
        answers = Limited(engine.answers(statement), limit, meter)
        explicit = options.json or not statement.form.on_patterns
        shown = show_answers(statement, answers, console.style, explicit=explicit)
        kept = list(shown) if options.json else []
        console.write_all(map(answer_text, shown))
    failed = answers.complete and not answers.count
    reason = {"reason": reason_for_failure(statement, console, options.engine)} if failed else {}
    if options.json:
        console.json({"answers": kept, "complete": answers.complete, **reason})
    elif failed:
        console.write("no")
        console.note(reason["reason"])
    return answers.finish(console, "answers")
