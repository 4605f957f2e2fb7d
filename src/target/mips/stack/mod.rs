//! The accumulator stack machine, generated straight from the syntax tree.
//!
//! Every expression leaves its value in `$a0` and the stack as it found it. For `e1 + e2`, the
//! value of e1 waits while e2 is computed: pushed on the stack, or, in the `frame` variant, in one
//! of NT temporaries at fixed offsets.

mod calls;
mod control;
mod expressions;
mod generator;
mod record;
mod routine;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use generator::{ACCUMULATOR, Generator, push};
use record::Record;

use super::assembler::Assembler;
use super::inst::Inst;
use super::meaning;
use super::registers::{A0, CONVENTION, FP, RA, SP, T1, T2, V0};
use crate::alloc::Temporaries;
use crate::ir::tree::Tree;
use crate::ir::{FuncId, Program};
use crate::support::error::Result;
use crate::target::load_store::{Convention, Select, Value};
use crate::target::{Code, Contract, Linkage, Place, Why};
use crate::trace::{LineId, Recorder};

/// A function leaves its value in the accumulator.
static STACK_CONVENTION: Convention = Convention {
    result: A0,
    ..CONVENTION
};

/// All arguments are pushed, and the stack pointer points to the first free word.
fn contract() -> Contract {
    let mut contract = Contract {
        callee_saved: Vec::new(),
        arguments: &[],
        first_in_record: 4,
        frame_pointer: Some(FP),
        ..meaning::contract(&STACK_CONVENTION)
    };
    contract.scratch.extend([T1, T2, V0].map(Place::Register));
    contract
}

/// Generates all functions, each with its own recorder.
pub fn emit(
    program: &Program,
    tree: &Tree,
    temporaries: Temporaries,
    recorders: &mut [Recorder],
) -> Result<Code> {
    let mut asm = Assembler::new(program, &STACK_CONVENTION, &[A0, T1, FP, SP, RA]);
    let linkages = Linkage::of_all(program);
    call_entry(&mut asm, program, linkages[program.entry]);
    for (linkage, recorder) in linkages.into_iter().zip(recorders) {
        let routine = &tree.routines[linkage.function];
        let count = match temporaries {
            Temporaries::InFrame => record::need(tree, routine.body, recorder),
            Temporaries::Pushed => 0,
        };
        let mut generator = Generator {
            asm: &mut asm,
            recorder,
            program,
            tree,
            routine,
            function: &program.functions[linkage.function],
            linkage,
            temporaries,
            record: Record::of(routine, count),
            waiting: 0,
            loops: Vec::new(),
            targets: FxHashMap::default(),
            next_line: LineId::new(0),
        };
        generator.whole_routine();
        recorder.check()?;
        asm.flush(Some(linkage.function));
    }
    Ok(asm.finish(IndexVec::new(), contract()))
}

/// The start-up code. Every routine has a record, so it calls even one that nothing else does.
fn call_entry(asm: &mut Assembler, program: &Program, entry: Linkage) {
    let name = &program.functions[entry.function].name;
    asm.draft.describe(Why::Startup, format!("call {name}"));
    asm.push(Inst::Move(FP, SP));
    push(asm, FP);
    for &arg in program.args.iter().rev() {
        asm.load(A0, Value::given(arg));
        push(asm, A0);
    }
    asm.call(FuncId::new(entry.function));
    // The program itself halts, and never comes back here.
    if entry.valued && !entry.is_start {
        asm.exit_with(ACCUMULATOR, entry.has_printed_result(program));
    } else {
        asm.exit();
    }
    asm.flush(None);
}
