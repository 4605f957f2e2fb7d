//! The objects and the dispatch tables, a column for each, as far as they are laid out.

use ratatui::layout::Rect;

use crate::ir::ClassId;
use crate::ir::classes::{Classes, Placed, Source, Word};
use crate::report::classes::{self, object_column, table_column};
use crate::trace::Event;
use crate::tui::draw::{Column, Panel, Pen, Phrase, Sheet, take, take_top, widest};

/// No more classes than this are tried for room.
const MOST_CLASSES: usize = 16;
/// The border of a pane, and its column of offsets.
const FRAME: u16 = 6;
/// The title needs this many columns.
const NARROWEST: u16 = 20;

/// An object or a table.
struct Shown {
    column: classes::Column,
    /// By cell: whether it is the class's own doing, and not a header or inherited.
    is_own: Vec<bool>,
    /// How many of its cells are laid out.
    filled: usize,
    /// The cell that the step is about.
    current: Option<usize>,
}

impl Shown {
    fn width(&self) -> u16 {
        widest(self.column.cells.iter().chain([&self.column.heading])) + 3
    }
}

/// The pane of the objects, or that of the tables.
struct Half {
    title: &'static str,
    columns: fn(&Classes, &[ClassId], Option<Placed>) -> Vec<Shown>,
}

const OBJECTS: Half = Half {
    title: "Objects",
    columns: objects,
};
const TABLES: Half = Half {
    title: "Dispatch tables",
    columns: tables,
};

fn width(shown: &[Shown]) -> u16 {
    let columns = shown.iter().map(Shown::width);
    columns.fold(FRAME - 1, u16::saturating_add).max(NARROWEST)
}

fn length(shown: &[Shown]) -> usize {
    let lengths = shown.iter().map(|each| each.column.cells.len());
    lengths.max().unwrap_or(0)
}

/// Outside the phase of layout, all is shown. Where there is no room for both panes, the one that
/// the step is about takes it all, so that a class can be seen beside its parents.
pub fn draw(pen: &mut Pen, mut area: Rect, classes: &Classes) {
    let now = match pen.scene.event() {
        Some(Event::Layout(placed)) => Some(placed),
        _ => None,
    };
    let order = by_interest(classes, now);
    let (objects, tables) = (objects(classes, &order, now), tables(classes, &order, now));
    let rows = |shown: &[Shown]| length(shown).min(1000) as u16 + 3;
    let widths = width(&objects).saturating_add(width(&tables));
    let first = if rows(&objects) + rows(&tables) <= area.height {
        let spare = area.height - rows(&objects) - rows(&tables);
        take_top(&mut area, rows(&objects) + spare / 2)
    } else if widths <= area.width {
        let spare = area.width - widths;
        take(&mut area, width(&objects) + spare / 2)
    } else {
        match now {
            Some(Placed::Word { .. }) => return OBJECTS.draw(pen, area, classes, now),
            Some(Placed::Slot { .. }) => return TABLES.draw(pen, area, classes, now),
            None => {
                let half = area.width / 2;
                take(&mut area, half)
            }
        }
    };
    OBJECTS.draw(pen, first, classes, now);
    TABLES.draw(pen, area, classes, now);
}

impl Half {
    /// Draws as many classes as have room.
    fn draw(&self, pen: &mut Pen, area: Rect, classes: &Classes, now: Option<Placed>) {
        let mut chosen: Vec<ClassId> = Vec::new();
        for class in by_interest(classes, now) {
            let mut more = [&chosen[..], &[class]].concat();
            more.sort_unstable();
            if width(&(self.columns)(classes, &more, now)) > area.width && !chosen.is_empty() {
                break;
            }
            chosen = more;
        }
        let legend = match classes.0.len() - chosen.len() {
            0 => String::new(),
            _ => format!("{} of {} classes", chosen.len(), classes.0.len()),
        };
        let shown = (self.columns)(classes, &chosen, now);
        panel(pen, self.title, &shown)
            .legend(legend)
            .draw(pen, area);
    }
}

/// The class at hand, its parents, and then the others, the nearest first.
fn by_interest(classes: &Classes, now: Option<Placed>) -> Vec<ClassId> {
    let Some(current) = now.map(Placed::class) else {
        return classes.0.indices().take(MOST_CLASSES).collect();
    };
    let mut order = vec![current];
    let parents = classes[current].parents.iter().map(|&(parent, _)| parent);
    let (earlier, later) = (
        (0..current.index()).rev(),
        current.index() + 1..classes.0.len(),
    );
    for class in parents
        .chain(earlier.chain(later).map(ClassId::new))
        .take(MOST_CLASSES)
    {
        if !order.contains(&class) {
            order.push(class);
        }
    }
    order
}

/// How much of a column is laid out: all or none, unless the step is in it. `place` orders the
/// columns as the steps fill them.
fn progress(
    place: (ClassId, Option<u32>),
    length: usize,
    now: Option<Placed>,
) -> (usize, Option<usize>) {
    let (at, position) = match now {
        None => return (length, None),
        Some(Placed::Word { class, position }) => ((class, None), position as usize),
        Some(Placed::Slot {
            class,
            table,
            position,
        }) => ((class, Some(table)), position as usize),
    };
    if place == at {
        (position + 1, Some(position))
    } else {
        (if place < at { length } else { 0 }, None)
    }
}

fn objects(classes: &Classes, chosen: &[ClassId], now: Option<Placed>) -> Vec<Shown> {
    let shown = |&class: &ClassId| {
        let words = &classes[class].words;
        let (filled, current) = progress((class, None), words.len(), now);
        let is_own = words
            .iter()
            .map(|word| matches!(word, Word::Attribute(attribute) if attribute.owner == class))
            .collect();
        Shown {
            column: object_column(classes, class),
            is_own,
            filled,
            current,
        }
    };
    chosen.iter().map(shown).collect()
}

fn tables(classes: &Classes, chosen: &[ClassId], now: Option<Placed>) -> Vec<Shown> {
    let mut shown = Vec::new();
    for &class in chosen {
        for (position, table) in classes[class].tables.iter().enumerate().take(MOST_CLASSES) {
            if table.slots.is_empty() {
                continue;
            }
            let (filled, current) =
                progress((class, Some(position as u32)), table.slots.len(), now);
            let is_own = table
                .slots
                .iter()
                .map(|slot| !matches!(slot.source, Source::Inherited(_)))
                .collect();
            shown.push(Shown {
                column: table_column(classes, class, position),
                is_own,
                filled,
                current,
            });
        }
    }
    shown
}

fn panel(pen: &Pen, title: &str, shown: &[Shown]) -> Panel {
    let theme = pen.theme;
    let columns = shown.iter().map(|each| {
        Column::words(&each.column.heading)
            .at_least(each.width() - 3)
            .ruled()
    });
    let mut sheet = Sheet::new(
        theme,
        [Column::number("").at_least(2)].into_iter().chain(columns),
    );
    for row in 0..length(shown) {
        let mut cells = vec![Phrase::new((4 * row).to_string(), theme.accent.not_bold())];
        for each in shown {
            let text = if row < each.filled {
                &each.column.cells[row]
            } else {
                ""
            };
            let is_own = each.is_own.get(row) == Some(&true);
            let style = if is_own { theme.strong } else { theme.plain };
            cells.push(Phrase::new(
                text,
                theme.changed_if(each.current == Some(row), style),
            ));
        }
        sheet.add(cells, None);
    }
    Panel::new(title, sheet).showing(shown.iter().find_map(|each| each.current).unwrap_or(0))
}
