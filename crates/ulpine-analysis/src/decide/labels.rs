//! Tries each constant that the code tests for equality, where there are many.
//!
//! A long `switch` or chain of `else if` has a goal for each. A run finds it far sooner than a query,
//! which would have to take in all the tests before it.

use std::collections::BTreeSet;
use std::sync::Arc;

use ulpine::Op;
use ulpine_ir::types::{Form, Type};
use ulpine_ir::{Computation, Instruction};

use super::inquiry::Inquiry;
use super::sample::Yield;
use super::{Search, tuning};
use crate::check::Kind;

impl Search<'_> {
    pub(super) fn try_labels(&self, inquiry: &mut Inquiry) {
        let instructions =
            self.entry.function().blocks.iter().flat_map(|block| &block.instructions);
        let sides = instructions.flat_map(|(instruction, _)| match instruction {
            Instruction::Set(_, Computation::Apply(Op::Equal, sides)) => &sides[..],
            _ => &[],
        });
        let labels = BTreeSet::from_iter(sides.filter_map(|it| it.constant()?.signed_constant()));
        if labels.len() < tuning::MANY_LABELS {
            return;
        }
        let mut idle = 0;
        for label in labels {
            let supply = |_: &str, ty: &Type| match ty.form {
                Form::Int(_) => label as u128,
                _ => 0,
            };
            let mut run = self.run(&supply, tuning::SAMPLE_STEPS, self.usual_policy());
            let news = self.robustly_reached(&run, inquiry.news(self, &run));
            // Each run passes all the tests before its own. Only a test suite has a use for that.
            if !self.settings.must_return {
                let probes = &self.entry.program.probes;
                let kept = std::mem::take(&mut run.reached).into_iter();
                run.reached = kept
                    .filter(|(it, _)| {
                        probes[it.0].kind != Kind::Statement || news.binary_search(it).is_ok()
                    })
                    .collect();
            }
            idle = match inquiry.credit(self, &Arc::new(run), news) {
                Yield::Some => 0,
                Yield::Nothing if idle < tuning::IDLE_SAMPLES => idle + 1,
                _ => return,
            };
        }
    }
}
