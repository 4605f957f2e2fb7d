//! Standard input and output for the commands.

use std::io::{self, BufRead, Read, Write};

use crate::exec::Console;
use crate::support::error::{Error, Result};
use crate::support::words::printable;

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

pub fn warn(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// The next number on standard input.
pub fn next_number() -> Result<i32, String> {
    let mut stdin = io::stdin().lock();
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || *byte == b',';
    while let Some(gap) = stdin
        .fill_buf()
        .ok()
        .map(|buffer| buffer.iter().take_while(|byte| is_gap(byte)).count())
        .filter(|&gap| gap > 0)
    {
        stdin.consume(gap);
    }
    let word: Vec<u8> = stdin
        .bytes()
        .map_while(Result::ok)
        .take_while(|byte| !is_gap(byte))
        .take(LONGEST_WORD)
        .collect();
    match String::from_utf8_lossy(&word).trim_start_matches('\u{feff}') {
        "" => Err("`read` finds no more numbers on standard input".into()),
        word => crate::front::value(word).ok_or(format!(
            "`read` finds `{}` on standard input, which is not a 32-bit integer",
            printable(word)
        )),
    }
}

/// A run's console: its output goes straight to standard output, or is kept.
pub struct Stdio(pub Option<String>);

impl Console for Stdio {
    fn read(&mut self) -> Result<i32, String> {
        next_number()
    }

    fn write(&mut self, output: &str) -> Result<()> {
        match &mut self.0 {
            Some(kept) if kept.len() > LARGEST_OUTPUT => Err(Error::program(format!(
                "the output passes the limit of {} MiB for JSON",
                LARGEST_OUTPUT >> 20
            ))),
            Some(kept) => {
                kept.push_str(output);
                Ok(())
            }
            None => print(output),
        }
    }
}
