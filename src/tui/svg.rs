//! A screen as SVG. Lines, bars and braille dots are drawn as shapes, so the picture needs no
//! particular font.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::draw::braille;
use crate::support::words::join;

/// The size of a cell.
const WIDTH: f32 = 9.0;
const HEIGHT: f32 = 18.0;

/// The colors of the terminal itself.
#[derive(Clone, Copy)]
pub struct Palette {
    ink: &'static str,
    paper: &'static str,
}

impl Palette {
    pub const LIGHT: Self = Self {
        ink: "#1c1c1c",
        paper: "#ffffff",
    };
    pub const DARK: Self = Self {
        ink: "#dcdcdc",
        paper: "#16181d",
    };
}

pub fn write(screen: &Buffer, palette: Palette) -> String {
    let width = f32::from(screen.area.width) * WIDTH + 16.0;
    let height = f32::from(screen.area.height) * HEIGHT + 16.0;
    let paper = palette.paper;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"-8 -8 {width} {height}\" xml:space=\"preserve\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"15\">\n\
         <rect x=\"-8\" y=\"-8\" width=\"{width}\" height=\"{height}\" rx=\"6\" \
         fill=\"{paper}\"/>\n"
    );
    let rows = screen.content.chunks(screen.area.width.max(1).into());
    for (row, cells) in rows.enumerate() {
        let top = row as f32 * HEIGHT;
        let mut column = 0;
        for run in cells.chunk_by(|a, b| a.style() == b.style()) {
            svg += &run_of_cells(run, column as f32 * WIDTH, top, palette);
            column += run.len();
        }
    }
    svg + "</svg>\n"
}

/// The background, the text and the shapes of some cells that have one style.
fn run_of_cells(run: &[Cell], left: f32, top: f32, palette: Palette) -> String {
    let first = &run[0];
    let mut fore = hex(first.fg, palette.ink);
    let mut back = hex(first.bg, palette.paper);
    if first.modifier.contains(Modifier::REVERSED) {
        std::mem::swap(&mut fore, &mut back);
    }
    let mut svg = String::new();
    if back != palette.paper {
        let width = run.len() as f32 * WIDTH;
        svg += &format!(
            "<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{HEIGHT}\" \
             fill=\"{back}\"/>\n"
        );
    }
    let Marks { path, text, places } = Marks::of(run, left, top);
    let trimmed = text.trim_matches(' ');
    if !trimmed.is_empty() {
        let leading = text.len() - text.trim_start_matches(' ').len();
        let trailing = text.len() - leading - trimmed.len();
        let x = join(&places[leading..places.len() - trailing], " ");
        let y = top + 14.0;
        let style = attributes(first.modifier);
        svg += &format!("<text x=\"{x}\" y=\"{y}\" fill=\"{fore}\"{style}>{trimmed}</text>\n");
    }
    if !path.is_empty() {
        svg +=
            &format!("<path d=\"{path}\" stroke=\"{fore}\" stroke-width=\"1.2\" fill=\"none\"/>\n");
    }
    svg
}

/// What a run of cells draws and what it writes.
#[derive(Default)]
struct Marks {
    path: String,
    /// Has a space where a symbol is drawn.
    text: String,
    /// By character of the text: its distance from the left.
    places: Vec<f32>,
}

impl Marks {
    fn of(run: &[Cell], left: f32, top: f32) -> Self {
        let mut marks = Self::default();
        // A wide character covers the cell after its own.
        let mut covered: usize = 0;
        for (offset, cell) in run.iter().enumerate() {
            if covered <= 1 {
                marks.add(cell.symbol(), left + offset as f32 * WIDTH, top);
            }
            covered = cell.symbol().width().max(covered.saturating_sub(1));
        }
        marks
    }

    fn add(&mut self, symbol: &str, left: f32, top: f32) {
        let first = symbol.chars().next().unwrap_or(' ');
        let path = shape(first, left + WIDTH / 2.0, top + HEIGHT / 2.0);
        if path.is_empty() {
            self.text += &escape(symbol);
            self.places.extend(symbol.chars().map(|_| left));
        } else {
            self.path += &path;
            self.text.push(' ');
            self.places.push(left);
        }
    }
}

/// The path of a symbol, from the middle of its cell. It is empty for one that is written rather
/// than drawn.
fn shape(symbol: char, x: f32, y: f32) -> String {
    let arms = [
        ("│└┘├┤┴┼╰╯", "v-9"),
        ("│┌┐├┤┬┼╭╮", "v9"),
        ("─┐┘┤┬┴┼╮╯", "h-4.5"),
        ("─┌└├┬┴┼╭╰", "h4.5"),
    ];
    let dot_offsets = [
        (-1.0, -3.0),
        (-1.0, -1.0),
        (-1.0, 1.0),
        (1.0, -3.0),
        (1.0, -1.0),
        (1.0, 1.0),
        (-1.0, 3.0),
        (1.0, 3.0),
    ];
    let mut path = String::new();
    for (symbols, arm) in arms {
        if symbols.contains(symbol) {
            path += &format!("M{x} {y}{arm}");
        }
    }
    let dots = braille::dots(symbol);
    for (bit, (across, down)) in dot_offsets.into_iter().enumerate() {
        if dots & (1 << bit) != 0 {
            let left = x + across * 2.25 - 0.5;
            let top = y + down * 2.25 - 0.5;
            path += &format!("M{left} {top}h1v1h-1z");
        }
    }
    path
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

fn attributes(modifiers: Modifier) -> String {
    let known = [
        (Modifier::BOLD, " font-weight=\"bold\""),
        (Modifier::DIM, " opacity=\"0.6\""),
        (Modifier::UNDERLINED, " text-decoration=\"underline\""),
    ];
    let mut attributes = String::new();
    for (modifier, attribute) in known {
        if modifiers.contains(modifier) {
            attributes += attribute;
        }
    }
    attributes
}

/// One of the terminal's 256 colors as `#rrggbb`.
fn hex(color: Color, default: &str) -> String {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match color {
        Color::Indexed(gray @ 232..) => [8 + 10 * (gray - 232); 3],
        Color::Indexed(index @ 16..) => {
            let cube = index - 16;
            [cube / 36, cube / 6 % 6, cube % 6].map(level)
        }
        _ => return default.into(),
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}
