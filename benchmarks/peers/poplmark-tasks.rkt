#lang racket
;; With "reduce N" it evaluates a record of N fields, and prints the number of steps.
;; With "hunt THEOREM SECONDS" it tests until the theorem fails, or the time is up.
(require redex/reduction-semantics racket/sandbox "poplmark.rkt")

(define FIELD
  '(let (fields (0 (var x1 Top)) (1 (var x2 Top)))
     (rec (1 (rec)) (0 (app (inst (Λ X Top (λ x X x)) Top) (rec))))
     x1))

(define (steps term)
  (match (apply-reduction-relation step term)
    ['() 0]
    [(list next) (+ 1 (steps next))]))

(define (holds? theorem)
  (define ATTEMPTS 1000000000)
  (match theorem
    ["preservation" (redex-check F t (preservation (term t)) #:attempts ATTEMPTS #:print? #f)]
    ["transitivity"
     (redex-check F (S Q T) (apply transitivity (term (S Q T))) #:attempts ATTEMPTS #:print? #f)]))

(define (hunt theorem seconds)
  (with-handlers ([exn:fail:resource? (λ (_) "not found")])
    (with-limits seconds #f (if (counterexample? (holds? theorem)) "found" "not found"))))

(random-seed 0)
(define start (current-inexact-milliseconds))
(define result
  (match (current-command-line-arguments)
    [(vector "reduce" n) (steps (cons 'rec (for/list ([l (string->number n)]) (list l FIELD))))]
    [(vector "hunt" theorem seconds) (hunt theorem (string->number seconds))]))
(printf "~a\n~a\n" (/ (- (current-inexact-milliseconds) start) 1000) result)
