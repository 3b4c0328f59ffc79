#lang racket
;; System F with Redex's binding forms. It types the term in a file, and prints the type's size.
(require redex/reduction-semantics)

(define-language F
  (M N ::= unit x (λ x A M) (app M N) (Λ X M) (inst M A))
  (A B ::= Unit X (→ A B) (∀ X A))
  (Γ ::= · (x A Γ))
  (x X ::= variable-not-otherwise-mentioned)
  #:binding-forms
  (λ x A M #:refers-to x)
  (Λ X M #:refers-to X)
  (∀ X A #:refers-to X))

(define-metafunction F
  lookup : Γ x -> A
  [(lookup (x A Γ) x) A]
  [(lookup (x_1 A Γ) x) (lookup Γ x)])

(define-judgment-form F
  #:mode (of I I O)
  [(of Γ unit Unit)]
  [(of Γ x (lookup Γ x))]
  [(of Γ (λ x A M) (→ A B)) (of (x A Γ) M B)]
  [(of Γ (app M N) B) (of Γ M (→ A B)) (of Γ N A)]
  [(of Γ (Λ X M) (∀ X B)) (of Γ M B)]
  [(of Γ (inst M A) (substitute B X A)) (of Γ M (∀ X B))])

(define (size type)
  (match type
    [`(→ ,a ,b) (+ 1 (size a) (size b))]
    [`(∀ ,_ ,a) (+ 1 (size a))]
    ['Unit 1]
    [_ 0]))

(define subject (file->value (vector-ref (current-command-line-arguments) 0)))
(define start (current-inexact-milliseconds))
(define types (judgment-holds (of · ,subject A) A))
(printf "~a\n~a\n" (/ (- (current-inexact-milliseconds) start) 1000) (size (car types)))
