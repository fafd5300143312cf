//! A query as an SMT-LIB script, to reproduce a failure with `ulpine solve`.

use std::collections::BTreeSet;
use std::fmt;

use ulpine::{Class, Format, Op, Sort};

use super::code::{self, Code};
use super::{Id, Kind, Query, Step};

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = &self.table;
        let names = |terms: &[Id]| terms.iter().map(|t| format!(" t{t}")).collect::<String>();
        if table.nodes.iter().any(|node| matches!(node.sort, Sort::Declared(_))) {
            writeln!(f, "(declare-sort U 0)")?;
        }
        let mut declared = BTreeSet::new();
        for term in self.terms() {
            let node = &table.nodes[term];
            let (sort, args) = (&node.sort, names(&node.args));
            let domain: Vec<_> = node.args.iter().map(|&a| table.sort(a).to_string()).collect();
            let body = match node.kind {
                Kind::Variable => {
                    writeln!(f, "(declare-const t{term} {sort})")?;
                    continue;
                }
                Kind::Constant(code) => constant(sort, code),
                Kind::Apply(op) => format!("({}{args})", name(op)),
                Kind::Fill => format!("((as const {sort}){args})"),
                Kind::Call(number) => {
                    if declared.insert(number) {
                        writeln!(f, "(declare-fun f{number} ({}) {sort})", domain.join(" "))?;
                    }
                    format!("(f{number}{args})")
                }
                Kind::Lookup(number) => {
                    if declared.insert(number) {
                        writeln!(f, "(declare-const a{number} (Array {} {sort}))", domain[0])?;
                    }
                    format!("(select a{number}{args})")
                }
            };
            writeln!(f, "(define-fun t{term} () {sort} {body})")?;
        }
        table.given.iter().try_for_each(|term| writeln!(f, "(assert t{term})"))?;
        self.steps.iter().enumerate().try_for_each(|(place, step)| match step {
            Step::Assert(term) => writeln!(f, "(assert t{term})"),
            Step::Track(term) => writeln!(f, "(assert (! t{term} :named n{place}))"),
            Step::Push => writeln!(f, "(push 1)"),
            Step::Pop => writeln!(f, "(pop 1)"),
            Step::Check(assumed) if assumed.is_empty() => writeln!(f, "(check-sat)"),
            Step::Check(assumed) => writeln!(f, "(check-sat-assuming ({}))", names(assumed).trim()),
        })
    }
}

fn constant(sort: &Sort, code: Code) -> String {
    let binary = |width: u32| format!("#b{code:0width$b}", width = width as usize);
    match sort {
        Sort::Bool => (code == 1).to_string(),
        Sort::Rounding => ["RNE", "RNA", "RTP", "RTN", "RTZ"][code as usize].into(),
        Sort::Float(format) => {
            let shown = code::float(*format, code);
            format!("({} {}) ; {shown}\n", name(Op::FpFromBits(*format)), binary(format.width()))
        }
        _ => binary(code::bits(sort)),
    }
}

fn name(op: Op) -> String {
    let to = |name, to: Format| format!("(_ {name} {} {})", to.exponent_bits(), to.precision());
    match op {
        Op::Implies => "=>".into(),
        Op::Equal => "=".into(),
        Op::Extract { high, low } => format!("(_ extract {high} {low})"),
        Op::ZeroExtend(more) => format!("(_ zero_extend {more})"),
        Op::SignExtend(more) => format!("(_ sign_extend {more})"),
        Op::FpRoundToIntegral => "fp.roundToIntegral".into(),
        Op::FpIs(Class::Nan) => "fp.isNaN".into(),
        Op::FpIs(class) => format!("fp.is{class:?}"),
        Op::FpConvert(f) | Op::FpFromSigned(f) | Op::FpFromBits(f) => to("to_fp", f),
        Op::FpFromUnsigned(format) => to("to_fp_unsigned", format),
        Op::FpToSigned(width) => format!("(_ fp.to_sbv {width})"),
        Op::FpToUnsigned(width) => format!("(_ fp.to_ubv {width})"),
        Op::FpToBits => "fp.to_ieee_bv".into(),
        _ => format!("{op:?}").replace("Fp", "fp.").to_lowercase(),
    }
}
