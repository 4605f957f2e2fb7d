//! From a program's allocations to the textbook machine: the start-up code, and then each function.

use super::assembler::{Assembler, Own};
use super::calls::Callees;
use super::function;
use super::image::Image;
use super::inst::Inst;
use super::meaning;
use super::mode::{Mode, SP, Style, Word, register};
use crate::ir::{FuncId, Program, Shown};
use crate::support::error::Result;
use crate::target::{Code, Draft, Job, Linkage, Why};

pub fn emit(job: &Job, style: Style) -> Result<Code> {
    let registers = job.registers;
    let caller_saved = registers
        .all()
        .filter(|&reg| !registers.survives_calls(reg));
    let mut asm = Assembler {
        draft: Draft::new(job.program),
        image: Image {
            insts: Vec::new(),
            style,
            inputs: Vec::new(),
            caller_saved: caller_saved.map(register).collect(),
        },
    };
    let callees = Callees::of(job, &mut asm.draft.listing)?;
    let linkages = Linkage::entry_first(job.program);
    start(&mut asm, job.program, &callees, linkages[0]);
    for linkage in linkages {
        function::emit(&mut asm, job, &callees, linkage);
    }
    let assigned = registers.all().map(register).collect();
    let callee_saved = registers.all().filter(|&reg| registers.survives_calls(reg));
    let contract = meaning::contract(&asm.image, callee_saved.map(register).collect());
    let addresses = asm.image.addresses();
    asm.draft.locate_functions(|index| addresses[index]);
    Ok(asm.draft.finish(asm.image, assigned, contract))
}

/// Sets the stack pointer if there is a stack, and calls the entry function unless it is the
/// program itself.
fn start(asm: &mut Assembler, program: &Program, callees: &Callees, entry: Linkage) {
    if callees.need_stack() {
        let stack_start = Word::named(callees.stack_start, "stackstart");
        asm.assign(Mode::Register(SP), Mode::Literal(stack_start));
    }
    if entry.is_start {
        return;
    }
    let call = callees.call(FuncId::new(entry.function), 0);
    for (position, &arg) in program.args.iter().enumerate() {
        let arg = Mode::Literal(asm.given(arg));
        call.pass(asm, position, arg);
    }
    call.jump(asm);
    asm.draft.site.why = Why::Ending;
    if entry.has_printed_result(program) {
        asm.push(Inst::Print(Own::Result.word(), Shown::Number, Some('\n')));
    }
    asm.push(Inst::Halt(entry.valued.then(|| Own::Result.word())));
}
