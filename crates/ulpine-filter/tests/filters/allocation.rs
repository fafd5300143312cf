//! binary32 and binary64 never touch the heap, not even on their slow paths.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use fastrand::Rng;
use ulpine_filter::{Arithmetic, Binary32, Binary64, Exact, Format, Rounding};

use crate::edges::random_operands;
use crate::operation::{Op, value_of};
use crate::sample::set_around;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system allocator unchanged, and counting does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller upholds the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System.alloc` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(a: impl Arithmetic, op: Op) -> usize {
    let (mut rng, mut count) = (Rng::with_seed(5), 0);
    for rm in Rounding::ALL.repeat(2000) {
        let operands = random_operands(&mut rng, a.format(), op);
        let mut around = |x: &_| set_around(&mut rng, a.format(), value_of(x));
        let z = around(&op.evaluate(rm, &operands));
        let sets: Vec<_> = operands.iter().map(around).collect();
        let before = ALLOCATIONS.get();
        black_box((op.direct(a, rm, &sets), op.max_ulp(a, rm, z)));
        for place in 0..op.arity() {
            black_box(op.indirect(a, rm, z, &sets, place));
        }
        count += ALLOCATIONS.get() - before;
    }
    count
}

#[test]
fn hardware_formats_do_not_allocate() {
    for op in Op::all() {
        assert_eq!((allocations(Binary32, op), allocations(Binary64, op)), (0, 0), "{op:?}");
    }
    assert!(allocations(Exact(Format::BINARY64), Op::Fma) > 0, "the counter is not counting");
}
