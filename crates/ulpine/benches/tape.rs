//! The tape's SIMD paths against its scalar path, in one run.

fn main() {
    ulpine::compare_tape_paths();
}
