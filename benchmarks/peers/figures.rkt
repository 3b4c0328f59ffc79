#lang racket
;; Figure 1 in PLT Redex. The file named on the command line holds (Σ Γ Ω Δ M).
(require redex/reduction-semantics)

(define-language L
  (k ::= 0 1 u)
  (A B ::= string (A k B))
  (M N ::= (con string) (var x) (lam x k A M) (app M N k))
  (x ::= string natural)
  (Σ Γ Ω Δ ::= (any ...)))

(define-judgment-form L
  #:mode (split I O O)
  [(split () () ())]
  [(split (any_d ...) (any_m ...) Δ_N)
   ---
   (split (any any_d ...) (any any_m ...) Δ_N)]
  [(split (any_d ...) Δ_M (any_n ...))
   ---
   (split (any any_d ...) Δ_M (any any_n ...))])

(define-metafunction L
  [(∪ Γ ...) ,(apply append (term (Γ ...)))])

(define-judgment-form L
  #:mode (of I I I I I O)
  [(where (_ A) ,(assoc (term string) (term Σ)))
   --- Con
   (of Σ Γ Ω () (con string) A)]
  [(where (_ A) ,(assoc (term x) (term Γ)))
   --- Id-u
   (of Σ Γ Ω () (var x) A)]
  [--- Id-1
   (of Σ Γ Ω ((x A)) (var x) A)]
  [(of Σ (∪ ((x A)) Γ) Ω Δ M B)
   --- I-u
   (of Σ Γ Ω Δ (lam x u A M) (A u B))]
  [(of Σ Γ (∪ ((x A)) Ω) Δ M B)
   --- I-0
   (of Σ Γ Ω Δ (lam x 0 A M) (A 0 B))]
  [(of Σ Γ Ω (∪ ((x A)) Δ) M B)
   --- I-1
   (of Σ Γ Ω Δ (lam x 1 A M) (A 1 B))]
  [(of Σ Γ Ω Δ M (A u B)) (of Σ (∪ Γ Δ) Ω () N A)
   --- E-u
   (of Σ Γ Ω Δ (app M N u) B)]
  [(of Σ Γ Ω Δ M (A 0 B)) (of Σ (∪ Γ Ω Δ) () () N A)
   --- E-0
   (of Σ Γ Ω Δ (app M N 0) B)]
  [(split Δ Δ_M Δ_N) (of Σ (∪ Γ Δ_N) Ω Δ_M M (A 1 B)) (of Σ (∪ Γ Δ_M) Ω Δ_N N A)
   --- E-1
   (of Σ Γ Ω Δ (app M N 1) B)])

(match-define (list Σ Γ Ω Δ M) (call-with-input-file (command-line #:args (file) file) read))
(define start (current-inexact-milliseconds))
(define found (length (build-derivations (of ,Σ ,Γ ,Ω ,Δ ,M A))))
(printf "~a\n~a\n" (/ (- (current-inexact-milliseconds) start) 1000) found)
