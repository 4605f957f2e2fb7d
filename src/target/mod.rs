//! Machine code: MIPS and the textbook machine. Each instruction remembers the statement that it
//! came from.

mod listing;
mod load_store;
mod machine;
pub mod mips;
mod site;
pub mod textbook;

use std::ops::Range;
use std::sync::Arc;

pub use listing::{Frame, Listing, Mark, Row, Slot};
pub use machine::{Frames, Job, Machine, Target};
pub use site::{Site, Why};

use crate::alloc::Allocation;
use crate::ir::Reg;
use crate::ir::data::Data;
use crate::runtime::{Core, Processor, Register};

#[derive(Debug)]
pub enum Body {
    Mips(mips::Image),
    Textbook(Arc<textbook::Image>),
}

/// A machine register that the Run view shows.
pub struct Watched {
    pub name: String,
    /// As `Execution::register` takes it.
    pub number: Register,
    /// Which of the allocator's it is.
    pub reg: Option<Reg>,
}

#[derive(Debug)]
pub struct Code {
    pub body: Body,
    pub listing: Listing,
    pub data: Data,
}

impl Code {
    pub fn processor(self: &Arc<Self>, core: &mut Core) -> Box<dyn Processor> {
        match &self.body {
            Body::Mips(image) => Box::new(mips::Cpu::new(image, self)),
            Body::Textbook(image) => {
                Box::new(textbook::Cpu::new(image.clone(), self.clone(), core))
            }
        }
    }

    pub fn instruction(&self, index: usize) -> String {
        match &self.body {
            Body::Mips(image) => image.text(index, &self.listing),
            Body::Textbook(image) => image.insts[index].text(image.style, &self.listing),
        }
    }

    /// The words that an instruction takes: what it expands to on MIPS, its cost on the textbook
    /// machine.
    pub fn words(&self, index: usize) -> u32 {
        match &self.body {
            Body::Mips(image) => image.insts[index].words(&self.data),
            Body::Textbook(image) => image.insts[index].cost(),
        }
    }

    /// The instructions of the program's own statements: no start-up, result printing or final
    /// halt.
    pub fn own(&self) -> impl Iterator<Item = usize> {
        let sites = self.listing.sites.iter().enumerate();
        sites
            .filter(|(_, site)| !matches!(site.why, Why::Startup | Why::Ending | Why::Fault))
            .map(|(index, _)| index)
    }

    /// Whether an instruction reads or writes a word of a frame.
    pub fn uses_frame(&self, index: usize) -> bool {
        match &self.body {
            Body::Mips(image) => image.insts[index].uses_frame(),
            Body::Textbook(image) => image.insts[index]
                .operands()
                .into_iter()
                .any(textbook::Mode::is_in_frame),
        }
    }

    pub fn stores(&self, index: usize) -> bool {
        match &self.body {
            Body::Mips(image) => matches!(image.insts[index], mips::Inst::Sw(..)),
            Body::Textbook(image) => image.insts[index]
                .destination()
                .is_some_and(|dst| !matches!(dst, textbook::Mode::Register(_))),
        }
    }

    /// The name of the register that an instruction writes.
    pub fn written_register(&self, index: usize) -> Option<String> {
        match &self.body {
            Body::Mips(image) => Some(mips::name(image.insts[index].destination()?).into()),
            Body::Textbook(image) => {
                if let textbook::Mode::Register(number) = image.insts[index].destination()? {
                    Some(format!("R{}", number.index()))
                } else {
                    None
                }
            }
        }
    }

    /// Which of the allocator's registers goes by this name in the code.
    pub fn register_named(&self, name: &str) -> Option<Reg> {
        match &self.body {
            Body::Mips(image) => image
                .registers
                .iter()
                .position(|&number| Some(number) == image.convention.named(name))
                .map(Reg::new),
            Body::Textbook(image) => name
                .strip_prefix('R')?
                .parse()
                .ok()
                .filter(|&number| number < image.count)
                .map(Reg::new),
        }
    }

    /// What the code calls one of the allocator's registers.
    pub fn register_name(&self, reg: Reg) -> String {
        match &self.body {
            Body::Mips(image) => mips::name(image.registers[reg.index()]).into(),
            Body::Textbook(_) => format!("R{}", reg.index()),
        }
    }

    /// The registers worth watching in a run: the allocator's, then those of the convention.
    pub fn watched_registers(&self) -> Vec<Watched> {
        let Body::Mips(image) = &self.body else {
            let count = if let Body::Textbook(image) = &self.body {
                image.count
            } else {
                0
            };
            let own = |number: usize| Watched {
                name: format!("R{number}"),
                number: textbook::register(Reg::new(number)),
                reg: Some(Reg::new(number)),
            };
            let pointer = Watched {
                name: "SP".into(),
                number: textbook::SP,
                reg: None,
            };
            return (0..count).map(own).chain([pointer]).collect();
        };
        let fixed: &[mips::Register] = if image.registers.is_empty() {
            &[mips::A0, mips::T1, mips::FP, mips::SP, mips::RA]
        } else {
            &[mips::A0, mips::A1, mips::V0, mips::SP, mips::RA]
        };
        let fixed = fixed
            .iter()
            .filter(|number| !image.registers.contains(number));
        let watched = |&number: &mips::Register| Watched {
            name: mips::name(number).into(),
            number,
            reg: image
                .registers
                .iter()
                .position(|&own| own == number)
                .map(Reg::new),
        };
        image.registers.iter().chain(fixed).map(watched).collect()
    }

