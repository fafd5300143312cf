//! The target's arithmetic: contraction, flushing, excess precision and small formats.
