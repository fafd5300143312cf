//! Handlers of interrupts and signals.

use super::{holds, holds_from, holds_on_cortex_m};
use crate::case::holds_with;

/// `poll` checks an index, which the function of this name may change before it is used.
fn racing(name: &str, rest: &str, verdict: &str) -> String {
    format!(
        "static unsigned char length, steady, buffer[8];
         unsigned char uart_read(void);
         {name}(void) {{ length = uart_read(); }}
         {rest}
         int poll(void) {{ return length < 8 ? buffer[length] : 0; }} // => out-of-bounds {verdict}
         int other(void) {{ return steady < 8 ? buffer[steady] : 0; }} // => out-of-bounds impossible"
    )
}

#[test]
fn main_sees_what_a_handler_writes() {
    let text = "static volatile unsigned char ready;
        static unsigned char length, mode, buffer[8];
        unsigned char uart_read(void);
        void NAME { length = uart_read(); ready = 1; }
        int main(void) {
            if (!ready) return 0;
            int first = buffer[mode]; // => out-of-bounds impossible
            return first + buffer[length]; // => out-of-bounds possible
        }";
    for name in ["UART_IRQHandler(void)", "on_byte(void)", "on_event(int which)"] {
        holds(&text.replace("NAME", name));
        holds_from("main", &text.replace("NAME", name));
    }
}

#[test]
fn a_handler_is_known_by_its_name_or_attribute() {
    for name in [
        "USART1_IRQHandler",
        "SysTick_Handler",
        "usart1_isr",
        "reset_button_isr",
        "TIM2_Interrupt",
        "__vector_18",
        "HAL_UART_RxCpltCallback",
    ] {
        holds(&racing(&format!("void {name}"), "", "unknown"));
    }
    holds_on_cortex_m(&racing("__attribute__((interrupt)) void receive", "", "unknown"));
}

#[test]
fn a_handler_is_known_by_where_its_address_goes() {
    for installer in [
        "__attribute__((section(\".isr_vector\"))) const struct { void (*uart)(void); } table = { receive };",
        "void (*const table[])(void) = { 0, receive };",
        "void attach(void (*)(void)); void init(void) { attach(receive); }",
        "void init(void) { *(void (*volatile *)(void))0x20000040 = receive; }",
        "static void set(void (*f)(void)) { *(volatile long *)64 = (long)f; } void init(void) { set(receive); }",
        "struct config { void (*done)(void); }; void start(struct config *); void init(void) { struct config c; c.done = receive; start(&c); }",
        "static void (*hook)(void); void init(void) { hook = receive; } void TIM2_IRQHandler(void) { hook(); }",
        "struct config { void (*done)(void); }; void start(struct config *); static void fill(struct config *c) { c->done = receive; } void init(void) { struct config c; fill(&c); start(&c); }",
        "static void (*hook)(void) = receive; int main(void) { return 0; } void Reset_Handler(void) { main(); } void TIM2_IRQHandler(void) { hook(); } void (*const vectors[])(void) = { Reset_Handler };",
        "extern void (*tick_hook)(void); void init(void) { tick_hook = receive; }",
    ] {
        holds(&racing("static void receive", installer, "unknown"));
    }
}

#[test]
fn a_handler_is_known_by_the_flag_that_it_raises() {
    holds(
        "static volatile char ready;
         static int divisor;
         void receive(void) { divisor = 0; ready = 1; }
         int poll(void) { divisor = 1; while (!ready) {} return 9 / divisor; } // => int-div-by-zero possible",
    );
}

#[test]
fn a_plain_library_has_no_handlers() {
    holds(&racing("void receive", "", "impossible"));
    let dispatch =
        "static void (*const steps[])(void) = { receive }; void run(void) { steps[0](); }";
    holds(&racing("static void receive", dispatch, "impossible"));
    let text = racing("void SysTick_Handler", "", "impossible");
    holds_with(&text, |options| options.ignore.push("SysTick_Handler".to_owned()));
}

#[test]
fn signal_handlers_write_between_any_two_steps() {
    for install in [
        "signal(SIGINT, stop);",
        "struct sigaction action = { .sa_handler = stop }; sigaction(SIGINT, &action, 0);",
    ] {
        holds(&format!(
            "#include <signal.h>
             static int stopped;
             static void stop(int number) {{ stopped = number; }}
             int serve(void) {{
                 {install}
                 stopped = 0;
                 while (!stopped) {{}}
                 return 1; // => statement possible
             }}"
        ));
    }
}

