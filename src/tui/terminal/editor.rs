//! Starting the user's editor.

use std::path::Path;
use std::process::Command;

use crate::support::words::printable;

/// Opens a file in the editor and waits for that to end. An error is the words to show.
pub fn edit(path: &Path) -> Result<(), String> {
    let Ok(path) = std::path::absolute(path) else {
        return Ok(());
    };
    let editor = command();
    let cannot_start = |why: &str| {
        format!(
            "Cannot start the editor `{}`: {why}. Set $EDITOR, or edit the file elsewhere; \
             saving reloads it.",
            printable(&editor)
        )
    };
    match by_shell(&editor).arg(path).status() {
        Ok(status) if status.code() == Some(127) => Err(cannot_start("it was not found")),
        Ok(status) if status.code() == Some(126) => Err(cannot_start("it cannot be run")),
        Ok(_) => Ok(()),
        Err(error) => Err(cannot_start(&error.to_string())),
    }
}

/// The variable holds a command for the shell, such as `~/bin/edit -w`. The file's name is only an
/// argument to it. The trap keeps the shell waiting when the editor outlives a Ctrl-C.
fn by_shell(editor: &str) -> Command {
    if cfg!(windows) {
        let words = shlex::split(editor).unwrap_or_default();
        let mut command = Command::new(words.first().map_or(editor, String::as_str));
        command.args(words.iter().skip(1));
        return command;
    }
    let mut command = Command::new("sh");
    command.args(["-c", &format!("trap : INT QUIT; {editor} \"$@\""), "sh"]);
    command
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