    /// The number of the stack pointer, if the words below it are free.
    pub fn stack_floor(&self) -> Option<Register> {
        matches!(self.body, Body::Mips(_)).then_some(mips::SP)
    }

    /// What the user must know to run the file elsewhere.
    pub fn advice(&self) -> Option<String> {
        let Body::Mips(image) = &self.body else {
            return None;
        };
        let flags = image.spim_flags(&self.data)?;
        Some(format!(
            "SPIM needs more room than its default for this program: spim {flags} -file FILE"
        ))
    }

    /// How many machine instructions the program's own statements take.
    pub fn size(&self) -> u64 {
        let is_expanded = matches!(self.body, Body::Mips(_));
        self.own()
            .map(|index| {
                if is_expanded {
                    self.words(index).into()
                } else {
                    1
                }
            })
            .sum()
    }

    /// The textbook's static cost.
    pub fn cost(&self) -> Option<u64> {
        matches!(self.body, Body::Textbook(_))
            .then(|| self.own().map(|index| u64::from(self.words(index))).sum())
    }

    /// The instructions that some lines of a function became.
    pub fn of_lines(&self, function: usize, lines: Range<usize>) -> impl Iterator<Item = usize> {
        let insts = self.listing.frames[function].insts.clone();
        let first = |line: usize| {
            insts.start + self.listing.sites[insts.clone()].partition_point(|site| site.line < line)
        };
        (first(lines.start)..first(lines.end))
            .filter(|&index| self.listing.sites[index].written.is_some())
    }

    /// The whole file.
    pub fn text(&self, title: &str) -> String {
        let (comment, header, footer) = match &self.body {
            Body::Mips(image) => ("#", image.header(self), image.footer(&self.data)),
            Body::Textbook(_) => (
                ";",
                format!("; cost {}\n", self.cost().unwrap_or(0)),
                String::new(),
            ),
        };
        let mut text = format!("{comment} {}\n{header}", one_line(title));
        for &row in &self.listing.rows {
            text += &match row {
                Row::Mark(mark) => format!("{}:\n", self.listing.name(mark)),
                Row::Inst(index) if self.listing.sites[index].note.is_empty() => {
                    format!("    {}\n", self.instruction(index))
                }
                Row::Inst(index) => format!(
                    "    {:<27} {comment} {}\n",
                    self.instruction(index),
                    one_line(&self.listing.sites[index].note)
                ),
            };
        }
        text + &footer
    }
}

/// Text that is safe in a comment. SPIM hangs on a byte past ASCII, even there.
fn one_line(text: &str) -> String {
    let spelled: String = crate::support::words::spell_symbols(text)
        .chars()
        .take(100)
        .collect();
    spelled
        .chars()
        .map(|c| {
            if c.is_control() {
                ' '
            } else {
                crate::support::words::base_letter(c)
            }
        })
        .collect()
}

/// The labels that stand before each line, among those that something jumps to.
fn labels_by_line(allocation: &Allocation) -> Vec<Vec<crate::ir::Label>> {
    let mut labels = vec![Vec::new(); allocation.lines.len() + 1];
    for label in allocation.lines.iter().flat_map(|line| line.op.targets()) {
        let here = &mut labels[allocation.target(label)];
        if !here.contains(&label) {
            here.push(label);
        }
    }
    labels
}

/// What is left of a line's jumps when those to the very next instruction are dropped.
struct Jumps {
    /// The conditional jump, and whether its test is negated.
    branch: Option<(crate::ir::Label, bool)>,
    jump: Option<crate::ir::Label>,
    /// A later line, a plain jump, that this one has taken over.
    absorbed: Option<usize>,
}

impl Jumps {
    fn at(allocation: &Allocation, labels: &[Vec<crate::ir::Label>], at: usize) -> Self {
        use crate::ir::Op;
        let lines = &allocation.lines;
        let is_empty = |line: &crate::alloc::Line| {
            line.vanishes() || matches!(line.op, Op::Label(_) | Op::Nop)
        };
        let follows = |label, after: usize| {
            let target = allocation.target(label);
            target > after && lines[after + 1..target].iter().all(is_empty)
        };
        let (then, otherwise, absorbed) =
            match (&lines[at].op, lines.get(at + 1).map(|next| &next.op)) {
                (
                    &Op::Branch {
                        then,
                        otherwise: None,
                        ..
                    },
                    Some(&Op::Jump(other)),
                ) if labels[at + 1].is_empty() && follows(then, at + 1) => {
                    (Some(then), Some(other), Some(at + 1))
                }
                (
                    &Op::Branch {
                        then, otherwise, ..
                    },
                    _,
                ) => (Some(then), otherwise, None),
                (op, _) => (None, op.targets().next(), None),
            };
        match (then, otherwise) {
            (Some(then), Some(otherwise)) if follows(then, absorbed.unwrap_or(at)) => Self {
                branch: Some((otherwise, true)),
                jump: None,
                absorbed,
            },
            _ => Self {
                branch: then.map(|then| (then, false)),
                jump: otherwise.filter(|&label| !follows(label, at)),
                absorbed,
            },
        }
    }
}
