//! The stated limits. Past one of them comes a refusal, not an exhausted machine.

pub const FILE_BYTES: usize = 64 << 20;
pub const STATEMENTS: usize = 1_000_000;
/// Brackets, blocks and prefix operators inside one another.
pub const NESTING: u32 = 1_000;
/// Operators in one chain such as `a + b + c`.
pub const CHAIN: u32 = 10_000;
pub const GRAPH_NODES: usize = 1_000_000;
pub const GRAPH_EDGES: usize = 10_000_000;
/// Names in all the sets of one function's recording.
pub const SET_ENTRIES: usize = 150_000_000;
/// Events in one function's recording.
pub const EVENTS: usize = 40_000_000;
pub const ARRAY_BYTES: u32 = 16 << 20;
/// Static data and heap together.
pub const DATA_BYTES: u32 = 256 << 20;
pub const STACK_BYTES: u32 = 64 << 20;
pub const REGISTERS: u16 = 256;
pub const STEPS: u64 = 500_000_000;
/// The stack of the threads that walk syntax trees: enough for `NESTING` and `CHAIN`.
pub const THREAD_STACK: usize = 256 << 20;
/// The memory of a machine whose addresses count from 0.
pub const FLAT_BYTES: u32 = 16 << 20;
/// The tokens that macros and headers bring into one C program.
pub const MACRO_TOKENS: usize = 1_000_000;
pub const MACRO_PARAMETERS: usize = 128;
/// Headers inside one another.
pub const INCLUDES: usize = 50;
/// Arrays of varying length in one function. Each `return` frees them all.
pub const VARYING_ARRAYS: usize = 100;
/// The headers of one object. With several parents they can double at each level.
pub const HEADERS: usize = 100;
