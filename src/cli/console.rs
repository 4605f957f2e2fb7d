//! Standard input and output for the commands.

use std::io::{self, IsTerminal, Read, Write};

use serde::Serialize;

use crate::exec::{Console, Wanted};
use crate::front;
use crate::support::error::{Error, Result};
use crate::support::words::{harmless, printable};

/// No number is longer than this, so reading a word can stop here.
const LONGEST_WORD: usize = 40;
const LARGEST_OUTPUT: usize = 512 << 20;

/// A closed pipe means that the reader has seen enough, which ends the command and is no error.
pub fn written(outcome: io::Result<()>) -> Result<()> {
    outcome.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Error::cancelled(),
        _ => Error::program(format!("cannot write the output: {error}")),
    })
}

pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    written(
        stdout
            .write_all(text.as_bytes())
            .and_then(|()| stdout.flush()),
    )
}

pub fn print_json(value: &impl Serialize) -> Result<()> {
    let text = serde_json::to_string(value).map_err(|error| Error::program(error.to_string()))?;
    print(&(text + "\n"))
}

/// Writes a line to standard error, if that can be written to.
pub fn warn(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// The next number or byte on standard input.
pub fn next_input(wanted: Wanted) -> Result<i32, String> {
    match wanted {
        Wanted::Number => next_number(),
        Wanted::Byte => {
            let byte = io::stdin().lock().bytes().next().and_then(Result::ok);
            Ok(byte.map_or(-1, i32::from))
        }
    }
}

fn next_number() -> Result<i32, String> {
    let stdin = io::stdin().lock();
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || *byte == b',';
    let bytes = stdin.bytes().map_while(Result::ok).skip_while(is_gap);
    let word: Vec<u8> = bytes
        .take_while(|byte| !is_gap(byte))
        .take(LONGEST_WORD)
        .collect();
    match String::from_utf8_lossy(&word).trim_start_matches('\u{feff}') {
        "" => Err("`read` finds no more numbers on standard input".into()),
        word => front::value(word).ok_or(format!(
            "`read` finds `{}` on standard input, which is not a 32-bit integer",
            printable(word)
        )),
    }
}

/// A run's console: its output goes straight to standard output, or is kept.
pub struct Stdio {
    pub kept: Option<String>,
}

impl Console for Stdio {
    fn read(&mut self, wanted: Wanted) -> Result<i32, String> {
        next_input(wanted)
    }

    fn write(&mut self, output: &str) -> Result<()> {
        match &mut self.kept {
            Some(kept) if kept.len() > LARGEST_OUTPUT => Err(Error::program(format!(
                "the output passes the limit of {} MiB for JSON",
                LARGEST_OUTPUT >> 20
            ))),
            Some(kept) => {
                kept.push_str(output);
                Ok(())
            }
            // A program can print any bytes, and some of them would command a terminal.
            None if io::stdout().is_terminal() => print(&harmless(output)),
            None => print(output),
        }
    }
}
