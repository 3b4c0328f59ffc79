% The paper's figures in SWI-Prolog. A problem file supplies constant/2 and problem/1.
%
%   types   a | arr(A, K, B)                 labels  0 | 1 | u
%   terms   c(Name) | v(Name) | v(Level) | lam(X, K, A, M) | app(M, N, K) | flex(Phi)
%   a context is a list of X-A, and Phi a list of X-K, the last variable first.

:- initialization(main, main).
:- set_prolog_flag(optimise, true).
:- use_module([library(aggregate), library(apply), library(assoc), library(lists)]).

% Figure 1, as written.

split([], [], []).
split([X|D], [X|DM], DN) :- split(D, DM, DN).
split([X|D], DM, [X|DN]) :- split(D, DM, DN).

of(c(C), _, _, [], A, con) :- constant(C, A).
of(v(X), G, _, [], A, id_u) :- memberchk(X-A, G).
of(v(X), _, _, [X-A], A, id_1).
of(lam(X, u, A, M), G, O, D, arr(A, u, B), i_u(P)) :- of(M, [X-A|G], O, D, B, P).
of(lam(X, 0, A, M), G, O, D, arr(A, 0, B), i_0(P)) :- of(M, G, [X-A|O], D, B, P).
of(lam(X, 1, A, M), G, O, D, arr(A, 1, B), i_1(P)) :- of(M, G, O, [X-A|D], B, P).
of(app(M, N, u), G, O, D, B, e_u(P, Q)) :-
    of(M, G, O, D, arr(A, u, B), P), append(D, G, GD), of(N, GD, O, [], A, Q).
of(app(M, N, 0), G, O, D, B, e_0(P, Q)) :-
    of(M, G, O, D, arr(A, 0, B), P), append([D, O, G], All), of(N, All, [], [], A, Q).
of(app(M, N, 1), G, O, D, B, e_1(P, Q)) :-
    split(D, DM, DN),
    append(DN, G, GM), of(M, GM, O, DM, arr(A, 1, B), P),
    append(DM, G, GN), of(N, GN, O, DN, A, Q).

% Figure 1 with Strictum's lemma. Each variable is resolved once to a bit and a type, and
% each application to the variables exposed in it. pruned/6 keeps the zones as lists, as
% above; bits/6 also takes over Strictum's bit sets.

annotate(c(C), _, _, c(C), 0).
annotate(v(X), Scope, _, v(Bit, A), Bit) :- get_assoc(X, Scope, Bit-A).
annotate(lam(X, K, A, M), Scope, Bit, lam(Bit, K, A, M1), Exposed) :-
    put_assoc(X, Scope, Bit-A, Inner), Next is Bit << 1, annotate(M, Inner, Next, M1, Exposed).
annotate(app(M, N, K), Scope, Bit, app(M1, N1, K, Left, Right), Exposed) :-
    annotate(M, Scope, Bit, M1, Left), annotate(N, Scope, Bit, N1, Right),
    ( K == 1 -> Exposed is Left \/ Right ; Exposed = Left ).

zone([], Scope, Scope, Bit, Bit, []).
zone([X-A|Rest], Scope0, Scope, Bit0, Bit, [Bit0|Others]) :-
    put_assoc(X, Scope0, Bit0-A, Scope1), Bit1 is Bit0 << 1,
    zone(Rest, Scope1, Scope, Bit1, Bit, Others).

annotated([G, O, D], M, [Gs, Os, Ds], M1) :-
    empty_assoc(S0), zone(G, S0, S1, 1, B1, Gs), zone(O, S1, S2, B1, B2, Os), zone(D, S2, S, B2, B, Ds),
    annotate(M, S, B, M1, _).

promising([], _, _, [], []).
promising([X|D], Left, Right, [X|DM], DN) :- X /\ Left =\= 0, promising(D, Left, Right, DM, DN).
promising([X|D], Left, Right, DM, [X|DN]) :- X /\ Right =\= 0, promising(D, Left, Right, DM, DN).

pruned(c(C), _, _, [], A, con) :- constant(C, A).
pruned(v(X, A), G, _, [], A, id_u) :- memberchk(X, G).
pruned(v(X, A), _, _, [X], A, id_1).
pruned(lam(X, u, A, M), G, O, D, arr(A, u, B), i_u(P)) :- pruned(M, [X|G], O, D, B, P).
pruned(lam(X, 0, A, M), G, O, D, arr(A, 0, B), i_0(P)) :- pruned(M, G, [X|O], D, B, P).
pruned(lam(X, 1, A, M), G, O, D, arr(A, 1, B), i_1(P)) :- pruned(M, G, O, [X|D], B, P).
pruned(app(M, N, u, _, _), G, O, D, B, e_u(P, Q)) :-
    pruned(M, G, O, D, arr(A, u, B), P), append(D, G, GD), pruned(N, GD, O, [], A, Q).
