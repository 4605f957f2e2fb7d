//! Writes the solution, the code or the screen to a new file.

use std::fs::File;
use std::io::{ErrorKind, Write};

use ratatui::buffer::Buffer;

use super::recorded::Recording;
use super::svg::{self, Palette};
use crate::report::{dot, latex, solution};
use crate::support::error::{Error, Result};

#[derive(Clone, Copy)]
pub enum Format {
    Markdown,
    Latex,
    Text,
    Dot,
    Code,
    Screen,
}

impl Format {
    pub const ALL: [Self; 6] = [
        Self::Markdown,
        Self::Latex,
        Self::Text,
        Self::Dot,
        Self::Code,
        Self::Screen,
    ];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Markdown => "md",
            Self::Latex => "tex",
            Self::Text => "txt",
            Self::Dot => "dot",
            Self::Code => "s",
            Self::Screen => "svg",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Markdown => "the worked solution as Markdown",
            Self::Latex => "the worked solution as LaTeX, with a TikZ graph",
            Self::Text => "the worked solution as text",
            Self::Dot => "the interference and flow graphs for Graphviz",
            Self::Code => "the machine code",
            Self::Screen => "this screen",
        }
    }
}

/// Writes to a name that no file in the current folder has yet, and returns it.
pub fn write(
    format: Format,
    recording: &Recording,
    screen: impl FnOnce() -> Buffer,
) -> Result<String> {
    let build = &recording.build;
    let units: Vec<usize> = (0..build.own_units().len()).collect();
    let solution = || solution::write(build, &units, recording.title());
    let content = match format {
        Format::Markdown => solution()?.markdown(),
        Format::Latex => latex::write(&solution()?),
        Format::Text => solution()?.text(),
        Format::Dot => dot::write(build, &units)?,
        Format::Code => build.runnable()?.text(&recording.request.command_line()),
        Format::Screen => svg::write(&screen(), Palette::LIGHT),
    };
    create(&stem(recording.title()), format.extension(), &content)
}

/// A title up to its first dot, without what is unsafe in a file's name.
fn stem(title: &str) -> String {
    title
        .chars()
        .take_while(|&c| c != '.')
        .filter(|&c| c.is_alphanumeric() || "-_".contains(c))
        .collect()
}

fn create(stem: &str, extension: &str, content: &str) -> Result<String> {
    for copy in 1..1000 {
        let name = if copy == 1 {
            format!("{stem}-rastep.{extension}")
        } else {
            format!("{stem}-rastep-{copy}.{extension}")
        };
        match File::create_new(&name).and_then(|mut file| file.write_all(content.as_bytes())) {
            Ok(()) => return Ok(name),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            Err(error) => return Err(Error::program(format!("{name}: {error}"))),
        }
    }
    Err(Error::program(
        "a thousand files of that name exist already",
    ))
}
