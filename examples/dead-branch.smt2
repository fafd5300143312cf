; Can x be below 10000 while x + 1e12 is above 1e12?
; Any real between 0 and 10000 would do. In binary32 the sum always rounds back to 1e12 or less.
; This is the first half of Example 1 in Bagnara, Carlier, Gori and Gotlieb's paper on
; filtering by maximum ULP.
(set-logic QF_FP)
(declare-const x Float32)
(define-const large Float32 ((_ to_fp 8 24) RNE 1000000000000.0))
(assert (fp.lt x ((_ to_fp 8 24) RNE 10000.0)))
(assert (fp.gt (fp.add RNE x large) large))
(check-sat) ; unsat
