"""The paper's examples and corner cases, each with its source, signature and right answer."""

DERIVATIONS = [
    ("Figures 2 and 3", "pairs.strict", ".; .; x : a ->1 a ->1 b, y : a |- (x y^1) y^1 : b", 2),
    ("section 5, tightening fails", "pairs.strict", "y : a ->u b, x : a; .; . |- y x^u : b", 1),
    ("section 5, tightening fails", "pairs.strict", "y : a ->u b; .; x : a |- y x^u : b", 0),
    ("section 5, tightening fails", "pairs.strict", "y : a ->u b; x : a; . |- y x^u : b", 0),
    (
        "section 5, irrelevance and redexes",
        "pairs.strict",
        r".; x : b; . |- (\y^0:b. k) x^0 : a",
        1,
    ),
    (
        "section 4, comparison with Baker-Finch",
        "pairs.strict",
        r".; .; . |- \x^u:a. x : a ->u a",
        1,
    ),
    ("Figure 1, no Id0 rule", "pairs.strict", r".; .; . |- \x^0:a. x : a ->0 a", 0),
    ("K is not strict", "pairs.strict", r".; .; . |- \x^1:a. \y^1:b. x : a ->1 b ->1 a", 0),
    ("K, invariant in y", "pairs.strict", r".; .; . |- \x^1:a. \y^0:b. x : a ->1 b ->0 a", 1),
    (
        "S, strict throughout",
        "pairs.strict",
        (
            r".; .; . |- \f^1:a ->1 a ->1 b. \g^1:a ->1 a. \x^1:a. f x^1 (g x^1)^1 : (a ->1 a "
            "->1 b) ->1 (a ->1 a) ->1 a ->1 b"
        ),
        2,
    ),
    (
        "3 strict occurrences of x, 2 of y",
        "pairs.strict",
        ".; .; x : a, y : a |- c (c x^1 y^1)^1 (c x^1 (c y^1 x^1)^1)^1 : a",
        6,
    ),
    (
        "shadowing: the outer x is unused",
        "pairs.strict",
        r".; .; . |- \x^1:a. \x^1:a. x : a ->1 a ->1 a",
        0,
    ),
    ("erratum 4", "loose.strict", ".; x : a; . |- g x^0 : a", 1),
]

