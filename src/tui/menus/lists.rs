//! The menus that are plain lists: of names, functions, samples and formats.

use std::collections::BTreeSet;

use super::spills::spilled;
use crate::explain::Scene;
use crate::ir::Var;
use crate::request::{SAMPLES, Source};
use crate::support::words::{count, join};
use crate::tui::effect::Effect;
use crate::tui::export::Format;
use crate::tui::keys::Action;
use crate::tui::overlay::{Item, Menu, Pick};
use crate::tui::walk::Figures;

pub fn names_to_select(scene: Scene) -> Menu {
    let items = names(scene, |var| Effect::Select(Some(var)));
    Menu::new(Action::Select, "Select which name?", items).searchable()
}

pub fn names_to_follow(scene: Scene) -> Menu {
    let items = names(scene, Effect::Follow);
    Menu::new(Action::Follow, "Follow which name?", items).searchable()
}

fn names(scene: Scene, effect: fn(Var) -> Effect) -> Vec<Item> {
    let mut items = Vec::new();
    for var in scene.function().all_vars() {
        if !scene.is_hidden(var) {
            items.push(Item::new(scene.name(var), "", Pick::Close(effect(var))));
        }
    }
    items.push(Item::new("(none)", "", Pick::Close(Effect::Select(None))));
    items
}

pub fn functions(scene: Scene) -> Menu {
    let mut items = Vec::new();
    for (unit, function) in scene.build.program.own().iter().enumerate() {
        let figures = Figures::of(scene.build, unit);
        let pressure = figures
            .pressure
            .map_or(String::new(), |most| format!("{most:>3} live at once"));
        let spills = if scene.build.settings.allocator.has_rounds() {
            let names: BTreeSet<Var> = spilled(&scene.build.units[unit].trace).collect();
            format!("{} spilled", names.len())
        } else {
            count(figures.spills, "spill")
        };
        let aside = format!(
            "{:>16} {:>10} {pressure} {spills:>11}",
            count(figures.statements, "statement"),
            count(figures.names, "name")
        );
        let pick = Pick::Close(Effect::OpenFunction(unit));
        items.push(Item::new(&function.name, aside, pick));
    }
    let menu = Menu::new(Action::Functions, "Which function?", items);
    menu.searchable().selecting(scene.unit)
}

pub fn samples() -> Menu {
    let mut items = Vec::new();
    for (index, sample) in SAMPLES.iter().enumerate() {
        let pick = Pick::Close(Effect::OpenSample(index));
        items.push(Item::new(sample.file, sample.summary(), pick).with_detail(sample.summary()));
    }
    Menu::new(Action::Samples, "Open a built-in sample", items).searchable()
}

/// Offers to open pasted text in place of the `current` input.
pub fn pasted(text: &str, current: &str) -> Menu {
    const SHOWN: usize = 5;
    let lines = || text.trim().lines();
    let mut preview = join(
        lines()
            .take(SHOWN)
            .map(|line| line.chars().take(70).collect::<String>()),
        "\n",
    )
    .replace('`', "'");
    if lines().count() > SHOWN {
        preview += "\n…";
    }
    let open = Pick::Close(Effect::OpenPasted(Source::pasted(text)));
    let items = vec![
        Item::new("Open it", count(lines().count(), "line"), open).with_detail(&preview),
        Item::new(
            "Leave it",
            format!("and stay with {current}"),
            Pick::Nothing,
        )
        .with_detail(&preview),
    ];
    Menu::new(Action::Samples, "Open the pasted text as a program?", items)
}

pub fn exports() -> Menu {
    let mut items = Vec::new();
    for format in Format::ALL {
        let label = format!(".{}", format.extension());
        let pick = Pick::Close(Effect::Export(format));
        items.push(Item::new(label, format.description(), pick));
    }
    Menu::new(
        Action::Export,
        "Write a new file in the current folder",
        items,
    )
}
