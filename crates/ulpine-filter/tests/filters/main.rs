//! The library against brute force on tiny formats, and against other implementations on real ones.

mod allocation;
mod brute_force;
mod edges;
mod extremes;
mod max_ulp;
mod operation;
mod predicates;
mod printing;
mod projections;
mod sample;
mod values;
mod worked;
