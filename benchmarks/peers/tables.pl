% Runs a problem of tables.py. Prints the seconds, then the number of answers.

% The clauses for typable terms, with the size threaded through and an occurs check.
at(fn(A, _), 0, B) :- unify_with_occurs_check(A, B).
at(fn(_, G), up(N), A) :- at(G, N, A).

of(G, ref(N), A, S, S) :- at(G, N, A).
of(G, abs(M), fn(A, B), s(S), T) :- of(fn(A, G), M, B, S, T).
of(G, call(M, N), B, s(S), U) :- of(G, M, fn(A, B), S, T), of(G, N, A, T, U).

numeral(0, 0) :- !.
numeral(N, s(S)) :- M is N - 1, numeral(M, S).

typable(Size) :- numeral(Size, S), of(empty, _, _, S, 0).

:- initialization(main, main).

main([File]) :-
    load_files(File, []), problem(Goal),
    get_time(Start), aggregate_all(count, Goal, Count), get_time(End),
    Seconds is End - Start, writeln(Seconds), writeln(Count).
