//! Keys into the whole app, and what its screen then shows.

use std::collections::BTreeSet;

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Cell;
use ratatui::layout::Size;
use ratatui::style::Modifier;

use super::keys::Scope;
use super::{App, Launch};
use crate::request::{SAMPLES, Sample, Source};
use crate::support::words::join;
use crate::trace::Phase;

/// A sample by its name, or else a program by its text.
fn launch(sample: &str) -> Launch {
    let source = match Sample::find(sample) {
        Some(known) => known.source(),
        None => Source {
            argument: "p.tac".into(),
            name: "p.tac".into(),
            path: None,
            bytes: sample.as_bytes().into(),
        },
    };
    Launch {
        source: Some(source),
        max_steps: 200_000,
        ..Launch::default()
    }
}

fn open(launch: Launch) -> App {
    App::open(launch, Size::new(80, 24)).unwrap()
}

fn after(sample: &str, keys: &str) -> App {
    let mut app = open(launch(sample));
    app.type_keys(keys).unwrap();
    app
}

fn text(app: &App) -> String {
    let screen = app.screen();
    let mut rows = Vec::new();
    for cells in screen.content.chunks(screen.area.width.max(1).into()) {
        let row: String = cells.iter().map(Cell::symbol).collect();
        rows.push(row.trim_end().to_owned());
    }
    rows.join("\n")
}

/// The screen has all these words, however they are broken into lines.
#[track_caller]
fn shows(app: &App, expected: &[&str]) {
    let screen = text(app);
    let flowed = join(screen.replace('│', " ").split_whitespace(), " ");
    assert!(
        expected.iter().all(|words| flowed.contains(words)),
        "{expected:?} on\n{screen}"
    );
}

fn mouse(app: &mut App, kind: MouseEventKind, column: usize, row: usize) {
    app.point(MouseEvent {
        kind,
        column: column as u16,
        row: row as u16,
        modifiers: KeyModifiers::NONE,
    });
}

/// Clicks on the first place where the screen has these words.
fn click(app: &mut App, words: &str) {
    for (row, line) in text(app).lines().enumerate() {
        if let Some((before, _)) = line.split_once(words) {
            let column = before.chars().count();
            mouse(app, MouseEventKind::Down(MouseButton::Left), column, row);
            return;
        }
    }
    panic!("{words} is not on the screen");
}

/// The name of each snapshot, its sample, and the keys that lead to it.
const SCREENS: [(&str, &str, &str); 18] = [
    ("start", "fib", ""),
    ("blocks", "fib", "10g"),
    ("liveness", "fib", "44g"),
    ("build", "fib", "]*4 Left"),
    ("simplify", "fib", "]*4 Right*3"),
    ("select", "fib", "s"),
    ("rewrite", "fib", "s ] Right*2"),
    ("done", "fib", "End"),
    ("why", "fib", "s w"),
    ("simple", "descriptors", "- a t End Left*3"),
    ("scan", "fib", "a*3 s"),
    ("source", "gcd", "F Up Enter 12g"),
    ("frame", "power", "a*4 End Left*9"),
    ("compare", "fib", "c"),
    ("simple_wins", "descriptors", "t + c"),
    ("chart", "gcd", "c m"),
    ("run", "calls", "x ]*17"),
    ("graph", "petersen", "End"),
];

#[test]
fn each_phase_and_view() {
    for (name, sample, keys) in SCREENS {
        let mut app = after(sample, keys);
        let small = text(&app);
        app.resize(Size::new(140, 40));
        insta::assert_snapshot!(name, format!("{small}\n\n{}", text(&app)));
    }
}

#[test]
fn no_size_panics() {
    // A long prompt leaves the panes the least room.
    let prompt = ("prompt", "gcd", "p Tab a*200 Enter a*200");
    for (_, sample, keys) in SCREENS.into_iter().chain([prompt]) {
        let mut app = after(sample, keys);
        for width in [0, 1, 2, 59, 60, 61, 79, 109, 130, 250] {
            for height in [0, 1, 15, 16, 17, 25, 37, 70] {
                app.resize(Size::new(width, height));
                let has_header = text(&app).contains(&format!("/{}", app.steps()));
                assert_eq!(has_header, width >= 60 && height >= 16, "{width}x{height}");
            }
        }
        app.resize(Size::new(50, 10));
        shows(&app, &["too small"]);
    }
}

