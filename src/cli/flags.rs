//! The input and allocator flags that every command takes, and the way back from them to a command
//! line.

use clap::Args;

use crate::alloc::Allocator;
use crate::alloc::color::{Coalescing, Switches};
use crate::analysis::interference::Rule;
use crate::front::options::{IndexUnit, Setting, names, settings};
use crate::front::{self, Options, Syntax};
use crate::pipeline::Settings;
use crate::support::limits;
use crate::support::words::{flag, join};
use crate::target::Target;
use crate::target::textbook::Frames;
use crate::trace::{Choice, Heuristic};

const INPUT: &str = "Input";
const ALLOCATOR: &str = "Allocator";
const COLORING: &str = "Coloring";

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Booleans {
    /// Conditions jump to a true and a false label
    #[default]
    Jumping,
    /// Conditions compute 1 or 0
    Numeric,
}

#[derive(Args)]
pub struct Flags {
    /// The entry function's arguments
    #[arg(value_name = "ARG", allow_negative_numbers = true, value_parser = argument, help_heading = None)]
    args: Vec<i32>,

    /// Which allocator
    #[arg(short, long, value_enum, default_value_t, help_heading = ALLOCATOR)]
    allocator: Allocator,
    /// Which machine
    #[arg(long, value_enum, default_value_t, help_heading = ALLOCATOR)]
    target: Target,
    /// How many of the k registers survive a call [default: half]
    #[arg(long, value_name = "N", help_heading = ALLOCATOR)]
    callee_saved: Option<u16>,
    /// Run the local transformations first
    #[arg(long, help_heading = ALLOCATOR)]
    optimize: bool,
    /// Let `simple` use real liveness at the ends of blocks
    #[arg(long, help_heading = ALLOCATOR)]
    real_liveness: bool,
    /// Where the textbook machine keeps activation records
    #[arg(long, value_enum, default_value_t, help_heading = ALLOCATOR)]
    frames: Frames,
    /// Take this choice at that step: a node, two to coalesce (a+b), or a register
    #[arg(long, value_name = "[FUNCTION:]STEP=CHOICE", value_delimiter = ',', value_parser = choice, help_heading = ALLOCATOR)]
    choose: Vec<Choice>,

    /// When two names interfere
    #[arg(long, value_enum, default_value_t, help_heading = COLORING)]
    interference: Rule,
    /// Which tests may allow a coalesce
    #[arg(long, value_enum, default_value_t, help_heading = COLORING)]
    coalesce: Coalescing,
    /// How the spill candidate is chosen
    #[arg(long, value_enum, default_value_t, help_heading = COLORING)]
    spill: Heuristic,
    /// Spill at once when simplify is stuck, as Chaitin did
    #[arg(long, help_heading = COLORING)]
    pessimistic: bool,
    /// Take the lowest free register, even if a copy partner has another
    #[arg(long, help_heading = COLORING)]
    no_bias: bool,
    /// Remove these nodes first, in this order, in round 1
    #[arg(long, value_name = "NAMES", help_heading = COLORING)]
    pick: Vec<String>,

    /// Read the file as this, whatever it looks like
    #[arg(long, value_enum, help_heading = INPUT)]
    syntax: Option<Syntax>,
    /// Show only this function, or open the stepper on it
    #[arg(long, value_name = "NAME", help_heading = INPUT)]
    pub function: Option<String>,
    /// Give an input or an array its value: n=10, a=3,1,2
    #[arg(long, value_name = "NAME=VALUE", value_parser = set, help_heading = INPUT)]
    set: Vec<Settled>,
    /// The names that are live at exit, or `none`
    #[arg(long, value_name = "NAMES", help_heading = INPUT)]
    live_out: Option<Vec<String>>,
    /// Names to treat as immediates
    #[arg(long, value_name = "NAMES", help_heading = INPUT)]
    constants: Option<Vec<String>>,
    /// Name the registers, which sets k and makes those names precolored nodes
    #[arg(long, value_name = "NAMES", help_heading = INPUT)]
    registers: Option<Vec<String>>,
    /// The registers that a call destroys
    #[arg(long, value_name = "NAMES", help_heading = INPUT)]
    caller_saved: Option<Vec<String>>,
    /// What the i of a[i] counts [default: bytes]
    #[arg(long, value_enum, help_heading = INPUT)]
    index: Option<IndexUnit>,
    /// How source conditions are translated
    #[arg(long, value_enum, default_value_t, help_heading = INPUT)]
    booleans: Booleans,
    /// Stop a run with a fault after this many instructions
    #[arg(long, value_name = "N", default_value_t = limits::STEPS, help_heading = INPUT)]
    pub max_steps: u64,
}

/// The settings of one `--set`.
#[derive(Clone)]
struct Settled(Vec<Setting>);

