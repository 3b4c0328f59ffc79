"""strictum derive"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from strictum.calculus.notation.printer import show_signature
from strictum.calculus.solving import engine_named
from strictum.cli.console import Console, Exit, Limited
from strictum.cli.judgments import Request, read_request
from strictum.core.errors import InputError
from strictum.documents.notation.styles import JSON

if TYPE_CHECKING:
    from strictum.relational.results.derivations import Derivation


def run(options: Namespace, console: Console) -> Exit:
    if options.format != "text" and (options.json or options.count):
        raise InputError(f"--format {options.format} cannot be combined with --json or --count")
    return (_count if options.count else _list)(read_request(options, console), options, console)


def _reason(request: Request, options: Namespace, console: Console) -> dict[str, str]:
    reason = request.reason_for_failure(console)
    if not options.json:
        console.note(reason)
    return {"reason": reason}


def _parts(request: Request) -> Iterator[int]:
    if request.query is None:
        assert request.statement
        yield from engine_named("functional").counts(request.statement)
    elif request.size is None and request.statement:
        yield from request.query.counts()
    elif request.limit and not request.statement:
        yield from (1 for _ in request.query.derivations(request.size))
    else:
        yield request.query.count(request.size)


def _count(request: Request, options: Namespace, console: Console) -> Exit:
    limit, meter = request.limit, request.meter
    with meter.running():
        # Every answer has a derivation, so `limit` answers are enough.
        counts = Limited(_parts(request), limit, meter)
        total = sum(counts)
    counts.count = min(total, limit or total)
    counts.complete &= counts.count == total
    reason = _reason(request, options, console) if counts.complete and not total else {}
    if options.json:
        console.json({"count": counts.count, "complete": counts.complete, **reason})
    else:
        console.write(f"{'' if counts.complete else 'at least '}{counts.count}")
    return counts.finish(console, "derivations")


def _list(request: Request, options: Namespace, console: Console) -> Exit:
    if request.query is None:
        raise InputError("the functional engine only counts: add --count, or use --engine rules")
    from strictum.documents.formats import json_writer

    derivations = request.meter.prepared(partial(request.query.derivations, request.size))
    found = Limited(derivations, request.limit, request.meter)
    with found.printing():
        if options.json:
            declarations = (
                show_signature(asked.signature, JSON) if (asked := request.statement) else ""
            )
            console.write(json_writer.opening(declarations), end="")
            for at, derivation in enumerate(found):
                console.write(
                    (",\n" if at else "\n") + "".join(json_writer.tree(derivation)), end=""
                )
        else:
            for line in _document(found, options, console):
                console.write(line)
    reason = _reason(request, options, console) if found.complete and not found.count else {}
    if options.json:
        console.write(json_writer.closing(count=found.count, complete=found.complete, **reason))
    return found.finish(console, "derivations")


def _document(found: Limited[Derivation], options: Namespace, console: Console) -> Iterator[str]:
    from strictum.documents.formats import html, latex, text

    derivations: Iterable[Derivation] = iter(found)
    if (first := next(iter(derivations), None)) is None:
        return
    derivations = chain([first], derivations)
    if options.format == "html":
        body = list(html.trees(derivations, options.context_types))
        yield from html.page("Derivations" if found.complete else "Some of the derivations", body)
    elif options.format == "latex":
        yield from latex.document(
            derivations,
            standalone=options.standalone,
            width=options.width,
            context_types=options.context_types,
        )
        if not found.complete:
            yield "% There may be more derivations."
    else:
        for at, derivation in enumerate(derivations, 1):
            yield from ([""] if at > 1 else [])
            yield f"derivation {at}"
            yield from text.derivation_text(derivation, console.style, options.context_types)