pruned(app(M, N, 0, _, _), G, O, D, B, e_0(P, Q)) :-
    pruned(M, G, O, D, arr(A, 0, B), P), append([D, O, G], All), pruned(N, All, [], [], A, Q).
pruned(app(M, N, 1, Left, Right), G, O, D, B, e_1(P, Q)) :-
    promising(D, Left, Right, DM, DN),
    append(DN, G, GM), pruned(M, GM, O, DM, arr(A, 1, B), P),
    append(DM, G, GN), pruned(N, GN, O, DN, A, Q).

subset_of(0, 0) :- !.
subset_of(Bits, Subset) :-
    Lowest is Bits /\ -Bits, Rest is Bits xor Lowest, subset_of(Rest, Others),
    ( Subset is Others \/ Lowest ; Subset = Others ).

bits(c(C), _, _, 0, A, con) :- constant(C, A).
bits(v(X, A), G, _, 0, A, id_u) :- G /\ X =\= 0.
bits(v(X, A), _, _, X, A, id_1).
bits(lam(X, u, A, M), G, O, D, arr(A, u, B), i_u(P)) :- G1 is G \/ X, bits(M, G1, O, D, B, P).
bits(lam(X, 0, A, M), G, O, D, arr(A, 0, B), i_0(P)) :- O1 is O \/ X, bits(M, G, O1, D, B, P).
bits(lam(X, 1, A, M), G, O, D, arr(A, 1, B), i_1(P)) :- D1 is D \/ X, bits(M, G, O, D1, B, P).
bits(app(M, N, u, _, _), G, O, D, B, e_u(P, Q)) :-
    bits(M, G, O, D, arr(A, u, B), P), GD is G \/ D, bits(N, GD, O, 0, A, Q).
bits(app(M, N, 0, _, _), G, O, D, B, e_0(P, Q)) :-
    bits(M, G, O, D, arr(A, 0, B), P), All is G \/ O \/ D, bits(N, All, 0, 0, A, Q).
bits(app(M, N, 1, Left, Right), G, O, D, B, e_1(P, Q)) :-
    D /\ (Left \/ Right) =:= D, Either is D /\ Left /\ Right, subset_of(Either, Chosen),
    DM is (D /\ \Right) \/ Chosen, DN is D xor DM,
    GM is G \/ DN, bits(M, GM, O, DM, arr(A, 1, B), P),
    GN is G \/ DM, bits(N, GN, O, DN, A, Q).

% Figure 4 for simple terms, by the n-ary rule of section 5, at an exact size.

declared(Psi, v(X), A) :- member(X-A, Psi).
declared(_, c(C), A) :- constant(C, A).

arrows(arr(A, 1, B), [A|As], Target) :- arrows(B, As, Target).
arrows(Target, [], Target) :- atom(Target).

applied([], H, H).
applied([N|Ns], H, M) :- applied(Ns, app(H, N, 1), M).

canonical(arr(A, u, B), Psi, X, lam(X, u, A, M), Size0, Size) :-
    succ(Size1, Size0), succ(X, Y), canonical(B, [X-A|Psi], Y, M, Size1, Size).
canonical(Target, Psi, X, M, Size0, Size) :-
    atom(Target), declared(Psi, H, A), arrows(A, As, Target),
    length(As, Arity), Size1 is Size0 - Arity, Size1 >= 0,
    canonicals(As, Psi, X, Ns, Size1, Size), applied(Ns, H, M).

canonicals([], _, _, [], Size, Size).
canonicals([A|As], Psi, X, [M|Ms], Size0, Size) :-
    canonical(A, Psi, X, M, Size0, Size1), canonicals(As, Psi, X, Ms, Size1, Size).

% Figure 4 as written, to be run backwards. X is the level of the next binder. Each
% application and abstraction uses up one of Size0.

normal(M, G, O, D, A, X, S0, S) :- atom(A), neutral(M, G, O, D, A, X, S0, S).
normal(lam(X, K, A, M), G, O, D, arr(A, K, B), X, S0, S) :-
    succ(S1, S0), succ(X, Y),
    (   K = u, normal(M, [X-A|G], O, D, B, Y, S1, S)
    ;   K = 0, normal(M, G, [X-A|O], D, B, Y, S1, S)
    ;   K = 1, normal(M, G, O, [X-A|D], B, Y, S1, S)
    ).