/// Every key that neither quits, writes a file nor opens another, and some of them more often.
fn harmless_keys() -> Vec<&'static str> {
    let mut names = Vec::new();
    for scope in [Scope::Trace, Scope::Compare, Scope::Run, Scope::Everywhere] {
        for keys in scope.bindings().iter().flat_map(|binding| binding.keys) {
            names.extend(keys.names());
        }
    }
    names.retain(|name| !["q", "C-c", "W", "O"].contains(name));
    names.extend(["3", "Enter", "Escape", "Escape", "Right*9", "]", "]"]);
    names
}

#[test]
fn random_keys_never_panic() {
    let names = harmless_keys();
    let odd = [
        "live-out: a",
        "graph {}",
        "int main() {}",
        "func f():\nfunc main():\nread x\nprint x",
        "L: goto L",
        "Graph 1:\nK=2\n32 --> 0 30\n32<->30",
    ];
    let factor: usize = std::env::var("RASTEP_SEEDS").map_or(1, |factor| factor.parse().unwrap());
    let samples = SAMPLES.iter().map(|sample| sample.name()).chain(odd);
    for (seed, sample) in samples.cycle().take(22 * factor).enumerate() {
        let mut rng = fastrand::Rng::with_seed(seed as u64);
        let ascii = seed % 2 == 0;
        let mut app = open(Launch {
            ascii,
            max_steps: 20_000,
            ..launch(sample)
        });
        for _ in 0..150 {
            app.resize(Size::new(rng.u16(60..170), rng.u16(16..50)));
            app.type_keys(rng.choice(&names).unwrap()).unwrap();
            let screen = text(&app);
            assert!(screen.contains("step "), "{screen}");
            assert!(!ascii || screen.is_ascii(), "{screen}");
        }
    }
}

#[test]
fn navigation() {
    let step = |keys: &str| after("fib", keys).scene().step;
    assert_eq!(step("12 l 2 h"), 10);
    assert_eq!(step("57g"), 57);
    assert_eq!(step("g 57 Enter"), 57);
    assert_eq!(step("End Home"), 0);
    assert_eq!(step("]*2 ["), 1);
    shows(&after("fib", "} }"), &["Round 2: the code has changed"]);
    shows(&after("fib", "End S"), &["a gets no register"]);
    shows(&after("fib", "s s"), &["no later spill"]);
    shows(&after("fib", "End +"), &["k=4", "nothing spilled"]);
    shows(&after("fib", "- -"), &["k=2", "needs two registers"]);
    shows(
        &after("fib", "f t Enter Right"),
        &["following t", "kill = {t}"],
    );
    shows(
        &after("fib", "/ candidate Enter"),
        &["The spill candidate is a"],
    );
    shows(&after("calls", "F cho Enter"), &["choose", "step 0/"]);
    shows(&after("fib", "o Down*3 Right"), &["--coalesce briggs"]);
    let at_40 = open(Launch {
        step: Some(40),
        ..launch("fib")
    });
    shows(&at_40, &["step 40/"]);
    let mut app = open(Launch::default());
    app.type_keys("luck Enter Space").unwrap();
    app.beat();
    shows(&app, &["lucky.tac", "step 1/", "playing"]);
}

#[test]
fn the_mouse() {
    let mut app = after("fib", "");
    click(&mut app, "simplify");
    assert_eq!(app.scene().state.phase(), Phase::Simplify);
    click(&mut app, "n·4");
    let selected = app.walk().selected();
    assert_eq!(selected.map(|var| app.scene().name(var)), Some("n"));
    let line = app.place().line;
    mouse(&mut app, MouseEventKind::ScrollDown, 5, 5);
    assert_eq!(app.place().line, line + 3);
    click(&mut app, "Compare");
    shows(&app, &["[Compare]"]);
}

#[test]
fn what_changed_is_highlighted_in_color_and_without() {
    for mono in [false, true] {
        let app = open(Launch {
            mono,
            step: Some(44),
            ..launch("fib")
        });
        let is_marked = |cell: &&Cell| {
            if mono {
                cell.modifier == Modifier::REVERSED | Modifier::BOLD
            } else {
                Some(cell.bg) == app.theme().changed.bg
            }
        };
        let screen = app.screen();
        let marked: BTreeSet<&str> = screen
            .content
            .iter()
            .filter(is_marked)
            .map(Cell::symbol)
            .collect();
        let scene = app.scene();
        let focused = scene.focus().vars.into_iter().map(|var| scene.name(var));
        assert_eq!(marked, focused.collect());
        assert!(!marked.is_empty());
    }
}

