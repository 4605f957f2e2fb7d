//! rastep is a step-debugger for register allocation. It is a program first: its command line and
//! JSON are the interface to build on. The library offers only what it takes to embed or measure
//! it.

mod alloc;
mod analysis;
mod cli;
mod compare;
mod embed;
mod error;
mod exec;
mod explain;
mod flags;
mod front;
mod ir;
mod judge;
mod limits;
mod optimize;
mod pipeline;
mod report;
mod source;
mod target;
mod trace;
mod tui;
mod words;

pub use cli::main;
pub use embed::{Program, Stepper};

#[cfg(test)]
mod tests;
