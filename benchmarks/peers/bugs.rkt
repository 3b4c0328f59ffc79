#lang racket
;; Redex's generator from judgments, on the models that come with Redex.
;; With "nodes N" it makes so many nodes of well-typed terms, and prints their mean size.
;; With "bug MODULE SECONDS" it tests until the model's check fails, or the time is up.
(require redex/reduction-semantics
         racket/sandbox
         (only-in (lib "redex/examples/stlc+lists.rkt") stlc typeof))

(define DEPTH 6) ; It gives terms of about 30 nodes.

(define (size term)
  (match term
    [`(λ ,_ ,body) (+ 1 (size body))]
    [`(,function ,argument) (+ 1 (size function) (size argument))]
    [_ 1]))

(define (mean-size nodes)
  (let more ([made 0] [terms 0])
    (if (>= made nodes)
        (round (/ made terms))
        (match (generate-term stlc #:satisfying (typeof • M int) DEPTH)
          [`(typeof • ,term int) (more (+ made (size term)) (+ terms 1))]
          [#f (more made terms)]))))

(define (hunt model seconds)
  (define (from part name) (dynamic-require `(submod (lib ,model) generators ,part) name))
  (define-values (generate check) (values (from 'typed-mod 'generate) (from 'check-mod 'check)))
  (λ ()
    (with-handlers ([exn:fail:resource? (λ (_) "not found")])
      (with-limits seconds #f
        (let again () (if (check (generate)) (again) "found"))))))

(define task
  (match (current-command-line-arguments)
    [(vector "nodes" nodes) (λ () (mean-size (string->number nodes)))]
    [(vector "bug" model seconds) (hunt model (string->number seconds))]))

(random-seed 0)
(define start (current-inexact-milliseconds))
(define result (task))
(printf "~a\n~a\n" (/ (- (current-inexact-milliseconds) start) 1000) result)
