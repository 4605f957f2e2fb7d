//! Collects instructions and labels, and lengthens the branches that cannot reach.

use std::mem;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::cpu::address_of;
use super::image::Image;
use super::inst::{Alu, Argument, DataLabels, Inst, Memory};
use super::mnemonics;
use super::registers::{A0, V0, V1, ZERO};
use super::spim::{is_late, service};
use crate::ir::data::PREMAPPED_END;
use crate::ir::{BinOp, Pointee, Program, Reg, Rel, Shown, StaticId, StaticKind};
use crate::runtime::Register;
use crate::target::load_store::{Convention, Select, Value};
use crate::target::{Code, Contract, Draft, Mark, Part, Site, Why};

/// SPIM's conditional branches reach 32 KiB, a quarter of what the encoding allows.
const BRANCH_REACH: u32 = 8000;

/// What has been collected and is not yet in the listing.
pub enum Item {
    Mark(Mark),
    Inst(Inst, Site),
}

/// Where one division goes if its divisor is zero.
struct Stub {
    mark: Mark,
    statement: u32,
    site: Site,
}

pub struct Assembler {
    pub draft: Draft,

    /// The number of the statement at hand, for the message of a division by zero.
    pub statement: u32,
    pub items: Vec<Item>,
    /// What the argument of the next system call is.
    pub argument: Argument,
    image: Image,
    stubs: Vec<Stub>,
    /// The code that all stubs jump to, once there is one.
    division_fault: Option<Mark>,
}

impl Assembler {
    /// Begins with `main` and the start-up code. The Run view is to show the `watched` registers.
    pub fn new(
        program: &Program,
        convention: &'static Convention,
        watched: &'static [Register],
    ) -> Self {
        let mut draft = Draft::new(program);
        draft.listing.is_reserved = Some(mnemonics::is_reserved);
        let main = draft.listing.own_mark("main");
        draft.listing.name_entries(&program.symbols);
        let image = Image {
            insts: Vec::new(),
            data_labels: data_labels(&mut draft),
            convention,
            watched,
        };
        let mut this = Self {
            draft,
            statement: 0,
            argument: Argument::Plain,
            items: vec![Item::Mark(main)],
            image,
            stubs: Vec::new(),
            division_fault: None,
        };
        this.draft.site.part = Part::SetUp;
        this.set_up_data();
        this.draft.site.part = Part::Entry;
        this
    }

    /// Maps and fills the static data that SPIM does not.
    fn set_up_data(&mut self) {
        let end = self.draft.data.end;
        if end > PREMAPPED_END {
            self.draft
                .describe(Why::Startup, "map the rest of the static data");
            self.extend_heap_to(end);
        }
        for id in self.draft.data.items.indices() {
            if is_late(&self.draft.data, id) {
                self.initialize(id);
            }
        }
    }

    /// SPIM's heap begins where its mapped data ends, and MARS's further on, so this asks first.
    fn extend_heap_to(&mut self, end: u32) {
        self.system_with(service::SBRK, Value::Const(0));
        self.binary(
            A0,
            BinOp::Sub,
            Value::Const(end as i32),
            Value::Register(V0),
        );
        // It asks for nothing if the heap begins past the end already.
        self.push(Inst::Alu(Alu::Slt, V1, ZERO, A0));
        self.push(Inst::Alu(Alu::Mul, A0, A0, V1));
        self.system(service::SBRK);
    }

    fn initialize(&mut self, id: StaticId) {
        let mut values: Vec<Value> = self
            .draft
            .data
            .words(id)
            .into_iter()
            .map(Value::Const)
            .collect();
        for link in &self.draft.data.items[id].links {
            if let Pointee::Function(function) = link.to {
                values[link.word] = Value::Function(function);
            }
        }
        for (value, word) in values.into_iter().zip(0..) {
            if value != Value::Const(0) {
                self.load(V1, value);
                self.push(Inst::Sw(V1, Memory::labelled(id, 4 * word)));
            }
        }
    }

    pub fn push(&mut self, inst: Inst) {
        self.items.push(Item::Inst(inst, self.draft.next_site()));
    }

    /// A system call with no argument, or with one that is in `$a0` already.
    pub fn system(&mut self, service: i32) {
        self.load(V0, Value::Const(service));
        let argument = mem::replace(&mut self.argument, Argument::Plain);
        self.push(Inst::Syscall(argument));
    }

