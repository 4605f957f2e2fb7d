//! The one table of key bindings. Dispatch, the footer, the help and `docs/keys.md` all come from
//! it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Each of these goes forward if true.
    Step(bool),
    Phase(bool),
    Round(bool),
    Spill(bool),
    Edge(bool),
    Line(bool),
    Page(bool),
    Speed(bool),
    Registers(bool),
    NextView(bool),
    Continue(bool),
    GoTo,
    Play,
    Events,
    Select,
    Follow,
    Why,
    Decide,
    Undo,
    Practice,
    Allocator,
    OtherAllocator,
    Target,
    Options,
    Functions,
    Show(View),
    Mode,
    Over,
    Breakpoint,
    Inputs,
    Notes,
    Edit,
    Export,
    Samples,
    Help,
    Cancel,
    Quit,
}

/// Where a binding applies. The first that matches wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Run,
    Compare,
    Trace,
    Everywhere,
}

impl Scope {
    pub const ALL: [Self; 4] = [Self::Trace, Self::Everywhere, Self::Compare, Self::Run];

    pub fn title(self) -> &'static str {
        [
            "In the Run view",
            "In the Compare view",
            "Stepping through the allocation",
            "Everywhere",
        ][self as usize]
    }

    pub fn covers(self, view: View) -> bool {
        match self {
            Self::Run => view == View::Run,
            Self::Compare => view == View::Compare,
            Self::Trace => view != View::Run && view != View::Compare,
            Self::Everywhere => true,
        }
    }
}

pub struct Binding {
    pub scope: Scope,
    /// Each action with the names of its keys; the first name is the one that the footer shows.
    pub keys: &'static [(&'static str, Action)],
    pub help: &'static str,
    /// Its word in the footer, and how late it is dropped when the footer is short of room.
    pub footer: Option<(&'static str, u8)>,
}

macro_rules! bindings {
    ($($scope:ident [$($keys:literal => $action:expr),*] $help:literal $(, $word:literal $rank:literal)?;)*) => {
        &[$(Binding { scope: Scope::$scope, keys: &[$(($keys, $action)),*], help: $help, footer: bindings!(@footer $($word $rank)?) }),*]
    };
    (@footer) => { None };
    (@footer $word:literal $rank:literal) => { Some(($word, $rank)) };
}

use Action::*;

pub const BINDINGS: &[Binding] = bindings! {
    Trace ["Left h" => Step(false), "Right l" => Step(true)] "Step back, forward; a number first repeats it", "step" 9;
    Trace ["[" => Phase(false), "]" => Phase(true)] "Previous, next phase", "phase" 8;
    Trace ["{" => Round(false), "}" => Round(true)] "Previous, next round";
    Trace ["S" => Spill(false), "s" => Spill(true)] "Previous, next spill", "spill" 1;
    Trace ["Home" => Edge(false), "End" => Edge(true)] "First, last step";
    Trace ["g" => GoTo] "Go to a step: 57g, or g and the number";
    Trace ["/" => Events] "List and search the events", "events" 1;
    Trace ["w Enter" => Why] "Ask why, about the line and the name at hand", "why" 7;
    Trace ["v" => Select] "Select a name, to highlight it and ask about it";
    Trace ["f" => Follow] "Follow a name: step through its events only";
    Trace ["d" => Decide] "Decide the nearest choice yourself", "decide" 5;
    Trace ["u" => Undo] "Undo your last choice";
    Trace ["p" => Practice] "Practice: predict each step", "practice" 2;
    Trace ["m" => Mode] "Graph as drawing, matrix or neighborhood";

    Compare ["Left h" => Step(false), "Right l" => Step(true)] "Previous, next statement", "statement" 9;
    Compare ["Home" => Edge(false), "End" => Edge(true)] "First, last statement";
    Compare ["A" => OtherAllocator, "a" => Allocator] "Change the left, right allocator", "sides" 7;
    Compare ["m" => Mode] "Code, or all allocators with a chart against k", "chart" 8;

    Run ["Left h" => Step(false), "Right l" => Step(true)] "One instruction back, forward", "instr" 9;
    Run ["[" => Phase(false), "]" => Phase(true)] "One statement back, forward", "stmt" 8;
    Run ["n" => Over] "Step over a call", "over" 6;
    Run ["Home" => Edge(false), "End" => Edge(true)] "Back to the start, run to the end";
    Run ["b" => Breakpoint] "Set or clear a breakpoint on the cursor's line", "break" 6;
    Run ["R" => Continue(false), "r" => Continue(true)] "Run back, on to a breakpoint or the end", "run" 7;
    Run ["g" => GoTo] "Go to the n-th instruction of the run";
    Run ["e" => Inputs] "Edit the inputs", "inputs" 6;

    Everywhere ["Space" => Play] "Play or pause", "play" 4;
    Everywhere ["<" => Speed(false), ">" => Speed(true)] "Play slower, faster";
    Everywhere ["- _" => Registers(false), "+ =" => Registers(true)] "One register fewer, more", "k" 6;
    Everywhere ["Up k" => Line(false), "Down j" => Line(true)] "Move the cursor";
    Everywhere ["PageUp" => Page(false), "PageDown" => Page(true)] "Move it by a page";
    Everywhere ["BackTab" => NextView(false), "Tab" => NextView(true)] "Previous, next view";
    Everywhere ["c" => Show(View::Compare)] "The Compare view, or back", "compare" 4;
    Everywhere ["x" => Show(View::Run)] "The Run view, or back", "run" 4;
    Everywhere ["a" => Allocator] "Next allocator", "allocator" 3;
    Everywhere ["t" => Target] "Next target machine";
    Everywhere ["o" => Options] "Options", "options" 2;
    Everywhere ["F" => Functions] "Choose a function";
    Everywhere ["i" => Notes] "What was assumed, and the command line for this run";
    Everywhere ["E" => Edit] "Edit the file in $EDITOR; any save reloads it";
    Everywhere ["W" => Export] "Write the solution, the code or the screen to a file", "export" 2;
    Everywhere ["O" => Samples] "Open a built-in sample";
    Everywhere ["Escape" => Cancel] "Close, cancel or stop";
    Everywhere ["?" => Help] "Help", "help" 10;
    Everywhere ["q C-c" => Quit] "Quit", "quit" 10;
};

