//! Starting only from what other files can call.

use ulpine_c::{Coverage, Status};

use crate::case::holds_with;
use crate::project::Project;

#[test]
fn a_static_function_is_judged_by_its_callers() {
    holds_with(
        "static float gain = 2.0f;
        static float inverse(float d) { return 1.0f / d; } // => float-div-by-zero impossible
        static int halve(int); 
        int halve(int d) { return 2 / d; } // => int-div-by-zero reached
        static int unused(int d) { return 1 / d; } // => int-div-by-zero absent
        static int listed(int d) { return 1 / d; } // => int-div-by-zero impossible
        static int (*const table[])(int) = {listed};
        float scale(float x) {
            return x > 1 && x < 10 ? x / gain + inverse(x) : 0; // => float-div-by-zero impossible, float-nan impossible
        }
        int careful(void) { return halve(1) + table[0](3); }
        int careless(int n) { return halve(n); }",
        |options| options.public = true,
    );
}

#[test]
fn one_whose_address_gets_out_may_be_called_with_anything() {
    holds_with(
        "typedef int call(int);
        static int stored(int d) { return 1 / d; } // => int-div-by-zero reached
        static int returned(int d) { return 1 / d; } // => int-div-by-zero reached
        static int passed(int d) { return 1 / d; } // => int-div-by-zero reached
        static int exported(int d) { return 1 / d; } // => int-div-by-zero reached
        static int member(int d) { return 1 / d; } // => int-div-by-zero reached
        static int behind(int d) { return 1 / d; } // => int-div-by-zero reached
        __attribute__((used)) static int kept(int d) { return 1 / d; } // => int-div-by-zero reached
        static call *hook; call *const operations[] = {exported}; void attach(call *);
        struct driver { call *read; }; static const struct driver own = {behind};
        void init(struct driver *d) { hook = stored; attach(passed); d->read = member; }
        call *get(void) { return returned; }
        const struct driver *open(void) { return &own; }
        int use(void) { return stored(1) + returned(1) + passed(1) + exported(1) + kept(1); }",
        |options| options.public = true,
    );
}

#[test]
fn tests_cover_a_static_function_through_its_callers() {
    let project = Project::new();
    let mut options = project.options(
        "static int sign(int n) { if (n > 0) return 1;
            if (n < 0) return -1;
            return 0; }
        int of_size(unsigned char n) { return sign(n); }",
    );
    options.public = true;
    let report = ulpine_c::tests(&options, Coverage::Statement, project.folder()).unwrap();
    let missed = report.goals.iter().filter(|goal| goal.status != Status::Reached);
    assert_eq!(Vec::from_iter(missed.map(|it| (it.line, it.status))), [(2, Status::Impossible)]);
    assert!(
        !std::fs::read_to_string(project.folder().join("tests.c")).unwrap().contains("= sign(")
    );
    project.run("gcc -w tests.c -lm");
    project.run("./a.out");

    options = project.options("static void f(void) {}");
    options.public = true;
    assert!(ulpine_c::check(&options, &[]).unwrap_err().to_string().contains("is static"));
}

#[test]
fn an_address_gets_out_through_a_copy_or_a_pointer_to_void() {
    for leak in [
        "void get(int (**out)(int)) { int (*f)(int) = inverse; memcpy(out, &f, sizeof f); }",
        "void *get(void) { void *v = inverse, **p = &v; return *p; }",
    ] {
        holds_with(
            &format!(
                "#include <string.h>
                static int inverse(int x) {{ return 100 / x; }} // => int-div-by-zero reached
                int one(void) {{ return inverse(1); }}\n{leak}"
            ),
            |options| options.public = true,
        );
    }
}
