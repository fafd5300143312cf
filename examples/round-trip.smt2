; Which 32-bit integers survive (int) (float) n?
(set-logic QF_BVFP)
(declare-const n (_ BitVec 32))
(define-const back (_ BitVec 32) ((_ fp.to_sbv 32) RTZ ((_ to_fp 8 24) RNE n)))
(assert (! (distinct back n) :named changed))
(assert (! (bvsge n (_ bv0 32)) :named natural))

; All of those up to 2^24 do.
(push 1)
(assert (! (bvsle n (_ bv16777216 32)) :named small))
(check-sat) ; unsat
(get-unsat-core)
(pop 1)

; The next one does not.
(assert (bvsle n (_ bv16777217 32)))
(check-sat) ; sat
(get-value (n back))
