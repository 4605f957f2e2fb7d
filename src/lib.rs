//! rastep is a step-debugger for register allocation. It is a program first: its command line and
//! JSON are the interface to build on. The library offers only what it takes to embed or measure
//! it.

mod alloc;
mod analysis;
mod cli;
mod exec;
mod explain;
mod front;
mod ir;
mod library;
mod optimize;
mod pipeline;
mod report;
mod request;
mod runtime;
mod support;
mod target;
mod trace;
mod tui;
mod verify;

pub use cli::main;
pub use library::{Program, Stepper};

#[cfg(test)]
mod tests;
