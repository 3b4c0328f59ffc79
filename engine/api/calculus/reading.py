"""From text, or from objects, to checked signatures, terms and judgments."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from strictum.calculus.notation import reader
from strictum.calculus.notation.declarations import LAMBDA, read_signature
from strictum.calculus.notation.reconstruction import Role
from strictum.calculus.syntax.contexts import Context
from strictum.calculus.syntax.signatures import Signature
from strictum.calculus.syntax.terms import Term
from strictum.calculus.syntax.types import Type
from strictum.documents.notation.sources import from_text, read_file

if TYPE_CHECKING:
    from strictum.programs.languages.reading import Language


def load(
    *files: str | PathLike[str],
    language: Language | None = None,
    include: Sequence[str | PathLike[str]] = (),
) -> Signature:
    """The signature of `.strict`, Twelf or λProlog files.

    >>> load("lambda")
    exp : type.
    lam : (exp →ᵘ exp) →¹ exp.
    app : exp →¹ exp →¹ exp.
    """
    if language is None and files and all(map(_is_strict, files)):
        return read_signature(
            [LAMBDA if file == "lambda" else read_file(Path(file)) for file in files]
        )
    from strictum.api.programs import program_in
    from strictum.programs.languages.reading import signature_of

    return signature_of(program_in(files, language, include))


def _is_strict(file: str | PathLike[str]) -> bool:
    return file == "lambda" or Path(file).suffix.lower() == ".strict"


def parse_signature(text: str) -> Signature:
    """The signature with the declarations of a `.strict` file."""
    return read_signature([from_text(text, "signature")])


def parse_type(signature: Signature, text: str | Type) -> Type:
    """A type of a term: its plain arrows get their labels from ( )⁻.

    >>> parse_type(load("lambda"), "(exp -> exp) -> exp")
    (exp →¹ exp) →ᵘ exp
    """
    return reader.read_type(signature, text)


def parse_context(signature: Signature, text: str | Context) -> Context:
    """Declarations such as `x : a, f : a -> a`; plain arrows get their labels from ( )⁺."""
    return reader.read_context(signature, text)


def parse_term(
    signature: Signature, text: str, type: str | Type | None = None, *, context: str | Context = ""
) -> Term:
    r"""A term, with its omitted labels and binder types filled in.

    >>> parse_term(load("lambda"), r"lam \x. app x x")
    lam (λxᵘ:exp. app x¹ x¹)¹
    """
    expected = None if type is None else parse_type(signature, type)
    scope = parse_context(signature, context)
    return reader.read_term(signature, scope, expected, text, Role.TERM)


def parse_pattern(
    signature: Signature, text: str | Term, type: str | Type, *, context: str | Context = ""
) -> Term:
    r"""A linear pattern, η-long and fully applied.

    >>> parse_pattern(load("lambda"), r"lam \x. app E x", "exp")
    lam (λxᵘ:exp. app (E x⁰)¹ x¹)¹
    """
    expected, scope = parse_type(signature, type), parse_context(signature, context)
    reader.require_pattern_type(expected)
    return reader.read_term(signature, scope, expected, text, Role.PATTERN)
