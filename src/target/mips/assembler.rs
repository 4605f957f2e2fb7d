//! Collects instructions and labels, and lengthens the branches that cannot reach.

use super::*;
use crate::ir::{Program, Shown};
use crate::target::{Frame, Site, Why};

/// SPIM's conditional branches reach 32 KiB, a quarter of what the encoding allows.
const BRANCH_REACH: usize = 8000;

enum Item {
    Mark(Mark),
    Inst(Inst, Site),
}

/// A value that an instruction is to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Register(Register),
    Const(i32),
    Static(StaticId),
    /// The address this far above the stack pointer.
    InFrame(i32),
    /// The word there.
    Slot(i32),
}

pub struct Assembler {
    pub listing: Listing,
    pub image: Image,
    pub data: Data,
    pub site: Site,
    pub functions: Vec<Mark>,
    /// The number of the statement at hand, for the message of a division by zero.
    pub number: u32,
    items: Vec<Item>,
    stubs: Vec<(Mark, u32, Site)>,
    division_fault: Option<Mark>,
}

impl Assembler {
    /// Begins with `main` and the start-up code.
    pub fn new(
        program: &Program,
        convention: &'static Convention,
        watched: &'static [Register],
    ) -> Self {
        let (mut listing, data) = (Listing::default(), Data::of(program));
        let main = listing.mark("main", "");
        let functions = program
            .symbols
            .functions
            .iter()
            .map(|name| listing.mark("f_", name))
            .collect();
        let label = |(index, item): (usize, &crate::ir::Static)| match item.kind {
            StaticKind::Text => listing.unique("text_", &index.to_string()),
            _ => listing.unique("d_", &item.name),
        };
        let image = Image {
            data_labels: data.items.iter().enumerate().map(label).collect(),
            convention,
            insts: Vec::new(),
            watched,
        };
        listing.frames = vec![Frame::default(); program.functions.len()];
        let site = Site {
            function: program.entry,
            ..Site::default()
        };
        let items = vec![Item::Mark(main)];
        let mut this = Self {
            listing,
            image,
            data,
            site,
            functions,
            number: 0,
            items,
            stubs: Vec::new(),
            division_fault: None,
        };
        if this.data.end > PREMAPPED_END {
            this.describe(Why::Startup, "map the rest of the static data");
            this.system(
                spim::service::SBRK,
                Some(Value::Const((this.data.end - PREMAPPED_END) as i32)),
            );
        }
        for index in this
            .data
            .items
            .indices()
            .filter(|&index| is_late(&this.data, index))
            .collect::<Vec<_>>()
        {
            for (position, value) in this.data.items[index]
                .init
                .clone()
                .into_iter()
                .enumerate()
                .filter(|pair| pair.1 != 0)
            {
                this.load(V1, Value::Const(value));
                this.push(Inst::Sw(V1, Memory::labelled(index, 4 * position as i32)));
            }
        }
        this
    }

    pub fn describe(&mut self, why: Why, note: impl Into<String>) {
        (self.site.why, self.site.note) = (why, note.into());
    }

    pub fn push(&mut self, inst: Inst) {
        let note = std::mem::take(&mut self.site.note);
        self.items.push(Item::Inst(
            inst,
            Site {
                note,
                ..self.site.clone()
            },
        ));
    }

    pub fn place(&mut self, mark: Mark) {
        self.items.push(Item::Mark(mark));
    }

    /// Jumps to the message if `divisor` is zero.
    pub fn guard_division(&mut self, divisor: Register) {
        let stub = self.listing.mark("zero_", &self.number.to_string());
        self.push(Inst::Branch(Rel::Eq, divisor, ZERO, stub));
        self.stubs.push((
            stub,
            self.number,
            Site {
                why: Why::Fault,
                ..self.site.clone()
            },
        ));
    }

    pub fn system(&mut self, service: i32, argument: Option<Value>) {
        argument.into_iter().for_each(|value| self.load(A0, value));
        self.load(V0, Value::Const(service));
        self.push(Inst::Syscall);
    }

