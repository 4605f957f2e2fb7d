//! The calling sequence of the textbook machine, and where the records lie.
//!
//! A caller writes the arguments and the return address into the callee's record. A result comes
//! back in the word `.result`.

use index_vec::IndexVec;

use super::assembler::{Assembler, Own};
use super::inst::Inst;
use super::mode::{Mode, SP};
use super::record::{Field, Record};
use crate::ir::{BinOp, Callee, FuncId, Op, Program};
use crate::runtime::FRAMES_START;
use crate::support::error::{Error, Result};
use crate::support::limits::STACK_BYTES;
use crate::target::{Frames, Job, Linkage, Listing, Mark};

/// What a caller must know of every function.
pub struct Callees {
    /// A function that is only called has none, and is taken to keep its own on the stack.
    pub records: IndexVec<FuncId, Record>,
    pub entries: IndexVec<FuncId, Mark>,
    /// Where the static records end.
    pub stack_start: i32,
    /// Whether any call goes through a pointer.
    has_pointers: bool,
}

impl Callees {
    /// Lays out the records. That of the program itself is always static.
    pub fn of(job: &Job, listing: &mut Listing) -> Result<Self> {
        if job.frames == Frames::Static {
            forbid_recursion(job.program)?;
            forbid_pointers(job.program)?;
        }
        let mut records = IndexVec::new();
        let mut next = Own::END;
        for linkage in Linkage::of_all(job.program) {
            let is_static = job.frames == Frames::Static || linkage.is_start;
            let allocation = job.allocations[linkage.function];
            let record = Record::of(
                allocation,
                job.registers,
                linkage,
                is_static.then_some(next),
            );
            if is_static {
                next += record.size;
            }
            if next > FRAMES_START + STACK_BYTES as i32 {
                return Err(Error::program(format!(
                    "the static records pass the limit of {STACK_BYTES} bytes; use --frames stack"
                )));
            }
            records.push(record);
        }
        listing.name_entries(&job.program.symbols);
        Ok(Self {
            records,
            entries: listing.entries.clone(),
            stack_start: next,
            has_pointers: calls_through_pointer(job.program),
        })
    }

    pub fn need_stack(&self) -> bool {
        self.has_pointers
            || self.entries.len() > self.records.len()
            || self.records.iter().any(Record::is_on_stack)
    }

    /// A call by a function whose record takes `caller_size` bytes of the stack.
    pub fn call(&self, callee: FuncId, caller_size: i32) -> Call<'_> {
        Call {
            record: self.records.get(callee),
            jump: Inst::Call(self.entries[callee]),
            caller_size,
        }
    }
}

/// One calling sequence.
pub struct Call<'a> {
    record: Option<&'a Record>,
    jump: Inst,
    caller_size: i32,
}

impl Call<'_> {
    /// A call of the function whose address is in `.temp3`. Its record is on the stack.
    pub fn through_pointer(caller_size: i32) -> Self {
        Self {
            record: None,
            jump: Inst::CallThrough(Own::Temp3.word()),
            caller_size,
        }
    }

    /// Puts an argument in the callee's record, unless it has no parameter for it.
    pub fn pass(&self, asm: &mut Assembler, position: usize, arg: Mode) {
        let field = Field::arrival(position);
        let dst = match self.record {
            Some(record) if position >= record.params => return,
            Some(record) => record.word_beyond(field, self.caller_size),
            None => Mode::Indexed((self.caller_size + field.offset()).into(), SP),
        };
        asm.assign(dst, arg);
    }

    /// Saves the return address and jumps, with the stack pointer past the caller's record
    /// meanwhile.
    pub fn jump(&self, asm: &mut Assembler) {
        let moves_sp = self.caller_size > 0 && self.record.is_none_or(Record::is_on_stack);
        if moves_sp {
            asm.adjust(BinOp::Add, Mode::Register(SP), self.caller_size);
        }
        let dst = match self.record {
            Some(record) => record.word(Field::RETURN_ADDRESS),
            None => Mode::Indirect(SP),
        };
        // The move and its literal, and the jump and its address, are four words.
        let src = Mode::Here(4 * (4 + dst.cost() as i32));
        asm.push(Inst::Move { dst, src });
        asm.push(self.jump.clone());
        if moves_sp {
            asm.adjust(BinOp::Sub, Mode::Register(SP), self.caller_size);
        }
    }
}

fn calls_through_pointer(program: &Program) -> bool {
    let mut stmts = program
        .functions
        .iter()
        .flat_map(|function| &function.stmts);
    stmts.any(|stmt| {
        matches!(
            stmt.op,
            Op::Call {
                callee: Callee::Through(_),
                ..
            }
        )
    })
}

/// A caller fills the callee's static record, and so must know which function it calls.
fn forbid_pointers(program: &Program) -> Result<()> {
    let Some(&id) = program.pointed_to().first() else {
        return Ok(());
    };
    let name = &program.symbols.functions[id];
    Err(Error::program(format!(
        "static allocation cannot call through a pointer, and one points to `{name}`; \
             use --frames stack"
    )))
}

/// Fails if a function can call itself, directly or not: it would overwrite its own static record.
fn forbid_recursion(program: &Program) -> Result<()> {
    let graph = call_graph(program);
    let mut callers: IndexVec<FuncId, usize> = graph.iter().map(|_| 0).collect();
    for &callee in graph.iter().flatten() {
        callers[callee] += 1;
    }
    // Peel off the functions that nothing left calls; whatever stays is in a cycle or called from
    // one.
    let mut free: Vec<FuncId> = graph.indices().filter(|&id| callers[id] == 0).collect();
    while let Some(id) = free.pop() {
        for &callee in &graph[id] {
            callers[callee] -= 1;
            if callers[callee] == 0 {
                free.push(callee);
            }
        }
    }
    let stays = |id: &FuncId| callers[*id] > 0;
    let Some(id) = graph
        .indices()
        .find(|id| stays(id) && graph[*id].iter().any(stays))
    else {
        return Ok(());
    };
    let name = &program.functions[id.index()].name;
    Err(Error::program(format!(
        "static allocation cannot do recursion, and `{name}` is part of one; use --frames stack"
    )))
}

/// By function: the defined functions that it calls, once for each call.
fn call_graph(program: &Program) -> IndexVec<FuncId, Vec<FuncId>> {
    let mut graph = IndexVec::new();
    for function in &program.functions {
        let mut callees = Vec::new();
        for stmt in &function.stmts {
            if let Op::Call {
                callee: Callee::Direct(callee),
                ..
            } = stmt.op
                && callee.index() < program.functions.len()
            {
                callees.push(callee);
            }
        }
        graph.push(callees);
    }
    graph
}