#[test]
fn only_the_members_that_a_handler_writes_change() {
    holds(
        "static struct { int ticks, gain; } state;
         void SysTick_Handler(void) { state.ticks = 0; }
         int rate(void) { return state.ticks > 0 ? 100 / state.ticks : 0; } // => int-div-by-zero unknown
         int scale(void) { return state.gain > 0 ? 100 / state.gain : 0; } // => int-div-by-zero impossible
         int copied(void) {
             state.ticks = state.gain = 1;
             __typeof__(state) copy = state;
             int sure = 100 / copy.gain; // => int-div-by-zero impossible
             return sure / copy.ticks; // => int-div-by-zero unknown
         }",
    );
}

#[test]
fn a_handler_writes_through_the_pointers_that_it_is_left() {
    holds(
        "static char *next;
         static void put(char *to) { *to = 0; }
         void UART_IRQHandler(void) { put(next); }
         static void receive(char *into) { next = into; }
         static void fill(char *it) { *it = 1; }
         int read_one(void) {
             char lent, kept;
             fill(&lent), fill(&kept), receive(&lent);
             int sure = 100 / kept; // => int-div-by-zero impossible
             return sure / lent; // => int-div-by-zero unknown
         }",
    );
}

#[test]
fn a_handler_does_not_interrupt_itself() {
    holds(
        "static unsigned char count, log[8];
         static void note(void) { if (count < 8) log[count++] = 1; } // => out-of-bounds impossible
         void EXTI0_IRQHandler(void) { note(); }",
    );
}

#[test]
fn main_answers_for_the_faults_in_handlers() {
    holds_from(
        "main",
        "static int zero;
         static void handler(void) { zero = 100 / zero; } // => int-div-by-zero possible
         void ADC_IRQHandler(void) { zero = 100 % zero; } // => int-div-by-zero possible
         void DMA_IRQHandler(void) { int two = 2; zero = 100 / two; } // => int-div-by-zero impossible
         int main(void) { *(void (*volatile *)(void))0x20000040 = handler; for (;;) {} }",
    );
}

#[test]
fn a_plain_variable_may_be_written_as_volatile_or_by_a_device() {
    holds(
        "static int count, received;
         static void clear(volatile int *it) { *it = 0; }
         void TIM2_IRQHandler(void) { clear(&count); }
         int counted(void) { count = 1; return 9 / count; } // => int-div-by-zero unknown
         void start_dma(void) { *(volatile long *)0x40020000 = (long)&received; }
         static int queued; void Receive_DMA(int *); void start(void) { Receive_DMA(&queued); }
         int driven(void) { queued = 1; return 9 / queued; } // => int-div-by-zero unknown
         int transferred(void) { received = 1; return 9 / received; } // => int-div-by-zero unknown",
    );
}

#[test]
fn the_reset_handler_interrupts_nothing() {
    holds(
        "static int gain;
         int main(void) { gain = 2; return 100 / gain; } // => int-div-by-zero impossible
         void Reset_Handler(void) { gain = 0; main(); }",
    );
}

#[test]
fn no_witness_has_a_handlers_flag_without_its_other_writes() {
    let case = |statement: &str, verdict: &str| {
        format!(
            "static volatile int done; static int period, other;
             void TIM2_IRQHandler(void) {{ period = 4; done = 1; }}
             int main(void) {{
                 while (!done) {{}}
                 {statement}; // => int-div-by-zero {verdict}
             }}"
        )
    };
    holds(&case("return 8 / period", "unknown"));
    holds(&case("return 8 / other", "reached"));
    holds(&case("period = 0; return 8 / period", "reached"));
}

#[test]
fn a_handler_writes_through_a_pointer_with_other_qualifiers() {
    for (pointer, write) in [("const void *", "*(int *)to = 0"), ("volatile int *", "*to++ = 0")] {
        holds(&format!(
            "static {pointer} to; static int gain;
             void UART_IRQHandler(void) {{ {write}; }}
             int main(void) {{
                 int count = 1;
                 to = &count, gain = 1;
                 count = 9 / count; // => int-div-by-zero unknown
                 return 9 / gain; // => int-div-by-zero impossible
             }}"
        ));
    }
}

#[test]
fn a_handler_may_have_its_name_from_an_alias() {
    for naming in [
        "void TIM2_IRQHandler(void) __attribute__((alias(\"tick\")));",
        "#define SAME(f) __attribute__((weak, alias(#f)))\nvoid TIM2_IRQHandler(void) SAME(tick);",
        "#define TICK __attribute__((alias(\"tick\")))\nvoid TIM2_IRQHandler(void) TICK;",
        "void tick(void) __asm__(\"TIM2_IRQHandler\");",
    ] {
        holds(&format!(
            "static int gain;
             {naming}
             void tick(void) {{ gain = 0; }}
             int task(void) {{ gain = 1; return 9 / gain; }} // => int-div-by-zero unknown"
        ));
    }
}
