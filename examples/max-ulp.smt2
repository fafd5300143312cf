; If x + y lies in [1, 2], how large can x and y be?
; Over the reals, as large as you like. But floats above 2^25 are too far apart for their
; difference to be so small. Compare `ulpine bounds` with and without --no-max-ulp.
(set-logic QF_FP)
(declare-const x Float32)
(declare-const y Float32)
(define-fun float ((real Real)) Float32 ((_ to_fp 8 24) RNE real))
(assert (fp.leq (float 1.0) (fp.add RNE x y) (float 2.0)))
(check-sat) ; sat