PATTERNS = [
    (
        "section 2, beta-redex",
        "lambda",
        r". |- Not(app (lam (\x. E x)) F) => ?N : exp",
        [r"lam (\x. H x^u)", "app (app H1 H2) H3"],
    ),
    (
        "section 6, eta-redex",
        "lambda",
        r". |- Not(lam (\x. app (E1 x^0) x)) => ?N : exp",
        [
            r"lam (\x. app (Z x^1) (Z1 x^u))",
            r"lam (\x. app (Z x^u) (app (Z1 x^u) (Z2 x^u)))",
            r"lam (\x. app (Z x^u) (lam (\y. Z1 x^u y^u)))",
            r"lam (\x. lam (\y. Z x^u y^u))",
            r"lam (\x. x)",
            "app Z Z1",
        ],
    ),
    (
        "section 5, made fully applied",
        "lambda",
        r". |- Not(lam (\x. app E x)) => ?N : exp",
        [
            r"lam (\x. app (Z x^1) (Z1 x^u))",
            r"lam (\x. app (Z x^u) (app (Z1 x^u) (Z2 x^u)))",
            r"lam (\x. app (Z x^u) (lam (\y. Z1 x^u y^u)))",
            r"lam (\x. lam (\y. Z x^u y^u))",
            r"lam (\x. x)",
            "app Z Z1",
        ],
    ),
    ("section 6", "pairs.strict", "x : a, y : a |- Not(E x^u y^1) => ?N : a", ["F x^u y^0"]),
    (
        "section 6",
        "pairs.strict",
        "x : a, y : a |- Not(E x^0 y^1) => ?N : a",
        ["F x^1 y^u", "G x^u y^0"],
    ),
    (
        "arguments in another order",
        "pairs.strict",
        "x : a, y : a |- Not(E y^1 x^0) => ?N : a",
        ["F x^1 y^u", "G x^u y^0"],
    ),
    ("Not(1) = 0", "pairs.strict", "x : a |- Not(E x^u) => ?N : a", []),
    (
        "a parameter is a head too",
        "pairs.strict",
        "x : a |- Not(k) => ?N : a",
        ["x", "c (Z x^u) (Z1 x^u)"],
    ),
    (
        "section 7, FR^c",
        "pairs.strict",
        "x : a |- (E x^1) & (c (F x^u) (G x^u)) => ?N : a",
        ["c (H x^1) (H1 x^u)", "c (H x^u) (H1 x^1)"],
    ),
    (
        "section 7, RF^c",
        "pairs.strict",
        "x : a |- (c (F x^u) (G x^u)) & (E x^1) => ?N : a",
        ["c (H x^1) (H1 x^u)", "c (H x^u) (H1 x^1)"],
    ),
    (
        "section 7, FR^y",
        "pairs.strict",
        "y : a ->1 a ->1 a |- (E y^0) & (y (F y^1) (G y^u)) => ?N : a",
        [],
    ),
    (
        "section 7, FR^y",
        "pairs.strict",
        "y : a ->1 a ->1 a |- (E y^1) & (y (F y^1) (G y^0)) => ?N : a",
        ["y (H y^1) (H1 y^0)"],
    ),
    (
        "erratum 1",
        "pairs.strict",
        "y : a ->1 a ->1 a |- (E y^0) & (y (F y^u) (G y^u)) => ?N : a",
        [],
    ),
    ("erratum 1", "pairs.strict", "x : a |- (E x^0) & (x) => ?N : a", []),
    (
        "erratum 2",
        "lambda",
        r"x : exp |- (E x^1) & (lam (\y. F x^u y^0)) => ?N : exp",
        [r"lam (\y. H x^1 y^0)"],
    ),
    ("no argument can take x", "pairs.strict", "x : a |- (E x^1) & (k) => ?N : a", []),
    ("FF", "pairs.strict", "x : a, y : a |- (E x^1 y^u) & (F x^u y^0) => ?N : a", ["H x^1 y^0"]),
    ("FF, labels clash", "pairs.strict", "x : a |- (E x^1) & (F x^0) => ?N : a", []),
]

SETS = [
    (
        "section 8",
        "lambda",
        "",
        "exp",
        (
            r"Not({app (lam (\x. E x)) F, lam (\x. app (E1 x^0) x)}) == {lam (\x. app (Z x^1) "
            r"(Z1 x^u)), lam (\x. app (Z x^u) (app (Z1 x^u) (Z2 x^u))), lam (\x. app (Z x^u) "
            r"(lam (\y. Z1 x^u y^u))), lam (\x. lam (\y. Z x^u y^u)), lam (\x. x), app (app H "
            "H1) H2}"
        ),
        True,
    ),
    (
        "section 8, involution",
        "lambda",
        "",
        "exp",
        r"Not(Not({lam (\x. app (E1 x^0) x)})) == {lam (\x. app (E1 x^0) x)}",
        True,
    ),
    (
        "section 6, exclusive form",
        "pairs.strict",
        "x : a, y : a",
        "a",
        "Not({E x^0 y^1}) == {F x^1 y^1, G x^1 y^0, H x^0 y^0}",
        True,
    ),
    ("section 8", "lambda", "", "exp", "Not(0) == 1", True),
    (
        "the constructors exhaust the type",
        "lambda",
        "",
        "exp",
        r"{lam (\x. E x), app F G} == 1",
        True,
    ),
    (
        "but not with a parameter",
        "lambda",
        "p : exp",
        "exp",
        r"{lam (\x. E p x), app (F p) (G p)} == 1",
        False,
    ),
    ("x cannot occur in a nat", "sparse.strict", "x : exp", "nat", "{E x^1} == 0", True),
    ("void has no term", "sparse.strict", "", "exp", "{num N} == 1", True),
    (
        "unless a parameter gives it one",
        "sparse.strict",
        "v : void",
        "exp",
        "{num (N v)} == 1",
        False,
    ),
    (
        "no term holds both x and y",
        "sparse.strict",
        "x : nat, y : nat",
        "nat",
        "{E x^1 y^1} == 0",
        True,
    ),
    ("membership", "lambda", "", "exp", r"lam (\x. app x x) in {lam (\x. app (E1 x^0) x)}", False),
]
