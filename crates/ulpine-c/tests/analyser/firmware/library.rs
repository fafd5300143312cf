//! Streams, buffers, and library functions that the program declares for itself.

use crate::case::{holds, holds_with};

#[test]
fn a_plain_printf_changes_no_variable() {
    holds(
        "#include <stdio.h>
         int gain;
         int f(void) { gain = 1; printf(\"%d\", gain); fflush(stdout); return 1 / gain; } // => int-div-by-zero impossible",
    );
}

#[test]
fn only_a_format_with_a_count_writes_through_its_argument() {
    holds(
        "#include <stdio.h>
         int counts(void) { int n = 1; printf(\"%n\", (void *)&n); return 9 / n; } // => int-div-by-zero unknown
         int shows(void) { int n = 1; printf(\"%p\", &n); return 9 / n; } // => int-div-by-zero impossible",
    );
}

#[test]
fn no_test_gives_the_library_a_null_pointer() {
    let text = "#include <stdio.h>
        int put(FILE *f) { if (f) return 0;
            return fputc('a', f); }";
    assert!(super::untested_lines(text).contains(&3));
}

#[test]
fn a_stream_writes_to_the_buffer_that_it_is_given() {
    for open in
        ["fmemopen(text, sizeof text, \"w\")", "stdout; setvbuf(f, text, _IOFBF, sizeof text)"]
    {
        holds(&format!(
            "#include <assert.h>
             #include <stdio.h>
             int main(void) {{
                 char text[16];
                 FILE *f = {open};
                 text[0] = 0;
                 fprintf(f, \"hello\");
                 assert(text[0] == 0); // => assertion possible
             }}"
        ));
    }
}

#[test]
fn printing_runs_the_programs_hooks() {
    for hook in ["int _write(int file, char *text, int n)", "int __io_putchar(int n)"] {
        holds(&format!(
            "#include <stdio.h>
             static int sent, gain;
             {hook} {{ return sent = n; }}
             int f(void) {{
                 sent = 0, gain = 1;
                 puts(\"hello\");
                 if (sent)
                     return 1; // => statement possible
                 return 1 / gain; // => int-div-by-zero impossible
             }}"
        ));
    }
}

#[test]
fn a_library_function_that_the_program_declares_is_no_stub() {
    let text = "int strlen(char *);
        int gain;
        int f(void) {
            gain = 1;
            if (strlen(\"hello\") != 5)
                return 1; // => statement unknown
            return 1 / gain; // => int-div-by-zero impossible
        }";
    holds(text);
    holds_with(text, |options| options.flags.push("-fno-builtin".to_owned()));
}

#[test]
fn the_compiler_may_pass_over_the_programs_own_abs() {
    let case = |verdict| {
        format!(
            "int abs(int x) {{ return x; }}
             int f(void) {{ return 9 / (abs(-3) - 3); }} // => int-div-by-zero {verdict}
             int g(void) {{ return 9 / (abs(3) - 3); }} // => int-div-by-zero reached"
        )
    };
    holds(&case("unknown"));
    holds_with(&case("impossible"), |options| options.flags.push("-fno-builtin".to_owned()));
}

#[test]
fn a_buffer_must_be_as_long_as_the_library_is_told() {
    let text = "#include <stdio.h>
        #include <string.h>
        char text[8];
        void fits(int x) { snprintf(text, sizeof text, \"%d\", x); } // => out-of-bounds impossible
        void measures(int x) { snprintf(0, 0, \"%d\", x); } // => out-of-bounds impossible
        void rest(int x) { snprintf(text + (x & 7), 8 - (x & 7), \"%d\", x); } // => out-of-bounds impossible
        void longer(int x) { snprintf(text, 16, \"%d\", x); } // => out-of-bounds possible
        void moved(int x) { snprintf(text + 4, sizeof text, \"%d\", x); } // => out-of-bounds possible
        void line(FILE *f) { fgets(text, 9, f); } // => out-of-bounds possible
        void items(FILE *f) { fread(text, 4, 3, f); } // => out-of-bounds possible
        void word(char *from) { sscanf(from, \"%s\", text); } // => out-of-bounds possible
        void checked(char *from) { __builtin___memcpy_chk(text, from, 9, -1); } // => out-of-bounds reached";
    holds(text);
    holds_with(text, |options| {
        options.flags.extend(["-O2", "-D_FORTIFY_SOURCE=2"].map(String::from))
    });
}

#[test]
fn the_library_must_be_given_a_string_to_read() {
    holds(
        "#include <stdio.h>
         #include <stdlib.h>
         #include <string.h>
         char text[8];
         int number(void) { char *p = 0; return atoi(p); } // => out-of-bounds possible
         int given(char *p) { return atoi(p); } // => out-of-bounds impossible
         int format(void) { char *p = 0; return snprintf(text, 8, p); } // => out-of-bounds possible
         int item(void) { char *p = 0; return snprintf(text, 8, \"%s\", p); } // => out-of-bounds possible
         int line(void) { char *p = 0; return puts(p); } // => out-of-bounds possible
         void fits(void) { strcpy(text, \"1234567\"); } // => out-of-bounds impossible
         void spaces(void) { strcpy(text, \"1      8\"); } // => out-of-bounds possible",
    );
}

#[test]
fn snprintf_writes_only_to_its_buffer() {
    holds(
        "#include <stdio.h>
         int gain;
         int other(int x) { char b[8]; gain = 1; snprintf(b, 8, \"%d\", x); return 9 / gain; } // => int-div-by-zero impossible
         int own(int x) { char b[8] = \"abc\"; snprintf(b, 8, \"%d\", x); return 9 / b[1]; } // => int-div-by-zero unknown
         int counts(void) { char b[8]; gain = 1; snprintf(b, 8, \"%n\", &gain); return 9 / gain; } // => int-div-by-zero unknown",
    );
}

#[test]
fn the_faults_of_a_hook_are_goals_of_what_prints() {
    for (body, verdict) in [("puts(\"hello\")", "possible"), ("", "absent")] {
        let text = format!(
            "#include <stdio.h>
             static char sent[4]; static int at;
             int __io_putchar(int c) {{ return sent[at++] = c; }} // => out-of-bounds {verdict}
             void task(void) {{ {body}; }}"
        );
        super::holds_from("task", &text);
    }
}

#[test]
fn the_compiler_may_fold_a_call_of_the_programs_own_strlen() {
    for (result, verdict) in [(0, "unknown"), (3, "impossible")] {
        holds(&format!(
            "__SIZE_TYPE__ strlen(const char *s) {{ return {result}; }}
             int f(void) {{ return 9 / (strlen(\"abc\") == {result}); }} // => int-div-by-zero {verdict}"
        ));
    }
}

#[test]
fn no_test_misuses_the_library() {
    for misuse in [
        "div(1, x).quot",
        "printf(\"%s\", x ? b : 0)",
        "snprintf(x ? b : 0, 4, \"x\")",
        "memcpy(b, b + 1, 4) != 0",
        "strcpy(b, b + 1) != 0",
        "__builtin_assume_aligned(b + 1, 4) != 0",
    ] {
        let text = format!(
            "#include <stdio.h>
             #include <stdlib.h>
             #include <string.h>
             int f(int x) {{ char b[8] = \"abc\"; if (x) return memcpy(b, b + 4, 4) != 0;
                 return {misuse}; }}"
        );
        assert!(super::untested_lines(&text).contains(&5), "{misuse}");
    }
}
