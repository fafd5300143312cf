; Can x be positive while x + 1e12 equals 1e12?
; No real can. In binary32 every positive x below 32768 vanishes in the sum.
; This is the second half of the example that dead-branch.smt2 begins.
(set-logic QF_FP)
(declare-const x Float32)
(define-const large Float32 ((_ to_fp 8 24) RNE 1000000000000.0))
(assert (fp.gt x (_ +zero 8 24)))
(assert (fp.eq (fp.add RNE x large) large))
(check-sat) ; sat
(get-model)
