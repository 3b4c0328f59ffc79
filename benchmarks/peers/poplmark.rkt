#lang racket
;; The rules of docs/examples/poplmark.py, in Redex. A label is a number.
(require redex/reduction-semantics)
(provide (all-defined-out))

(define-language F
  (S T U P Q ::= X Top (→ T T) (∀ X T T) (Rcd (l T) ...))
  (t ::= x (λ x T t) (app t t) (Λ X T t) (inst t T) (rec (l t) ...) (proj t l) (let p t t))
  (p ::= (var x T) (fields (l p) ...))
  (v ::= (λ x T t) (Λ X T t) (rec (l v) ...))
  (E ::= hole (app E t) (app v E) (inst E T) (proj E l) (rec (l v) ... (l E) (l t) ...) (let p E t))
  (Γ Δ ::= (b ...))
  (b ::= (x T) (X T))
  (σ ::= ((x v) ...))
  (x ::= (variable-prefix x))
  (X ::= (variable-prefix X))
  (l ::= natural)
  #:binding-forms
  (∀ X T_1 T_2 #:refers-to X)
  (λ x T t #:refers-to x)
  (Λ X T t #:refers-to X)
  (let p t_1 t_2 #:refers-to p)
  (var x T) #:exports x
  (fields (l p) ...) #:exports (shadow p ...))

(define-judgment-form F
  #:mode (lookup I I O)
  [(lookup (_ ... (any_x T) (any_y _) ...) any_x T)
   (side-condition ,(not (member (term any_x) (term (any_y ...)))))])

(define-judgment-form F
  #:mode (field I I O)
  [(field (_ ... (l any) _ ...) l any)])

(define-judgment-form F
  #:mode (sub I I I)
  [(sub Γ S Top) "SA-Top"]
  [(sub Γ X X) "SA-Refl-TVar"]
  [(sub Γ X T) (lookup Γ X U) (sub Γ U T) "SA-Trans-TVar"]
  [(sub Γ (→ S_1 S_2) (→ T_1 T_2)) (sub Γ T_1 S_1) (sub Γ S_2 T_2) "SA-Arrow"]
  [(sub (b ...) (∀ X_1 S_1 S_2) (∀ X T_1 T_2))
   (sub (b ...) T_1 S_1) (sub (b ... (X T_1)) (substitute S_2 X_1 X) T_2) "SA-All"]
  [(sub Γ (Rcd any ...) (Rcd (l T) ...)) (field (any ...) l U) ... (sub Γ U T) ... "SA-Rcd"])

(define-judgment-form F
  #:mode (pat I O O)
  [(pat (var x T) T ((x T))) "P-Var"]
  [(pat (fields (l p) ...) (Rcd (l T) ...) (b ... ...))
   (pat p T (b ...)) ... (where (l_!_1 ...) (l ...)) "P-Rcd"])

(define-judgment-form F
  #:mode (direct I I O)
  [(direct Γ x T) (lookup Γ x T) "T-Var"]
  [(direct (b ...) (λ x T_1 t) (→ T_1 T_2)) (of (b ... (x T_1)) t T_2) "T-Abs"]
  [(direct Γ (app t_1 t_2) T_2) (of Γ t_1 (→ T_1 T_2)) (of Γ t_2 S) (sub Γ S T_1) "T-App"]
  [(direct (b ...) (Λ X T_1 t) (∀ X T_1 T_2)) (of (b ... (X T_1)) t T_2) "T-TAbs"]
  [(direct Γ (inst t S) (substitute T_2 X S)) (of Γ t (∀ X T_1 T_2)) (sub Γ S T_1) "T-TApp"]
  [(direct Γ (rec (l t) ...) (Rcd (l T) ...)) (of Γ t T) ... (where (l_!_1 ...) (l ...)) "T-Rcd"]
  [(direct Γ (proj t l) T) (of Γ t (Rcd _ ... (l T) _ ...)) "T-Proj"]
  [(direct (b ...) (let p t_1 t_2) T_2)
   (of (b ...) t_1 S) (pat p T_1 (b_1 ...)) (sub (b ...) S T_1) (of (b ... b_1 ...) t_2 T_2) "T-Let"])

;; T-Sub recurs on the left, which Redex cannot run. These two give the same types.
(define-judgment-form F
  #:mode (of I I O)
  [(of Γ t T) (direct Γ t S) (promoted Γ S T)])
(define-judgment-form F
  #:mode (promoted I I O)
  [(promoted Γ T T)]
  [(promoted Γ X T) (lookup Γ X U) (promoted Γ U T)])

(define-judgment-form F
  #:mode (matches I I O)
  [(matches (var x T) v ((x v))) "M-Var"]
  [(matches (fields (l p) ...) (rec any ...) ((x v_1) ... ...))
   (field (any ...) l v) ... (matches p v ((x v_1) ...)) ... "M-Rcd"])

(define step
  (reduction-relation F
    (==> (app (λ x T t) v) (substitute t x v) "E-AppAbs")
    (==> (inst (Λ X T_1 t) T_2) (substitute t X T_2) "E-TappTabs")
    (==> (proj (rec (l_1 v_1) ... (l v) (l_2 v_2) ...) l) v "E-ProjRcd")
    (==> (let p v t) (substitute t (x v_1) ...) (judgment-holds (matches p v ((x v_1) ...))) "E-LetV")
    with
    [(--> (in-hole E a) (in-hole E c)) (==> a c)]))

(define (sub? Γ S T) (judgment-holds (sub ,Γ ,S ,T)))
(define (types t) (judgment-holds (of () ,t T) T))
(define (transitivity S Q T) (implies (and (sub? '() S Q) (sub? '() Q T)) (sub? '() S T)))
(define (narrowing Q P Δ S T)
  (implies (and (sub? `((X ,Q) ,@Δ) S T) (sub? '() P Q)) (sub? `((X ,P) ,@Δ) S T)))
(define (preservation t)
  (for*/and ([T (types t)] [next (apply-reduction-relation step t)])
    (for/or ([S (types next)]) (sub? '() S T))))
(define (progress t)
  (implies (pair? (types t)) (or (redex-match? F v t) (pair? (apply-reduction-relation step t)))))
