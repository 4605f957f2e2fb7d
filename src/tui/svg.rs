//! A screen as SVG. Lines, bars and braille dots are drawn as shapes, so the picture needs no
//! particular font.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

const WIDTH: f32 = 9.0;
const HEIGHT: f32 = 18.0;

fn hex(color: Color, default: &str) -> String {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match color {
        Color::Indexed(gray @ 232..) => format!("#{0:02x}{0:02x}{0:02x}", 8 + 10 * (gray - 232)),
        Color::Indexed(cube @ 16..) => {
            format!(
                "#{:02x}{:02x}{:02x}",
                level((cube - 16) / 36),
                level((cube - 16) / 6 % 6),
                level((cube - 16) % 6)
            )
        }
        _ => default.into(),
    }
}

/// The path of a symbol that is drawn rather than written, from the middle of its cell.
fn shape(symbol: char, x: f32, y: f32) -> Option<String> {
    let arms = [
        ("│└┘├┤┴┼╰╯", "v-9"),
        ("│┌┐├┤┬┼╭╮", "v9"),
        ("─┐┘┤┬┴┼╮╯", "h-4.5"),
        ("─┌└├┬┴┼╭╰", "h4.5"),
    ];
    let dots = (symbol as u32)
        .checked_sub(0x2800)
        .filter(|&dots| dots < 256)
        .unwrap_or(0);
    let offsets = [
        (-1.0, -3.0),
        (-1.0, -1.0),
        (-1.0, 1.0),
        (1.0, -3.0),
        (1.0, -1.0),
        (1.0, 1.0),
        (-1.0, 3.0),
        (1.0, 3.0),
    ];
    let dot = |(_, (across, down)): (usize, &(f32, f32))| {
        format!(
            "M{} {}h1v1h-1z",
            x + across * 2.25 - 0.5,
            y + down * 2.25 - 0.5
        )
    };
    let lines = arms
        .iter()
        .filter(|arm| arm.0.contains(symbol))
        .map(|arm| format!("M{x} {y}{}", arm.1));
    Some(
        lines
            .chain(
                offsets
                    .iter()
                    .enumerate()
                    .filter(|(bit, _)| dots >> bit & 1 == 1)
                    .map(dot),
            )
            .collect::<String>(),
    )
    .filter(|path| !path.is_empty())
}

pub fn write(screen: &Buffer, light: bool) -> String {
    let (ink, paper) = if light {
        ("#1c1c1c", "#ffffff")
    } else {
        ("#dcdcdc", "#16181d")
    };
    let (width, height) = (
        f32::from(screen.area.width) * WIDTH + 16.0,
        f32::from(screen.area.height) * HEIGHT + 16.0,
    );
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"-8 -8 {width} {height}\" xml:space=\"preserve\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\" font-size=\"15\">\n\
         <rect x=\"-8\" y=\"-8\" width=\"{width}\" height=\"{height}\" rx=\"6\" fill=\"{paper}\"/>\n"
    );
    for (row, cells) in screen
        .content
        .chunks(screen.area.width.max(1).into())
        .enumerate()
    {
        let (top, mut column) = (row as f32 * HEIGHT, 0);
        for run in cells.chunk_by(|a: &Cell, b: &Cell| a.style() == b.style()) {
            let (mut fore, mut back) = (hex(run[0].fg, ink), hex(run[0].bg, paper));
            if run[0].modifier.contains(Modifier::REVERSED) {
                std::mem::swap(&mut fore, &mut back);
            }
            let left = column as f32 * WIDTH;
            if back != paper {
                let _ = writeln!(
                    svg,
                    "<rect x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{HEIGHT}\" fill=\"{back}\"/>",
                    run.len() as f32 * WIDTH
                );
            }
            let (mut path, mut text, mut places, mut covered) =
                (String::new(), String::new(), Vec::new(), 0_usize);
            for (offset, cell) in run.iter().enumerate() {
                let x = left + offset as f32 * WIDTH;
                match cell
                    .symbol()
                    .chars()
                    .next()
                    .and_then(|symbol| shape(symbol, x + WIDTH / 2.0, top + HEIGHT / 2.0))
                {
                    _ if covered > 1 => {}
                    Some(shape) => {
                        path += &shape;
                        text.push(' ');
                        places.push(x);
                    }
                    None => {
                        text += &cell
                            .symbol()
                            .replace('&', "&amp;")
                            .replace('<', "&lt;")
                            .replace('>', "&gt;")
                            .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
                        places.extend(cell.symbol().chars().map(|_| x));
                    }
                }
                covered = cell.symbol().width().max(covered.saturating_sub(1));
            }
            let styles = [
                (Modifier::BOLD, " font-weight=\"bold\""),
                (Modifier::DIM, " opacity=\"0.6\""),
                (Modifier::UNDERLINED, " text-decoration=\"underline\""),
            ];
            let style: String = styles
                .iter()
                .filter(|style| run[0].modifier.contains(style.0))
                .map(|style| style.1)
                .collect();
            let (indent, trimmed) = (
                text.len() - text.trim_start_matches(' ').len(),
                text.trim_matches(' '),
            );
            if !trimmed.is_empty() {
                let places = crate::support::words::join(
                    &places[indent..places.len() - (text.len() - indent - trimmed.len())],
                    " ",
                );
                let _ = writeln!(
                    svg,
                    "<text x=\"{places}\" y=\"{}\" fill=\"{fore}\"{style}>{trimmed}</text>",
                    top + 14.0
                );
            }
            if !path.is_empty() {
                let _ = writeln!(
                    svg,
                    "<path d=\"{path}\" stroke=\"{fore}\" stroke-width=\"1.2\" fill=\"none\"/>"
                );
            }
            column += run.len();
        }
    }
    svg + "</svg>\n"
}
