"""The files that a `sources.cfg` lists."""

import os
from collections.abc import Iterator
from pathlib import Path

from strictum.core.errors import InputError, Place, Source
from strictum.notation.sources import MAX_INCLUDE_DEPTH, read_file


def sources_of(source: Source) -> Iterator[Source]:
    """The source itself, unless it is a configuration. Then each of its files comes once."""
    return _sources(source, None, {Path(source.name).resolve()}, 0)


def _sources(
    source: Source, named_at: Place | None, seen: set[Path], depth: int
) -> Iterator[Source]:
    path = Path(source.name)
    if path.suffix.lower() != ".cfg":
        yield source
        return
    if depth > MAX_INCLUDE_DEPTH:
        raise InputError(f"files name one another over {MAX_INCLUDE_DEPTH} deep", named_at)
    if not (listed := list(_listed(source, path.parent))):
        raise InputError(f"{path} names no file", named_at)
    for other, place in listed:
        inner = read_file(other, place)
        if other.resolve() not in seen:
            seen.add(other.resolve())
            yield from _sources(inner, place, seen, depth + 1)


def _listed(source: Source, folder: Path) -> Iterator[tuple[Path, Place]]:
    """Twelf takes the first word of each line. A longer name is taken if there is such a file."""
    for line, start in zip(source.text.split("\n"), source.line_starts, strict=False):
        if whole := line.partition("%")[0].strip():
            name = whole if os.path.exists(folder / whole.replace("\\", "/")) else whole.split()[0]
            at = start + line.index(name)
            yield folder / name.replace("\\", "/"), Place(source, at, at + len(name))
