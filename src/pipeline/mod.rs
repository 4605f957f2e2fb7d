//! The driver: from a program and the settings to traces, checked allocations and machine code.

pub mod compare;

use std::sync::{Arc, OnceLock};

use crate::alloc::check::{self, Proof};
use crate::alloc::color::{self, Switches};
use crate::alloc::simple;
use crate::alloc::{
    Allocation, Allocator, Operands, Registers, Temporaries, linear_scan, naive, tuned,
};
use crate::ir::{Function, Program};
use crate::support::control::Control;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::named::Named;
use crate::target::Frames;
use crate::target::{Code, Job, Target};
use crate::trace::{Choice, Event, Recorder, Trace};

use crate::optimize;

const DEFAULT_K: u16 = 3;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub k: Option<u16>,
    pub allocator: Allocator,
    pub target: Target,
    pub switches: Switches,
    pub callee_saved: Option<u16>,
    pub real_liveness: bool,
    pub optimize: bool,
    pub frames: Frames,
    pub choices: Vec<Choice>,
}

impl Settings {
    pub fn k(&self, program: &Program) -> u16 {
        self.k.or(program.k).unwrap_or(DEFAULT_K)
    }

    /// The same settings for another allocator or k, without what was chosen for this very run.
    pub fn varied(&self, allocator: Allocator, k: u16) -> Self {
        let callee_saved = self.callee_saved.map(|count| count.min(k));
        let target = if allocator.needs_source() {
            Target::MIPS
        } else {
            self.target
        };
        Self {
            allocator,
            k: Some(k),
            callee_saved,
            target,
            choices: Vec::new(),
            ..self.clone()
        }
    }

    /// Where the generators of `simple` and `naive` may keep operands.
    pub fn operands(&self) -> Operands {
        (self.target.machine().register_file)().operands
    }
}

/// One function's recording, and its result unless it is a bare graph or stack-machine code.
#[derive(Debug)]
pub struct Unit {
    pub trace: Trace,
    pub result: Option<(Allocation, Proof)>,
}

#[derive(Debug)]
pub struct Build {
    pub program: Arc<Program>,
    pub settings: Settings,
    pub registers: Registers,
    pub units: Vec<Unit>,
    code: OnceLock<Result<Arc<Code>>>,
}

pub fn registers(program: &Program, settings: &Settings) -> Result<Registers> {
    let (k, allocator) = (usize::from(settings.k(program)), settings.allocator);
    let file = (settings.target.machine().register_file)();
    let own_name = file
        .own_name
        .filter(|_| matches!(allocator, Allocator::Simple | Allocator::Naive));
    let named = if allocator.colors() {
        &program.registers[..]
    } else {
        &[]
    };
    let precolored = &named[..named.len().min(k)];
    let mut registers = Registers::new(
        k,
        precolored,
        named,
        own_name.unwrap_or(Registers::usual_name),
    )
    .divided(settings.callee_saved.map(usize::from), program, &file)?;
    let uses_all = allocator == Allocator::Tuned && k == file.size() && precolored.is_empty();
    if uses_all
        && !program.is_graph()
        && let Some(passing) = &file.passing
    {
        registers.add_passing(passing);
    }
    Ok(registers)
}

