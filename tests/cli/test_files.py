"""Files as people save them, and files that are no good, in every reader."""

import os
import unicodedata
from contextlib import suppress
from random import Random

import pytest
from conftest import DATA, ROOT

import strictum
from strictum import Budget, InputError, UndecidedError
from strictum.documents.notation import sources, tokens

PROGRAMS = {
    "p.strict": (
        "% café\nnat : type.\nzéro : nat.\ns : nat -> nat.\np : nat -> type.\nc : p (s N).\n"
    ),
    "p.elf": "% café\nnat : type.\nzéro : nat.\ns : nat -> nat.\np : nat -> type.\nc : p (s N).\n",
    "p.elpi": (
        "% café\nkind nat type.\ntype zéro nat.\ntype s nat -> nat.\ntype p nat -> o.\np (s N).\n"
    ),
}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "utf-32-le": lambda text: text.encode("utf-32-le"),
    "latin-1": lambda text: text.encode("latin-1"),
    "windows-1252": lambda text: text.replace("café", "“café” … €").encode("cp1252"),
    "mixed": lambda text: text.encode().replace("café".encode(), "café".encode("latin-1")),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "no last newline": lambda text: text.strip().encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "pasted arrow": lambda text: text.replace("->", "→").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", PROGRAMS)
def test_every_saving_gives_the_clean_result(write, name, saving):
    report = strictum.cover(write(name, SAVINGS[saving](PROGRAMS[name])))["p"]
    assert (report.missing, report.line) == (("p zéro",), 5)


@pytest.mark.parametrize("saving", SAVINGS)
def test_configurations_judgments_and_derivations_too(cli, write, saving):
    write("p.elf", PROGRAMS["p.elf"])
    configuration = write("sources.cfg", SAVINGS[saving]("% café\np.elf \n"))
    judgment = write("judgment", SAVINGS[saving]("% café\n|- s zéro : ?A\n"))
    assert cli("query", "-s", configuration, f"@{judgment}").out == "?A = nat\n"
    saved = write("d.json", SAVINGS[saving]((DATA / "figures-2-and-3.v1.json").read_text("utf-8")))
    assert cli("check", saved).code == 0


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(
    "judgment", ["⊢ lam ↓ ?A", "⊢ lam (λx. x) : ?A\r\n", "·; ·; α : exp ⊢ α : exp", "|- app : ?A"]
)
def test_a_short_file_in_a_wide_encoding(cli, write, judgment, encoding):
    file = write("judgment", judgment.encode(encoding))
    assert cli("query", "-s", "lambda", f"@{file}") == cli("query", "-s", "lambda", judgment)
    assert cli("query", "-s", "lambda", f"@{file}").code == 0


@pytest.mark.parametrize("suffix", [".strict", ".elf", ".cfg", ".elpi", ".mod"])
def test_files_that_are_no_good(cli, write, tmp_path, suffix):
    (tmp_path / f"folder{suffix}").mkdir()
    causes = {
        write(f"empty{suffix}", " \n"): "is empty",
        write(f"binary{suffix}", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"): "is a binary file",
        tmp_path / f"folder{suffix}": "is a directory",
        tmp_path / f"absent{suffix}": "No such file",
    }
    for path, cause in causes.items():
        outcome = cli("cover", path)
        assert (outcome.code, outcome.out) == (2, "")
        assert cause in outcome.err
        assert path.name in outcome.err


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("sources.cfg", "% a\n  gone.elf\n", "sources.cfg:2:3: cannot read"),
        ("sources.cfg", "% nothing\n", "names no file"),
        ("a.elpi", "accumulate gone.\n", "a.elpi:1:12: cannot read"),
        ("a.mod", "module a.\naccumulate a.\n", "accumulates itself"),
    ],
)
def test_files_that_name_other_files(cli, write, name, text, cause):
    outcome = cli("cover", write(name, text))
    assert outcome.code == 2
    assert cause in outcome.err


def test_an_oversized_file_is_refused_unread(cli, write):
    os.truncate(path := write("big.strict", "a : type."), 2**36)
    assert "larger than the limit of 32 MB" in cli("cover", path).err