    pub fn print(&mut self, value: Value, shown: Shown, end: Option<char>) {
        if shown == Shown::Bool {
            let done = self.listing.mark("true_", &self.number.to_string());
            self.load(V1, value);
            self.push(Inst::La(A0, self.data.truth(true)));
            self.push(Inst::Branch(Rel::Ne, V1, ZERO, done));
            self.push(Inst::La(A0, self.data.truth(false)));
            self.place(done);
        }
        self.system(
            if shown == Shown::Number {
                spim::service::PRINT_INT
            } else {
                spim::service::PRINT_STRING
            },
            (shown != Shown::Bool).then_some(value),
        );
        end.into_iter()
            .for_each(|end| self.system(spim::service::PRINT_CHAR, Some(Value::Const(end as i32))));
    }

    /// Prints `name = ` for an answer; the caller prints its value.
    pub fn announce(&mut self, position: usize, name: &str) {
        self.describe(Why::Ending, format!("print {name}"));
        self.system(
            spim::service::PRINT_STRING,
            Some(Value::Static(self.data.answer(position))),
        );
    }

    pub fn print_returned(&mut self, value: Value) {
        self.site.why = Why::Ending;
        self.print(value, Shown::Number, Some('\n'));
    }

    pub fn exit(&mut self) {
        self.site.why = Why::Ending;
        if self.site.note.is_empty() {
            self.site.note = "exit".into();
        }
        self.system(spim::service::EXIT, None);
    }

    /// Moves what has been collected into the listing, as the code of `function` if one is given.
    pub fn flush(&mut self, function: Option<usize>) {
        for (stub, number, site) in std::mem::take(&mut self.stubs) {
            let fault = *self
                .division_fault
                .get_or_insert_with(|| self.listing.mark("division_by_zero", ""));
            self.site = site;
            self.place(stub);
            self.load(V1, Value::Const(number as i32));
            self.push(Inst::J(fault));
        }
        // Counting every branch as lengthened already makes one pass enough.
        let (mut address, mut addresses, mut of_mark) =
            (0, Vec::new(), rustc_hash::FxHashMap::default());
        for item in &self.items {
            addresses.push(address);
            match item {
                Item::Mark(mark) => _ = of_mark.insert(*mark, address),
                Item::Inst(Inst::Branch(..), _) => address += 2,
                Item::Inst(inst, _) => address += inst.words(&self.data) as usize,
            }
        }
        let first = self.image.insts.len();
        for (item, address) in std::mem::take(&mut self.items).into_iter().zip(addresses) {
            match item {
                Item::Mark(mark) => self.listing.place(mark),
                Item::Inst(Inst::Branch(rel, s, t, far), site)
                    if of_mark[&far].abs_diff(address) > BRANCH_REACH =>
                {
                    let near = self
                        .listing
                        .mark("near_", &self.image.insts.len().to_string());
                    self.image
                        .insts
                        .extend([Inst::Branch(rel.negated(), s, t, near), Inst::J(far)]);
                    self.listing.add(site.clone());
                    self.listing.add(Site {
                        note: String::new(),
                        ..site
                    });
                    self.listing.place(near);
                }
                Item::Inst(inst, site) => {
                    self.image.insts.push(inst);
                    self.listing.add(site);
                }
            }
        }
        if let Some(function) = function {
            let stubs = self.listing.sites[first..]
                .iter()
                .rev()
                .take_while(|site| site.why == Why::Fault)
                .count();
            self.listing.frames[function].insts = first..self.image.insts.len() - stubs;
        }
    }

    pub fn finish(mut self, registers: index_vec::IndexVec<crate::ir::Reg, Register>) -> Code {
        if let Some(fault) = self.division_fault {
            self.site = Site {
                why: Why::Fault,
                ..Site::default()
            };
            self.place(fault);
            self.system(
                spim::service::PRINT_STRING,
                Some(Value::Static(self.data.division_message())),
            );
            self.print(Value::Register(V1), Shown::Number, Some('\n'));
            self.system(spim::service::EXIT_WITH_STATUS, Some(Value::Const(1)));
            self.flush(None);
        }
        Code {
            instructions: std::sync::Arc::new(self.image),
            registers,
            listing: self.listing,
            data: self.data,
        }
    }
}
