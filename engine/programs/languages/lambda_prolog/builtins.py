"""What Elpi and Teyjus declare for every program."""

from strictum.core.errors import Source

# The data types. A program that declares one of these kinds, other than list, has its own.
PRELUDE = Source(
    "the built-in declarations",
    """kind int, string, bool, cmp type. kind list, option type -> type.
    kind pair type -> type -> type.
    type tt, ff bool. type eq, lt, gt cmp. type pr A -> B -> pair A B.
    type none option A. type some A -> option A.
    type nil list A. type cons A -> list A -> list A.""",
)
INFINITE = ("int", "string")
OTHER_TYPES = frozenset(
    "o prop float real in_stream out_stream loc any variadic ctype diagnostic safe triple".split()
)

# Elpi refuses a declaration of these, or gives them a meaning of its own.
RESERVED = frozenset(
    """
    accum_sig accumulate any as calc close_in close_out closed closed_term cmp_term constant
    constraint ctype declare_constraint distinct_names div dprint end eof exportdef external
    findall_solutions float flush func ge_ getenv gettimeofday ground_term gt_ halt import infix
    infixl infixr input input_line int is is_cdata kind le_ local localkind lookahead lt_ macro
    main mod mode module name names namespace new_int new_safe o occurs open_append open_in
    open_out open_safe open_string output pi postfix postfixl pred prefix prefixr print
    print_constraints prop prune quote_syntax readterm rule same_term same_var shorten sig sigma
    stash_in_safe string string_to_term system term_to_string type typeabbrev use_sig useonly
    uvar var variadic
    """.split()
)

# These can be overloaded as constructors, but as predicates they already have clauses.
PREDICATES = frozenset("counter fail false fst if if2 not printterm read snd stop true".split())

OVERLOADABLE = PREDICATES | frozenset(
    "tt ff eq lt gt pr none some nil cons :: ok error + - * / ^ ~ < > =< >= == min max size".split()
)