neutral(c(C), _, _, [], A, _, S, S) :- constant(C, A).
neutral(v(Y), G, _, [], A, _, S, S) :- member(Y-A, G).
neutral(v(Y), _, _, [Y-A], A, _, S, S).
neutral(app(M, N, K), G, O, D, B, X, S0, S) :-
    succ(S1, S0),
    (   K = u, neutral(M, G, O, D, arr(A, u, B), X, S1, S2),
        append(D, G, GD), normal(N, GD, O, [], A, X, S2, S)
    ;   K = 0, neutral(M, G, O, D, arr(A, 0, B), X, S1, S2),
        append([D, O, G], All), normal(N, All, [], [], A, X, S2, S)
    ;   K = 1, split(D, DM, DN),
        append(DN, G, GM), neutral(M, GM, O, DM, arr(A, 1, B), X, S1, S2),
        append(DM, G, GN), normal(N, GN, O, DN, A, X, S2, S)
    ).

deepened(G, O, D, A, first, [Size]) :- !,
    between(0, inf, Bound), normal(M, G, O, D, A, 0, Bound, 0), !,
    aggregate_all(count, (sub_term(T, M), compound(T), functor(T, F, _), memberchk(F, [app, lam, arr])), Size).
deepened(G, O, D, A, Largest, Ms) :-
    findall(M, (between(0, Largest, Bound), normal(M, G, O, D, A, 0, Bound, 0)), Ms).

% Figure 5. X is the level of the next binder.

rename(c(C), _, _, c(C)).
rename(v(Y), Values, X, M) :-
    ( memberchk(Y-N, Values) -> rename(N, [], X, M) ; M = v(Y) ).
rename(app(M, N, K), Values, X, app(P, Q, K)) :- rename(M, Values, X, P), rename(N, Values, X, Q).
rename(lam(Y, K, A, M), Values, X, lam(X, K, A, P)) :-
    succ(X, Next), rename(M, [Y-v(X)|Values], Next, P).

whr(app(lam(Y, K, _, M), N, K), X, P) :- ( N == v(Y) -> P = M ; rename(M, [Y-N], X, P) ).
whr(app(M, N, K), X, app(Q, N, K)) :- whr(M, X, Q).

up(arr(A, K, B), Psi, X, M, lam(X, K, A, N)) :-
    succ(X, Y), up(B, [X-A|Psi], Y, app(M, v(X), K), N).
up(A, Psi, X, M, N) :- atom(A), whr(M, X, M1), up(A, Psi, X, M1, N).
up(A, Psi, X, M, N) :- atom(A), down(M, Psi, X, N, A).

down(c(C), _, _, c(C), A) :- constant(C, A).
down(v(Y), Psi, _, v(Y), A) :- memberchk(Y-A, Psi).
down(app(M, N, K), Psi, X, app(P, Q, K), B) :- down(M, Psi, X, P, arr(A, K, B)), up(A, Psi, X, N, Q).

% Figure 7.

spine(app(M, N, 1), Ns0, H, Ns) :- spine(M, [N|Ns0], H, Ns).
spine(c(C), Ns, c(C), Ns).
spine(v(X), Ns, v(X), Ns).

expanded(X, Phi, arr(A, u, B), lam(X, u, A, M)) :- succ(X, Y), expanded(Y, [X-u|Phi], B, M).
expanded(_, Phi, A, flex(Phi)) :- atom(A).

loose(X-_, X-u).
general(Psi, X, A, M) :- maplist(loose, Psi, Phi), expanded(X, Phi, A, M).

not_i([X-K|Phi], [X-K1|Rest]) :- member(K-K1, [0-1, 1-0]), maplist(loose, Phi, Rest).
not_i([X-_|Phi], [X-u|Rest]) :- not_i(Phi, Rest).

complement(flex(Phi), _, _, _, flex(Phi1)) :- not_i(Phi, Phi1).
complement(lam(X, u, A, M), Psi, X, arr(A, u, B), lam(X, u, A, N)) :-
    succ(X, Y), complement(M, [X-A|Psi], Y, B, N).
complement(M, Psi, X, Target, N) :-
    spine(M, [], H, _), declared(Psi, G, A), G \== H, arrows(A, As, Target),
    maplist(general(Psi, X), As, Zs), applied(Zs, G, N).