/// Records the allocation of one function, without checking it.
pub fn allocate<'a>(
    program: &Program,
    index: usize,
    settings: &Settings,
    registers: &Registers,
    is_called: bool,
    control: &'a Control,
) -> Result<(Recorder<'a>, Option<Allocation>)> {
    let original = &program.functions[index];
    let own = Registers::of_graph(original, settings.k);
    let registers = own.as_ref().unwrap_or(registers);
    let applies = |choice: &&Choice| {
        choice
            .function
            .as_ref()
            .map_or(index == program.entry, |name| *name == original.name)
    };
    let function = if settings.allocator.colors() {
        registers.precolor(original)
    } else {
        original.clone()
    };
    let mut recorder = Recorder::new(
        function,
        settings.choices.iter().filter(applies).cloned().collect(),
        control,
    );
    recorder.use_registers(registers.names.clone(), registers.caller_saved.clone());
    let translation = program
        .tree
        .as_ref()
        .map_or(0, |tree| tree.routines[index].steps.len());
    (0..translation as u32).for_each(|step| recorder.emit(Event::Translate { step }));
    if settings.optimize && !settings.allocator.needs_source() && original.graph.is_none() {
        optimize::optimize(&mut recorder)?;
    }
    let allocation = match settings.allocator {
        Allocator::Stack | Allocator::Frame => None,
        Allocator::Tuned if original.graph.is_none() => Some(tuned::allocate(
            &mut recorder,
            registers,
            &settings.switches,
            is_called,
        )?),
        Allocator::Color | Allocator::Tuned => {
            color::allocate(&mut recorder, registers, &settings.switches)?
        }
        Allocator::Simple => Some(simple::allocate(
            &mut recorder,
            registers,
            settings.operands(),
            settings.real_liveness,
        )?),
        Allocator::Naive => Some(naive::allocate(
            &mut recorder,
            registers,
            settings.operands(),
        )?),
        Allocator::LinearScan => Some(linear_scan::allocate(&mut recorder, registers)?),
    };
    Ok((recorder, allocation))
}

/// Fails if the allocator cannot take this kind of input, or a flag names what the program lacks.
fn admit(program: &Program, settings: &Settings, registers: &Registers) -> Result<()> {
    let name = settings.allocator.name();
    if settings.allocator.needs_source() && program.tree.is_none() {
        let error = Diagnostic::new(format!(
            "`-a {name}` needs source input: it works on the syntax tree, and this is {}",
            program.syntax
        ));
        return Err(error.help("give it a .c or .def file").into());
    }
    if settings.allocator.needs_source() && settings.target.machine().stack_machine.is_none() {
        return Err(Error::usage(format!("`-a {name}` generates MIPS only")));
    }
    if program.is_graph() && !settings.allocator.colors() {
        return Err(Error::program(format!(
            "`-a {name}` needs code, and this is a bare graph; use `-a color`"
        )));
    }
    let mut named = settings
        .choices
        .iter()
        .filter_map(|choice| choice.function.as_ref());
    if let Some(unknown) = named.find(|name| {
        program
            .functions
            .iter()
            .all(|function| function.name != **name)
    }) {
        return Err(Error::usage(format!(
            "--choose names the function `{unknown}`, which the program does not have"
        )));
    }
    if settings.allocator.colors() {
        color::check_picks(&program.functions, registers, &settings.switches.pick)
    } else {
        Ok(())
    }
}

impl Build {
    pub fn new(program: Arc<Program>, settings: Settings, control: &Control) -> Result<Self> {
        let registers = registers(&program, &settings)?;
        admit(&program, &settings, &registers)?;
        let usage = program.usage();
        let record = |index: usize| {
            allocate(
                &program,
                index,
                &settings,
                &registers,
                index != program.entry || usage[index].called,
                control,
            )
        };
        let (mut recorders, allocations): (Vec<_>, Vec<_>) = (0..program.functions.len())
            .map(record)
            .collect::<Result<_>>()?;
        let code = OnceLock::new();
        if let Some(tree) = program
            .tree
            .as_ref()
            .filter(|_| settings.allocator.needs_source())
            && let Some(generate) = settings.target.machine().stack_machine
        {
            let _ = code.set(Ok(Arc::new(generate(
                &program,
                tree,
                if settings.allocator == Allocator::Frame {
                    Temporaries::InFrame
                } else {
                    Temporaries::Pushed
                },
                &mut recorders,
            )?)));
        }
        let finish = |(mut recorder, allocation): (Recorder, Option<Allocation>)| {
            recorder.emit(Event::Finished);
            let result = allocation
                .map(|allocation| {
                    check::check(&allocation, &registers).map(|proof| (allocation, proof))
                })
                .transpose()?;
            result.iter().for_each(|(_, proof)| {
                recorder.emit(Event::Checked {
                    reads: proof.reads as u32,
                })
            });
            Ok(Unit {
                trace: recorder.finish()?,
                result,
            })
        };
        let units = recorders
            .into_iter()
            .zip(allocations)
            .map(finish)
            .collect::<Result<_>>()?;
        Ok(Self {
            program,
            settings,
            registers,
            units,
            code,
        })
    }

