//! Harnesses that were written for CBMC, ESBMC or SV-COMP.

use super::untested_lines;
use crate::case::{holds, holds_with};

const HARNESS: &str = "int main(void) {
    float volts = nondet_float();
    TOOL_assume(!TOOL_isnanf(volts) && TOOL_fabsf(volts - 3.25f) <= 0.25f);
    TOOL_assert(volts * 2.0f < 6.9f, \"in range\"); // => assertion reached, float-overflow impossible
    TOOL_assert(volts < 3.49f, \"goes on\"); // => assertion reached
    TOOL_assert(volts >= 3, \"assumed\"); // => assertion impossible
    return 0;
}";

const DECLARATIONS: &str = "float nondet_float(void), TOOL_fabsf(float);
    int TOOL_isnanf(float);
    void TOOL_assume(int), TOOL_assert(int, const char *);\n";

#[test]
fn built_ins_need_no_declaration() {
    for (tool, declarations) in [("__CPROVER", ""), ("__ESBMC", ""), ("__CPROVER", DECLARATIONS)] {
        let text = format!("{declarations}{HARNESS}").replace("TOOL", tool);
        holds(&text);
        holds_with(&text, |options| options.flags.push("-std=c2x".to_owned()));
        assert_eq!(untested_lines(&text), [0; 0]);
    }
}

#[test]
fn an_input_changes_no_variable() {
    holds(
        "int nondet_int(void), gain = 1;
         int main(void) {
             int x = nondet_int();
             __VERIFIER_assume(x != 4);
             assert(gain == 1); // => assertion impossible
             __VERIFIER_assert(x != 4); // => assertion impossible
             assert(__VERIFIER_nondet_double() != 0.5); // => assertion reached
         }",
    );
}

#[test]
fn a_built_in_with_no_model_is_unknown() {
    let text = "int main(void) {
            int x = 1;
            __CPROVER_havoc_object(&x);
            __CPROVER_assert(x == 1, \"kept\"); // => assertion unknown
        }";
    holds(text);
    holds_with(text, |options| options.flags.push("-std=c2x".to_owned()));
}

#[test]
fn a_harnesss_unset_local_is_an_input() {
    holds(
        "int main(void) {
             int x; struct { float gain; } s;
             __CPROVER_assume(x > 0 && x < 10);
             __CPROVER_assert(x != 5 || s.gain != 2, \"some\"); // => assertion reached
             __CPROVER_assert(x != 10, \"none\"); // => assertion impossible
         }
         int plain(void) { int x; return 9 / x; } // => int-div-by-zero unknown",
    );
}