complement(M, Psi, X, Target, N) :-
    spine(M, [], H, Ms), once(declared(Psi, H, A)), arrows(A, As, Target),
    at_one(Ms, As, Psi, X, Ns), applied(Ns, H, N).

at_one([M|_], [A|As], Psi, X, [N|Zs]) :- complement(M, Psi, X, A, N), maplist(general(Psi, X), As, Zs).
at_one([_|Ms], [A|As], Psi, X, [Z|Ns]) :- general(Psi, X, A, Z), at_one(Ms, As, Psi, X, Ns).

% Figure 8, with the side condition of the first erratum.

meet(X-K1, X-K2, X-K) :- ( K1 == u -> K = K2 ; memberchk(K2, [u, K1]), K = K1 ).

no_arguments(_, []).
with(Entry, Phi, [Entry|Phi]).
in_one(X, [Phi|Phis], [[X-1|Phi]|Rest]) :- maplist(with(X-u), Phis, Rest).
in_one(X, [Phi|Phis], [[X-u|Phi]|Rest]) :- in_one(X, Phis, Rest).

proviso([], _, As, Phis) :- maplist(no_arguments, As, Phis).
proviso([X-K|Phi], H, As, Phis) :-
    proviso(Phi, H, As, Shorter),
    (   H == v(X) -> K \== 0, maplist(with(X-u), Shorter, Phis)
    ;   K == 1 -> in_one(X, Shorter, Phis)
    ;   maplist(with(X-K), Shorter, Phis)
    ).

flex_rigid(Phi, M, Psi, X, Target, Q) :-
    spine(M, [], H, Ms), once(declared(Psi, H, A)), arrows(A, As, Target), proviso(Phi, H, As, Phis),
    maplist(expanded(X), Phis, As, Hs), maplist(intersect(Psi, X), Hs, Ms, As, Qs), applied(Qs, H, Q).

intersect(_, _, flex(Phi1), flex(Phi2), _, flex(Phi)) :- maplist(meet, Phi1, Phi2, Phi).
intersect(Psi, X, flex(Phi), M, A, Q) :- flex_rigid(Phi, M, Psi, X, A, Q).
intersect(Psi, X, M, flex(Phi), A, Q) :- flex_rigid(Phi, M, Psi, X, A, Q).
intersect(Psi, X, M, N, Target, Q) :-
    spine(M, [], H, Ms), spine(N, [], H, Ns), once(declared(Psi, H, A)), arrows(A, As, Target),
    maplist(intersect(Psi, X), Ms, Ns, As, Qs), applied(Qs, H, Q).
intersect(Psi, X, lam(X, u, A, M), lam(X, u, A, N), arr(A, u, B), lam(X, u, A, Q)) :-
    succ(X, Y), intersect([X-A|Psi], Y, M, N, B, Q).

% Prints the seconds, then one result a line.

solve(written, typing(G, O, D, M, A), [Count]) :- aggregate_all(count, of(M, G, O, D, A, _), Count).
solve(pruned, typing(G, O, D, M, A), [Count]) :-
    annotated([G, O, D], M, [Gs, Os, Ds], M1), aggregate_all(count, pruned(M1, Gs, Os, Ds, A, _), Count).
solve(bits, typing(G, O, D, M, A), [Count]) :-
    annotated([G, O, D], M, Zones, M1), maplist(sum_list, Zones, [Gs, Os, Ds]),
    aggregate_all(count, bits(M1, Gs, Os, Ds, A, _), Count).
solve(backwards, canonical(G, O, D, A, Largest, search), Ms) :- deepened(G, O, D, A, Largest, Ms).
solve(written, canonical([], [], [], A, Largest, search), Ms) :-
    findall(M, (between(0, Largest, Size), canonical(A, [], 0, M, Size, 0)), Ms).
solve(_, to_canonical(Psi, M, _, A), [N]) :- once(up(A, Psi, 0, M, N)).
solve(_, complement(Psi, M, _, A), Ns) :- findall(N, complement(M, Psi, 0, A, N), Ns).
solve(_, intersection(Psi, M, N, _, A), Qs) :- findall(Q, intersect(Psi, 0, M, N, A, Q), Qs).

main([Variant, File]) :-
    load_files(File, []), problem(Problem),
    get_time(Start), solve(Variant, Problem, Results), get_time(End),
    Seconds is End - Start, writeln(Seconds), maplist(writeln, Results).
