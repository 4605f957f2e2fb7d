//! Starting the user's editor.

use std::path::Path;
use std::process::Command;

use crate::support::words::printable;

/// Opens a file in the editor and waits for that to end. An error is the words to show.
pub fn edit(path: &Path) -> Result<(), String> {
    let Ok(path) = std::path::absolute(path) else {
        return Ok(());
    };
    let words = shlex::split(&command()).unwrap_or_default();
    let Some((program, args)) = words.split_first() else {
        return Err("$EDITOR is not a command.".into());
    };
    match Command::new(program).args(args).arg(path).status() {
        Ok(_) => Ok(()),
        Err(error) => Err(format!(
            "Cannot start the editor `{}`: {error}. Set $EDITOR, or edit the file elsewhere; \
             saving reloads it.",
            printable(program)
        )),
    }
}

fn command() -> String {
    for name in ["VISUAL", "EDITOR"] {
        if let Ok(command) = std::env::var(name)
            && !command.trim().is_empty()
        {
            return command;
        }
    }
    let usual = if cfg!(windows) { "notepad" } else { "vi" };
    usual.into()
}