fn set(text: &str) -> Result<Settled, String> {
    settings(&front::clean(text)).map(Settled)
}

fn argument(text: &str) -> Result<i32, String> {
    front::value(text).ok_or("an argument is a 32-bit integer, `true` or `false`".into())
}

fn choice(text: &str) -> Result<Choice, String> {
    let text = front::clean(text);
    let parsed = text.split_once('=').and_then(|(place, answer)| {
        let (function, step) = place
            .rsplit_once(':')
            .map_or((None, place), |(function, step)| {
                (Some(function.to_owned()), step)
            });
        Some(Choice {
            function,
            step: step.parse().ok()?,
            answer: answer.to_owned(),
        })
    });
    parsed.ok_or("write STEP=CHOICE, as in 57=b or main:57=r2".into())
}

impl Flags {
    pub fn options(&self) -> Options {
        let listed = |lists: &Option<Vec<String>>| {
            lists
                .as_ref()
                .map(|lists| names(&front::clean(&lists.join(","))))
        };
        Options {
            syntax: self.syntax,
            live_out: listed(&self.live_out),
            constants: listed(&self.constants),
            registers: listed(&self.registers),
            caller_saved: listed(&self.caller_saved),
            set: self
                .set
                .iter()
                .flat_map(|settled| settled.0.clone())
                .collect(),
            index: self.index,
            args: self.args.clone(),
            default_args: Vec::new(),
            numeric_booleans: self.booleans == Booleans::Numeric,
        }
    }

    pub fn settings(&self, k: Option<u16>) -> Settings {
        let Self {
            allocator,
            target,
            callee_saved,
            optimize,
            real_liveness,
            frames,
            interference,
            coalesce,
            spill,
            pessimistic,
            no_bias,
            ..
        } = *self;
        let switches = Switches {
            interference,
            coalesce,
            spill,
            pessimistic,
            no_bias,
            pick: names(&front::clean(&self.pick.join(","))),
        };
        Settings {
            k,
            allocator,
            target,
            switches,
            callee_saved,
            real_liveness,
            optimize,
            frames,
            choices: self.choose.clone(),
        }
    }
}

/// The command line that gives this run again.
pub fn command_line(file: &str, options: &Options, settings: &Settings) -> String {
    fn unusual<T: clap::ValueEnum + Default + PartialEq>(value: T) -> Option<String> {
        (value != T::default()).then(|| flag(value))
    }
    let listed = |names: &Option<Vec<String>>| {
        names.as_ref().map(|names| {
            if names.is_empty() {
                "none".into()
            } else {
                names.join(",")
            }
        })
    };
    let switches = &settings.switches;
    let valued = [
        ("-k", settings.k.map(|k| k.to_string())),
        ("-a", unusual(settings.allocator)),
        ("--target", unusual(settings.target)),
        (
            "--callee-saved",
            settings.callee_saved.map(|count| count.to_string()),
        ),
        ("--frames", unusual(settings.frames)),
        ("--interference", unusual(switches.interference)),
        ("--coalesce", unusual(switches.coalesce)),
        ("--spill", unusual(switches.spill)),
        (
            "--pick",
            Some(switches.pick.join(",")).filter(|pick| !pick.is_empty()),
        ),
        ("--syntax", options.syntax.map(flag)),
        ("--live-out", listed(&options.live_out)),
        ("--constants", listed(&options.constants)),
        ("--registers", listed(&options.registers)),
        ("--caller-saved", listed(&options.caller_saved)),
        ("--index", options.index.map(flag)),
        (
            "--booleans",
            options.numeric_booleans.then(|| "numeric".into()),
        ),
        (
            "--choose",
            Some(join(&settings.choices, ",")).filter(|choices| !choices.is_empty()),
        ),
    ];
    let values = options
        .set
        .iter()
        .map(|(name, values)| ("--set", Some(format!("{name}={}", join(values, ",")))));
    let on = [
        ("--pessimistic", switches.pessimistic),
        ("--no-bias", switches.no_bias),
        ("--optimize", settings.optimize),
        ("--real-liveness", settings.real_liveness),
    ];
    let words = ["rastep".to_owned(), file.to_owned()]
        .into_iter()
        .chain(options.args.iter().map(i32::to_string));
    let words = words.chain(
        values
            .chain(valued)
            .filter_map(|(name, value)| Some([name.to_owned(), value?]))
            .flatten(),
    );
    let quote = |word: String| match word
        .chars()
        .all(|c| c.is_alphanumeric() || "=,+:._/-%".contains(c))
    {
        true => word,
        false => shlex::try_quote(&word).map_or(word.clone(), String::from),
    };
    join(
        words
            .chain(
                on.into_iter()
                    .filter(|switch| switch.1)
                    .map(|switch| switch.0.to_owned()),
            )
            .map(quote),
        " ",
    )
}