    pub fn system_with(&mut self, service: i32, argument: Value) {
        self.load(A0, argument);
        self.system(service);
    }

    /// Jumps to the message if `divisor` is zero.
    pub fn guard_division(&mut self, divisor: Register) {
        let statement = self.statement;
        let mark = self.draft.listing.own_mark(&format!("zero_{statement}"));
        self.push(Inst::Branch(Rel::Eq, divisor, ZERO, mark));
        let site = Site {
            why: Why::Fault,
            ..self.draft.site.clone()
        };
        self.stubs.push(Stub {
            mark,
            statement,
            site,
        });
    }

    /// Each hands the number of its statement to the code that prints the message.
    fn push_stubs(&mut self) {
        for stub in mem::take(&mut self.stubs) {
            let listing = &mut self.draft.listing;
            let fault = *self
                .division_fault
                .get_or_insert_with(|| listing.own_mark("division_by_zero"));
            self.draft.site = stub.site;
            self.place(stub.mark);
            self.load(V1, Value::Const(stub.statement as i32));
            self.jump(fault);
        }
    }

    /// Moves what has been collected into the listing, as the code of `function` if one is given.
    pub fn list_items(&mut self, function: Option<usize>) {
        self.push_stubs();
        let items = mem::take(&mut self.items);
        let addresses = self.addresses(&items);
        let mut of_mark = FxHashMap::default();
        for (item, &address) in items.iter().zip(&addresses) {
            if let Item::Mark(mark) = *item {
                of_mark.insert(mark, address);
            }
        }
        let first = self.image.insts.len();
        for (item, address) in items.into_iter().zip(addresses) {
            match item {
                Item::Mark(mark) => self.draft.listing.place(mark),
                Item::Inst(Inst::Branch(rel, s, t, far), site)
                    if of_mark[&far].abs_diff(address) > BRANCH_REACH =>
                {
                    let name = self.image.insts.len().to_string();
                    let near = self.draft.listing.own_mark(&format!("near_{name}"));
                    self.list(Inst::Branch(rel.negated(), s, t, near), site.clone());
                    let note = String::new();
                    self.list(Inst::J(far), Site { note, ..site });
                    self.draft.listing.place(near);
                }
                Item::Inst(inst, site) => self.list(inst, site),
            }
        }
        if let Some(function) = function {
            let listing = &mut self.draft.listing;
            let last_first = listing.sites[first..].iter().rev();
            let stubs = last_first.take_while(|site| site.why == Why::Fault).count();
            listing.frames[function].insts = first..listing.sites.len() - stubs;
        }
    }

    /// The address of each item, in words. Counting every branch as lengthened already makes one
    /// pass enough.
    fn addresses(&self, items: &[Item]) -> Vec<u32> {
        let mut addresses = Vec::new();
        let mut next = 0;
        for item in items {
            addresses.push(next);
            next += match item {
                Item::Mark(_) => 0,
                Item::Inst(Inst::Branch(..), _) => 2,
                Item::Inst(inst, _) => inst.words(),
            };
        }
        addresses
    }

    fn list(&mut self, inst: Inst, site: Site) {
        self.image.insts.push(inst);
        self.draft.listing.add(site);
    }

    /// `registers` has the machine register of each of the allocator's.
    pub fn finish(mut self, registers: IndexVec<Reg, Register>, contract: Contract) -> Code {
        if let Some(fault) = self.division_fault {
            self.draft.site = Site {
                why: Why::Fault,
                ..Site::default()
            };
            self.place(fault);
            let message = self.draft.data.division_message();
            self.print(Value::Static(message), Shown::Text, None);
            self.print(Value::Register(V1), Shown::Number, Some('\n'));
            self.system_with(service::EXIT_WITH_STATUS, Value::Const(1));
            self.flush(None);
        }
        self.draft
            .locate_functions(|index| address_of(index as u32) as i32);
        self.draft.finish(self.image, registers, contract)
    }
}

fn data_labels(draft: &mut Draft) -> DataLabels {
    let mut labels = DataLabels::new();
    for (id, item) in draft.data.items.iter_enumerated() {
        labels.push(match item.kind {
            StaticKind::Text => draft
                .listing
                .unique(&format!("text_{}", id.index()), "text"),
            _ => draft
                .listing
                .unique(&item.name, &format!("{}_data", item.name)),
        });
    }
    labels
}
