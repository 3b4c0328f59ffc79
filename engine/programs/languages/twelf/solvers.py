"""The names that each of Twelf's constraint solvers declares, with their fixities."""

from strictum.programs.model import Fixity

_TIGHTEST = 9999
_SIGN, _COMPARISON = Fixity("prefix", _TIGHTEST), Fixity("none", 0)
_PRODUCT, _SUM = Fixity("left", _TIGHTEST - 1), Fixity("left", _TIGHTEST - 2)
_ARITHMETIC = {"~": _SIGN, "+": _SUM, "-": _SUM, "*": _PRODUCT}


def _plain(names: str) -> dict[str, Fixity | None]:
    return dict.fromkeys(names.split())


SOLVERS: dict[str, dict[str, Fixity | None]] = {
    "equality/booleans": _plain("bool true false")
    | {"!": _SIGN, "||": _PRODUCT, "&": _PRODUCT, "|": _PRODUCT, "=>": _SUM, "<=>": _SUM},
    "equality/integers": _plain("integer") | _ARITHMETIC,
    "equality/rationals": _plain("rational") | _ARITHMETIC,
    "equality/strings": _plain("string") | {"++": Fixity("right", _TIGHTEST)},
    "inequality/integers": _plain("+>=") | {">=": _COMPARISON},
    "inequality/rationals": _plain("+> +>= >>= 0>=0") | {">": _COMPARISON, ">=": _COMPARISON},
    "word32": _plain("word32 + * / prove+ proof+ prove* proof* prove/ proof/"),
}
NEEDS = {"inequality/integers": "equality/integers", "inequality/rationals": "equality/rationals"}
