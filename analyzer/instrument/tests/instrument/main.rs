//! Instrumented programs, built by real cross-compilers and run on QEMU.

mod behaviour;
mod board;
mod faults;
mod listing;
