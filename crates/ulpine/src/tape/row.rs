//! One value for each lane.

/// Each has a cache line of its own.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row<T, const L: usize>(pub(super) [T; L]);

/// `std::array::from_fn`, in the form that compilers turn into vector instructions.
#[inline(always)]
pub(super) fn lanes<T: Copy + Default, const L: usize>(mut lane: impl FnMut(usize) -> T) -> [T; L] {
    let mut row = [T::default(); L];
    for (index, slot) in row.iter_mut().enumerate() {
        *slot = lane(index);
    }
    row
}