def test_ten_megabytes_are_fine(write):
    assert sources.MAX_BYTES > 10**7
    text = ("% " + "x" * 98 + "\n") * 10**5 + PROGRAMS["p.strict"]
    assert strictum.cover(write("big.strict", text))["p"].line == 10**5 + 5


@pytest.mark.slow
@pytest.mark.parametrize("name", PROGRAMS)
def test_nesting_up_to_the_limit_and_beyond(cli, write, name):
    def nested(depth):
        return write(name, PROGRAMS[name].replace("(s N)", "(" * depth + "s N" + ")" * depth))

    assert strictum.cover(nested(50_000))["p"].missing == ("p zéro",)
    assert "nested deeper than the limit" in cli("cover", nested(tokens.MAX_NESTING + 1)).err


def mutations(text, seed, count):
    """The text with a few tokens deleted, repeated, swapped or brought in from elsewhere."""
    random, words = (
        Random(seed),
        text.replace("(", " ( ").replace(")", " ) ").replace(".", " . ").split(" "),
    )
    strays = [
        *'()[]{}.,:;\\%`"_?^|=!',
        "->",
        "<-",
        ":-",
        "=>",
        "type",
        "%{",
        "/*",
        "pi",
        "\n",
        "\u2028",
        "𝜆",
        "X",
    ]
    for _ in range(count):
        changed = words[:]
        for _ in range(random.randint(1, 3)):
            at = random.randrange(len(changed))
            changed[at : at + random.randint(0, 2)] = random.choices(
                random.choice([words, strays]), k=random.randint(0, 2)
            )
        yield " ".join(changed).replace(" . ", ". ").replace(" .\n", ".\n")


FUZZED = [
    ROOT / "docs/examples/redex.strict",
    ROOT / "docs/examples/stlc.elf",
    DATA / "syntax.elf",
    DATA / "syntax.elpi",
]
FUZZ_BUDGET = Budget(steps=100_000)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("sample", FUZZED, ids=lambda path: path.name)
@pytest.mark.filterwarnings("ignore:.*is not declared", "ignore:.*stops reading")
def test_fuzzed_programs_give_a_result_or_a_located_error(write, sample, seed):
    loaded = 0
    for text in mutations(sample.read_text("utf-8"), seed, 150):
        file = write(sample.name, text)
        try:
            reports = strictum.cover(file, budget=FUZZ_BUDGET)
        except InputError as error:
            located = error.place is not None
            assert located, text
            continue
        loaded += 1
        for name, language in zip(reports, ["elpi", "twelf", "strict"] * 9, strict=False):
            with suppress(InputError, UndecidedError):
                strictum.negate(
                    file, predicate=name, to=language, standalone=True, budget=FUZZ_BUDGET
                )
    assert 0 < loaded < 150


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        ["derive", r"f : a ->u a ; y : b ; x : a |- ( \z^1 : a . c z^?k ( f x ) ) ?M : ?A"],
        ["query", r"x : a |- c ( E x^1 ) _ & ?M => c k ( H x ) : a"],
        ["query", r"x : ?B |- \y . Not ( c E y ) => ?N : a -> a"],
        ["query", r"f : ( a -> a ) -> a |- f ( c ?M ) in f ( \y . E y^0 ) : ?A"],
        ["query", r"|- ( \x : a . \y . c x y ) k up ?N : a -> a"],
        ["sets", "-t", "a", r"Not ( { c E k , k } ) & 1 - { _ } <= ( 0 + { c _ _ } )"],
    ],
)
def test_fuzzed_questions_end_with_an_exit_code(cli, arguments):
    codes = {
        cli(*arguments[:-1], "-s", "pairs.strict", "--steps", "600", " " + text).code
        for text in mutations(arguments[-1], 0, 200)
    }
    assert {2} <= codes <= {0, 1, 2, 3}


@pytest.mark.slow
def test_fuzzed_derivations_end_with_an_exit_code(cli):
    text = (DATA / "figures-2-and-3.v1.json").read_text("utf-8")
    assert {cli("check", "-", stdin=mutated).code for mutated in mutations(text, 0, 200)} == {
        0,
        1,
        2,
    }
