//! Which arguments each operation takes, and what it gives.

use crate::{Error, Op, Sort};

impl Sort {
    #[doc(hidden)]
    pub fn bit_vec(width: u64) -> Result<Sort, Error> {
        match u32::try_from(width) {
            Ok(width @ 1..=Self::MAX_BIT_VEC_WIDTH) => Ok(Sort::BitVec(width)),
            _ => Err(Error::Width(width)),
        }
    }

    #[doc(hidden)]
    pub fn validate(&self) -> Result<(), Error> {
        match self {
            Sort::BitVec(width) => Sort::bit_vec(u64::from(*width)).map(drop),
            Sort::Array(parts) => parts.0.validate().and_then(|()| parts.1.validate()),
            _ => Ok(()),
        }
    }
}

impl Op {
    #[doc(hidden)]
    pub fn result_sort(self, args: &[&Sort]) -> Result<Sort, Error> {
        use Op::*;
        use Sort::{Array, BitVec, Bool, Float, Rounding};

        let alike = |sorts: &[&Sort]| sorts.windows(2).all(|pair| pair[0] == pair[1]);
        let words = |count| args.len() == count && matches!(args[0], BitVec(_)) && alike(args);
        let floats = |count| args.len() == count && matches!(args[0], Float(_)) && alike(args);
        let rounds = |count: usize| {
            args.len() == count + 1 && matches!(args, [Rounding, Float(_), ..]) && alike(&args[1..])
        };
        let sum = |a: u32, b: u32| Sort::bit_vec(u64::from(a) + u64::from(b));

        Ok(match (self, args) {
            (Not, [Bool]) | (Xor | Implies, [Bool, Bool]) => Bool,
            (And | Or, _) if args.iter().all(|sort| **sort == Bool) => Bool,
            (Equal, [_, _]) | (Distinct, [_, _, ..]) if alike(args) => Bool,
            (Ite, [Bool, a, b]) if a == b => (*a).clone(),

            (BvNot | BvNeg, _) if words(1) => args[0].clone(),
            (
                BvAnd | BvOr | BvXor | BvAdd | BvSub | BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem
                | BvSmod | BvShl | BvLshr | BvAshr,
                _,
            ) if words(2) => args[0].clone(),
            (BvUlt | BvUle | BvSlt | BvSle, _) if words(2) => Bool,
            (Concat, [BitVec(a), BitVec(b)]) => sum(*a, *b)?,
            (Extract { high, low }, [BitVec(width)]) if low <= high && high < *width => {
                BitVec(high - low + 1)
            }
            (ZeroExtend(more) | SignExtend(more), [BitVec(width)]) => sum(*width, more)?,

            (FpNeg | FpAbs, _) if floats(1) => args[0].clone(),
            (FpRem | FpMin | FpMax, _) if floats(2) => args[0].clone(),
            (FpSqrt | FpRoundToIntegral, _) if rounds(1) => args[1].clone(),
            (FpAdd | FpSub | FpMul | FpDiv, _) if rounds(2) => args[1].clone(),
            (FpFma, _) if rounds(3) => args[1].clone(),
            (FpLt | FpLeq | FpEq, _) if floats(2) => Bool,
            (FpIs(_), [Float(_)]) => Bool,
            (FpConvert(format), [Rounding, Float(_)])
            | (FpFromSigned(format) | FpFromUnsigned(format), [Rounding, BitVec(_)]) => {
                Float(format)
            }
            (FpFromBits(format), [BitVec(width)]) if *width == format.width() => Float(format),
            (FpToSigned(width) | FpToUnsigned(width), [Rounding, Float(_)]) => sum(width, 0)?,
            (FpToBits, [Float(format)]) => BitVec(format.width()),

            (Select, [Array(parts), index]) if parts.0 == **index => parts.1.clone(),
            (Store, [Array(parts), index, element])
                if (&parts.0, &parts.1) == (*index, *element) =>
            {
                args[0].clone()
            }

            _ => {
                let found = args.iter().map(|&sort| sort.clone()).collect();
                return Err(Error::Sorts { expected: self.expected(), found });
            }
        })
    }

    fn expected(self) -> String {
        use Op::*;
        match self {
            Not => "one Boolean",
            And | Or => "Booleans",
            Xor | Implies => "two Booleans",
            Equal => "two terms of one sort",
            Distinct => "two or more terms of one sort",
            Ite => "a Boolean and two terms of one sort",
            BvNot | BvNeg | ZeroExtend(_) | SignExtend(_) => "one bit-vector",
            BvAnd | BvOr | BvXor | BvAdd | BvSub | BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem
            | BvSmod | BvShl | BvLshr | BvAshr | BvUlt | BvUle | BvSlt | BvSle => {
                "two bit-vectors of one width"
            }
            Concat => "two bit-vectors",
            Extract { high, low } => {
                return format!("one bit-vector that has bits from {high} down to {low}");
            }
            FpNeg | FpAbs | FpIs(_) | FpToBits => "one float",
            FpRem | FpMin | FpMax | FpLt | FpLeq | FpEq => "two floats of one format",
            FpSqrt | FpRoundToIntegral | FpConvert(_) | FpToSigned(_) | FpToUnsigned(_) => {
                "a rounding mode and one float"
            }
            FpAdd | FpSub | FpMul | FpDiv => "a rounding mode and two floats of one format",
            FpFma => "a rounding mode and three floats of one format",
            FpFromSigned(_) | FpFromUnsigned(_) => "a rounding mode and one bit-vector",
            FpFromBits(format) => return format!("one bit-vector of {} bits", format.width()),
            Select => "an array and an index for it",
            Store => "an array, and an index and an element for it",
        }
        .into()
    }
}