    /// Stops each function's trace when its first graph is built, which every k allows.
    pub fn graphs_only(
        program: Arc<Program>,
        settings: Settings,
        control: &Control,
    ) -> Result<Self> {
        let settings = Settings {
            allocator: Allocator::Color,
            ..settings
        };
        let registers = registers(&program, &settings)?;
        let unit = |function: &Arc<Function>| {
            let registers =
                Registers::of_graph(function, settings.k).unwrap_or_else(|| registers.clone());
            let mut recorder = Recorder::new(registers.precolor(function), Vec::new(), control);
            recorder.use_registers(registers.names.clone(), registers.caller_saved.clone());
            color::build(&mut recorder, &registers, &settings.switches)?;
            Ok(Unit {
                trace: recorder.finish()?,
                result: None,
            })
        };
        let units = program.functions.iter().map(unit).collect::<Result<_>>()?;
        Ok(Self {
            program,
            settings,
            registers,
            units,
            code: OnceLock::new(),
        })
    }

    pub fn k(&self) -> u16 {
        self.settings.k(&self.program)
    }

    pub fn allocation(&self, function: usize) -> Option<&Allocation> {
        self.units[function].result.as_ref().map(|result| &result.0)
    }

    /// The machine code, made when it is first asked for. For the `tac` target that is MIPS.
    pub fn code(&self) -> Result<&Arc<Code>> {
        let generate = || {
            let allocations: Option<Vec<&Allocation>> = (0..self.units.len())
                .map(|index| self.allocation(index))
                .collect();
            let allocations =
                allocations.ok_or_else(|| Error::program("a bare graph has no code"))?;
            (self.settings.target.machine().emit)(&Job {
                program: &self.program,
                allocations: &allocations,
                registers: &self.registers,
                frames: self.settings.frames,
            })
        };
        self.code
            .get_or_init(|| generate().map(Arc::new))
            .as_ref()
            .map_err(Clone::clone)
    }

    /// The machine code, if the program can run.
    pub fn runnable(&self) -> Result<&Arc<Code>> {
        can_run(&self.program).and_then(|()| self.code())
    }

    /// The assumptions made in reading the program, and in allocating it.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.program.notes.clone();
        if let Some(why) = self
            .program
            .cannot_run
            .as_ref()
            .filter(|_| !self.program.is_graph())
        {
            notes.push(format!("It allocates but cannot run: {}.", why.message));
        }
        if !self.settings.choices.is_empty() {
            let choices = crate::support::words::join(&self.settings.choices, ",");
            notes.push(format!(
                "Some choices are the user's, not the allocator's: --choose {choices}"
            ));
        }
        if self.registers.precolored.len() < self.program.registers.len() {
            let ordinary = crate::support::words::list(
                &self.program.registers[self.registers.precolored.len()..],
            );
            let why = if self.settings.allocator.colors() {
                format!("With k = {}", self.k())
            } else {
                "Only coloring has precolored nodes, so here".to_owned()
            };
            notes.push(format!(
                "{why} these are ordinary names, not registers: {ordinary}."
            ));
        }
        notes
    }
}

pub fn can_run(program: &Program) -> Result<()> {
    match &program.cannot_run {
        Some(why) => Err(Diagnostic {
            message: format!("this program cannot run: {}", why.message),
            ..why.clone()
        }
        .into()),
        None => Ok(()),
    }
}
