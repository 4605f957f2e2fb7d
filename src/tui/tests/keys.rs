//! What the keys and the mouse do in the views of the trace.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Size;

use super::{after, has_header, launch, open, seeds, shows, text};
use crate::request::SAMPLES;
use crate::trace::Phase;
use crate::tui::keys::Scope;
use crate::tui::{App, Launch};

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

    let samples = SAMPLES.iter().map(|sample| sample.name()).chain(odd);
    for (seed, sample) in seeds(22).zip(samples.cycle()) {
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
            assert!(has_header(&app), "{screen}");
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
    shows(&after("fib", "End +"), &["k=4", "spilled: nothing"]);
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

#[test]
fn a_program_opens_where_there_is_most_to_see() {
    shows(&after("matmul", ""), &["matmul.c:multiply"]);
    shows(
        &after("matmul", "F"),
        &["multiply 34 statements 23 names 10 live at once"],
    );
    let mut app = open(Launch {
        step: Some(3),
        ..launch("matmul")
    });
    shows(&app, &["matmul.c:main", "step 3/"]);
    app.type_keys("s").unwrap();
    shows(&app, &["matmul.c:multiply", "gets no register"]);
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
