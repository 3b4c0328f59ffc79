"""Files that would mean something else once they are tidied."""

import pytest
from conftest import DATA

TWELF, PROLOG = (DATA / "faults" / name for name in ("twelf", "lambda-prolog"))


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (PROLOG / "lone-cr.elpi", "2:12: a lone carriage return"),
        (PROLOG / "kelvin.elpi", "u212a"),
        (TWELF / "lone-cr.elf", "3:6: a lone carriage return"),
        (TWELF / "nbsp.elf", "U+00A0 is no space"),
    ],
)
def test_what_tidying_would_change_is_refused(cli, file, cause):
    outcome = cli("cover", file)
    assert outcome.code == 2
    assert cause in outcome.err


def test_two_spellings_of_a_letter_are_two_names(cli, write):
    assert cli("cover", write("e.elf", "t : type. \u00e9 : t. e\u0301 : t.")).code == 2
