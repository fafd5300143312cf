//! Names every released item, flag and key, so that a change that would break a user fails here.
//!
//! The libraries' part is checked by the compiler. Lines are added at a release, and never removed.

#![allow(dead_code, reason = "most of it only has to compile")]
#![allow(clippy::type_complexity, reason = "each signature is written out in full")]

/// Each function or method can be used as a pointer of this type.
macro_rules! signatures {
    ($($($function:expr),+ => $signature:ty;)+) => {
        $($(let _: $signature = $function;)+)+
    };
}

/// Each type has these traits.
macro_rules! implements {
    ($($($type:ty),+ => ($($bounds:tt)+);)+) => {
        $({
            fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        })+
    };
}

/// A struct has these public fields.
macro_rules! fields {
    ($type:ty { $($name:ident: $field:ty),+ $(,)? }) => {
        $(let _: fn(&mut $type) -> *mut $field = |it| &raw mut it.$name;)+
    };
}

mod analyser;
mod command;
mod filter;
mod solver;

/// The traits that the compiler gives, and so takes away with no word when a private field changes.
trait Automatic: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe {}

impl<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe> Automatic for T {}
