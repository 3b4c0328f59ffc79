"""A text for a type that does not depend on names, on η, or on the order of raised arguments."""

from hashlib import sha256

from strictum.programs.languages.twelf.dependent.terms import (
    Lam,
    Pi,
    Root,
    Variable,
    applied,
    heads_in,
    telescope,
    under,
)


def normal_text(type_, implicit):
    hidden, numbers = telescope(type_).variables[:implicit], {}

    def short(term):
        """With no η-redex at its top. But an implicit variable gets all its arguments."""
        if isinstance(term, Root) and term.head in hidden:
            more = [
                Variable("x") for _ in telescope(term.head.type).variables[len(term.arguments) :]
            ]
            return under(Lam, more, applied(term, list(map(Root, more))))
        if not isinstance(term, Lam):
            return term
        if isinstance(body := short(term.body), Root) and body.head in hidden:
            return Lam(term.variable, body)
        last = short(body.arguments[-1]) if isinstance(body, Root) and body.arguments else None
        if isinstance(last, Root) and last.head is term.variable and not last.arguments:
            rest = Root(body.head, body.arguments[:-1])
            if term.variable not in heads_in(rest):
                return rest
        return Lam(term.variable, body)

    def text(term, depth, name_of):
        if not isinstance(term := short(term), Root):
            domain = text(term.variable.type, depth, name_of) if isinstance(term, Pi) else ""
            body = applied(term, [Root(Variable(f"x{depth}"))])
            return f"[{domain}] {text(body, depth + 1, name_of)}"
        arguments = term.arguments
        if term.head in hidden:
            arguments = sorted(arguments, key=lambda each: text(each, depth, lambda _: "?"))
        head = (
            name_of(term.head) if term.head in hidden else term.head.name.strip("%").split("%")[0]
        )
        return f"({' '.join([head, *(text(each, depth, name_of) for each in arguments)])})"

    for _ in hidden:
        type_ = type_.body
    return text(type_, 0, lambda head: str(numbers.setdefault(head, len(numbers))))


def digest(texts):
    return sha256("\n".join(texts).encode()).hexdigest()[:12]
