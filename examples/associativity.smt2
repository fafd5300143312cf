; Find three ordinary doubles for which (a + b) + c differs from a + (b + c).
(set-logic QF_FP)
(declare-const a Float64)
(declare-const b Float64)
(declare-const c Float64)
(define-fun plus ((x Float64) (y Float64)) Float64 (fp.add RNE x y))
(define-fun ordinary ((x Float64)) Bool
  (fp.leq ((_ to_fp 11 53) RNE 0.1) x ((_ to_fp 11 53) RNE 10.0)))
(assert (and (ordinary a) (ordinary b) (ordinary c)))
(assert (distinct (plus (plus a b) c) (plus a (plus b c))))
(check-sat) ; sat
(get-model)