#[test]
fn asking_why() {
    shows(
        &after("fib", "s w"),
        &["Why is a spilled?", "a 22/4 = 5.5", "All 3 are taken"],
    );
    shows(&after("fib", "End w Enter"), &["a gets no register"]);
    shows(
        &after("fib", "]*3 v n Enter 9 j w Down"),
        &["Why is n live after 10?", "10 → 11 → 12 → 4 → 5"],
    );
    shows(
        &after("fib", "]*3 v t Enter w Down*2 Enter"),
        &["Edge t – b", "statement 7"],
    );
    shows(
        &after("fib", "End 7 j w"),
        &["Why does this load exist?", "lives in memory"],
    );
    shows(
        &after("descriptors", "a End w"),
        &["Why is there", "getreg"],
    );
}

#[test]
fn taking_the_wheel() {
    let mut app = after("fib", "s d n Enter");
    shows(
        &app,
        &[
            "Before: 2 rounds; spilled: a",
            "spilled: n",
            "rastep sample:fib --choose",
        ],
    );
    app.type_keys("u").unwrap();
    assert!(app.recording().request.settings.choices.is_empty());
    shows(
        &after("fib", "]*5 Right d r1 Enter"),
        &["Refused", "cannot have r1: its neighbor"],
    );
}

#[test]
fn practice() {
    shows(
        &after("fib", "p"),
        &["out[14] is {} so far. What is in[14]?"],
    );
    shows(
        &after("fib", "p a Enter b Enter"),
        &[
            "No: it lacks n, and b should not be there",
            "[1 right of 2]",
        ],
    );
    shows(
        &after("lucky", "p Tab d Enter a Enter Escape"),
        &["Score: 2 of 2", "--choose"],
    );
    shows(
        &after("lucky", "p Tab d Enter b Enter"),
        &["No: b has 2 neighbors", "simplify is not stuck"],
    );
}

#[test]
fn running() {
    shows(&after("fib", "x End"), &["has ended", "55", "executed 96"]);
    shows(&after("fib", "x e C-u n=20 Enter End"), &["6765"]);
    shows(
        &after("calls", "x n"),
        &["depth 0", "for statement 2", "20 c"],
    );
    shows(&after("calls", "x ]*17"), &["saved $ra", "depth 3"]);
    let mut app = after("fib", "x ]*7 b r r");
    let there = app.running().steps();
    app.type_keys("r R").unwrap();
    assert_eq!(app.running().steps(), there);
    shows(&app, &["Breakpoint."]);
    shows(
        &after("read x\ny = 6 / x\nprint y", "x End 0 Enter"),
        &["division by zero"],
    );
    shows(
        &after(
            "read x\ny = 6 / x\nprint y",
            "x End 0 Enter Left Home End -2 Enter",
        ),
        &["has ended", "-3"],
    );
    shows(&after("x = sqrt(2)", "x"), &["sqrt is undefined"]);
}

#[test]
fn a_node_without_neighbors_is_the_last_to_spill() {
    let app = after("live-out: d\na = 1\nb = 2\nc = 3\nd = a + b + c", "]*4");
    shows(&app, &["d 1/0 = ∞"]);
    let screen = text(&app);
    assert!(screen.find("c 2/2 = 1").unwrap() < screen.find("d 1/0").unwrap());
}

#[test]
fn the_page_of_keys_is_the_table() {
    let mut page = String::from(
        "# Keys\n\nThe mouse works on the tabs, the timeline, names, lines and menus, and its \
         wheel scrolls.\n",
    );
    for scope in Scope::ALL {
        page += &format!("\n## {}\n\n| Key | |\n|---|---|\n", scope.title());
        for binding in scope.bindings() {
            let keys = binding.label().replace(" or ", "` or `");
            page += &format!("| `{keys}` | {} |\n", binding.help);
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
    if std::env::var_os("INSTA_UPDATE").is_some_and(|mode| mode == "always") {
        std::fs::write(path, &page).unwrap();
    }
    assert_eq!(
        std::fs::read_to_string(path).unwrap().replace('\r', ""),
        page
    );
}