const NAMED: [(&str, KeyCode); 14] = [
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Tab", KeyCode::Tab),
    ("BackTab", KeyCode::BackTab),
    ("Enter", KeyCode::Enter),
    ("Escape", KeyCode::Esc),
    ("Backspace", KeyCode::Backspace),
    ("Space", KeyCode::Char(' ')),
];

/// A key by its name in the table.
pub fn named(name: &str) -> Option<KeyEvent> {
    let (modifiers, name) = name
        .strip_prefix("C-")
        .map_or((KeyModifiers::NONE, name), |name| {
            (KeyModifiers::CONTROL, name)
        });
    let code = NAMED
        .iter()
        .find(|key| key.0 == name)
        .map(|key| key.1)
        .or_else(|| name.parse().ok().map(KeyCode::Char))?;
    Some(KeyEvent::new(code, modifiers))
}

/// AltGr arrives as Control and Alt together, and types a plain character.
pub fn has_control(key: KeyEvent) -> bool {
    key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT)
}

pub fn action(key: KeyEvent, view: View) -> Option<Action> {
    let is_key = |name: &str| {
        named(name)
            .is_some_and(|named| named.code == key.code && has_control(named) == has_control(key))
    };
    let bound = BINDINGS
        .iter()
        .filter(|binding| binding.scope.covers(view))
        .flat_map(|binding| binding.keys);
    bound
        .into_iter()
        .find(|(names, _)| names.split(' ').any(is_key))
        .map(|entry| entry.1)
}

impl Binding {
    /// Its keys as they are shown: all of them, or the first for each action.
    pub fn label(&self, all: bool) -> String {
        let shown = |name: &'static str| match name {
            "Left" => "←",
            "Right" => "→",
            "Up" => "↑",
            "Down" => "↓",
            "PageUp" => "PgUp",
            "PageDown" => "PgDn",
            "BackTab" => "Shift-Tab",
            "Escape" => "Esc",
            "C-c" => "Ctrl-C",
            other => other,
        };
        let nth = |position: usize| {
            self.keys
                .iter()
                .filter_map(move |entry| entry.0.split(' ').nth(position))
                .map(shown)
                .collect::<Vec<_>>()
        };
        match nth(1) {
            others if all && !others.is_empty() => {
                format!("{} or {}", nth(0).join(" "), others.join(" "))
            }
            _ => nth(0).join(if all { " " } else { "" }),
        }
    }
}
