"""From nested statements to flat declarations, in which each name means one thing."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from strictum.calculus.notation.raw import Name
from strictum.core.errors import Place, Source
from strictum.programs.languages.lambda_prolog.expansion import Expansion, heads, is_local, renamed
from strictum.programs.languages.lambda_prolog.scanner import Scanned
from strictum.programs.languages.lambda_prolog.statements import (
    Abbreviation,
    Block,
    Kind,
    Macro,
    Mode,
    Opaque,
    Rule,
    Shorten,
    Statement,
    Typing,
    Untrusted,
)


@dataclass
class Declared:
    """`untrusted` has a reason for each name. `differs` is where Elpi and Teyjus do, and how."""

    kinds: dict[str, Kind] = field(default_factory=dict)
    typings: dict[str, list[Typing]] = field(default_factory=lambda: defaultdict(list))
    abbreviations: dict[str, Abbreviation] = field(default_factory=dict)
    inputs: dict[str, Sequence[bool]] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    untrusted: dict[str, str] = field(default_factory=dict)
    differs: tuple[Place, str] | None = None


class _Key(NamedTuple):
    """Teyjus keeps the names of types apart from those of constants."""

    name: str
    is_type: bool = False


@dataclass(frozen=True)
class _Context:
    renaming: Mapping[_Key, str]
    path: tuple[str, ...] = ()
    doubt: str | None = None

    def full(self, name: str, is_type: bool = False) -> str:
        return name[1:] if name[0] == "." else self.renaming.get(_Key(name, is_type), name)

    def name(self, name: Name, is_type: bool = False) -> Name:
        return Name(name.place, self.full(name.text, is_type))

    def within(self, prefix: str, keys: Iterable[_Key]) -> _Context:
        path = (*self.path, prefix)
        names = {key: ".".join([*path, key.name]) for key in keys}
        return replace(self, renaming={**self.renaming, **names}, path=path)


def flatten(blocks: Sequence[Block], files: Sequence[Scanned], is_teyjus: bool) -> Declared:
    flat = _Flattening(files, is_teyjus)
    # The modules that are asked for keep their names, unless there are several.
    roots = [replace(blocks[0], signature=None)] if len(blocks) == 1 else blocks
    flat.add(flat.expanded(Block(roots), {}), _Context({}))
    return flat.declared


def macros_of(block: Block) -> Iterator[Macro]:
    for statement in block.body:
        if isinstance(statement, Macro):
            yield statement
        elif isinstance(statement, Block) and (statement.file or statement.doubt):
            inner = macros_of(statement)
            opaque = partial(Opaque, reason="a macro that is only there in some versions of Elpi")
            yield from (
                replace(m, body=opaque(m.body.place)) if statement.doubt else m for m in inner
            )


class _Flattening:
    def __init__(self, files: Sequence[Scanned], is_teyjus: bool) -> None:
        self.declared, self._is_teyjus = Declared(), is_teyjus
        self._words = {file.source: {token.text for token in file.tokens} for file in files}
        self._seen: set[object] = set()
        self._expanded: dict[Source, Block] = {}
        self._defined: dict[int, frozenset[_Key]] = {}

    def expanded(self, block: Block, outer: Mapping[str, Macro]) -> Block:
        if block.file in self._expanded:
            return replace(self._expanded[block.file], signature=block.signature)
        macros, body = {**outer, **{m.name.text: m for m in macros_of(block)}}, list[Statement]()
        for statement in block.body:
            if isinstance(statement, Rule):
                expansion = Expansion(macros, self._is_teyjus)
                body.append(replace(statement, term=expansion.of(statement.term)))
                if expansion.differs and self._is_teyjus:
                    self._differ(expansion.differs.place, "`_` differs in Teyjus and Elpi")
            else:
                body.append(
                    self.expanded(statement, macros) if isinstance(statement, Block) else statement
                )
        block = replace(block, body=body)
        return self._expanded.setdefault(block.file, block) if block.file else block

    def _differ(self, place: Place, how: str) -> None:
        self.declared.differs = self.declared.differs or (place, how)

    def _defines(self, statements: Sequence[Statement]) -> frozenset[_Key]:
        """The names that they declare, or have clauses for, as seen from outside of them."""
        if id(statements) not in self._defined:
            keys, short = set[_Key](), set[str]()
            for statement in statements:
                short.update(statement.full_names if isinstance(statement, Shorten) else ())
                keys.update(key for key in self._keys(statement) if key.name not in short)
            self._defined[id(statements)] = frozenset(keys)
        return self._defined[id(statements)]

    def _keys(self, statement: Statement) -> Iterable[_Key]:
        match statement:
            case Kind(name) | Abbreviation(name):
                return [_Key(name.text, is_type=True)]
            case Typing(name) | Mode(name):
                return [_Key(name.text)]
            case Rule(term):
                return [_Key(head.text) for head in heads(term)]
            case Block(body, namespace, signature=signature):
                inner = self._defines(body if signature is None else signature)
                return [_Key(f"{namespace}.{k.name}", k.is_type) if namespace else k for k in inner]
        return []

    def _inside(self, block: Block, context: _Context) -> _Context:
        context = replace(context, doubt=context.doubt or block.doubt)
        if block.namespace:
            names = (key.name for key in self._defines(block.body))
            return context.within(
                block.namespace, (_Key(n, t) for n in names for t in (False, True))
            )
        if block.signature is None or block.file is None:
            return context
        # A local name only needs a prefix if some other module uses the same word.
        others = self._words.keys() - set(_files(block))
        local = self._defines(block.body) - self._defines(block.signature)
        shared = [key for key in local if any(key.name in self._words[file] for file in others)]
        if shared:
            how = f"{min(shared).name} is local to this module in Teyjus, but not in Elpi"
            self._differ(Place(block.file, 0, 0), how)
        return context.within(Path(block.file.name).stem, shared)

    def add(self, block: Block, context: _Context) -> None:
        if block.file:
            visible = self._keys(block) if self._is_teyjus else ()
            identity = frozenset((key, context.full(*key)) for key in visible)
            identity_of_use = (block.file, identity, () if self._is_teyjus else context.path)
            if identity_of_use in self._seen:
                return
            self._seen.add(identity_of_use)
        context = self._inside(block, context)
        for statement in block.body:
            if isinstance(statement, Block):
                self.add(statement, context)
            elif isinstance(statement, Shorten):
                pairs = statement.full_names.items()
                short = {
                    _Key(s, t): context.full(full, t) for s, full in pairs for t in (False, True)
                }
                context = replace(context, renaming={**context.renaming, **short})
            else:
                self._note(statement, context)

    def _note(self, statement: Statement, context: _Context) -> None:
        declared, type_name = self.declared, partial(context.full, is_type=True)
        for key in self._keys(statement) if context.doubt else ():
            declared.untrusted[context.full(*key)] = str(context.doubt)
        match statement:
            case Kind(name, arity) if not is_local(name.text):
                name = context.name(name, is_type=True)
                declared.kinds.setdefault(name.text, Kind(name, arity))
            case Typing(name, type_) if not is_local(name.text):
                name = context.name(name)
                declared.typings[name.text].append(
                    Typing(name, renamed(type_, type_name, type_name))
                )
            case Abbreviation(name, parameters, type_):
                name, type_ = context.name(name, is_type=True), renamed(type_, type_name, type_name)
                declared.abbreviations[name.text] = Abbreviation(name, parameters, type_)
            case Mode(name, inputs):
                declared.inputs[context.full(name.text)] = inputs
            case Untrusted(name, reason):
                declared.untrusted[context.full(name.text)] = reason
            case Rule(term, attributes):
                self._insert(Rule(renamed(term, context.full, type_name), attributes))

    def _insert(self, rule: Rule) -> None:
        """At the end, or where its attributes say."""
        rules = self.declared.rules
        how = next(
            (w for w in ("before", "after", "replace", "remove") if w in rule.attributes), None
        )
        if how is None:
            return rules.append(rule)
        names = [other.attributes.get("name") for other in rules]
        if (anchor := rule.attributes[how]) in names:
            at = names.index(anchor)
            old = rules[at]
            rules[at : at + 1] = {
                "before": [rule, old],
                "after": [old, rule],
                "replace": [rule],
            }.get(how, [])
            return None
        for head in heads(rule.term):
            self.declared.untrusted[head.text] = (
                f"a clause refers to {anchor}, which is not among those read"
            )
        return rules.append(rule)


def _files(block: Block) -> Iterator[Source]:
    yield from [block.file] if block.file else []
    for statement in block.body:
        yield from _files(statement) if isinstance(statement, Block) else ()
