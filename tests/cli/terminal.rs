//! The stepper in a pseudo-terminal.

use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use std::{fs, thread};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tempfile::TempDir;
use vt100::{Color, MouseProtocolMode, Parser, Screen};

use super::{FIB, RASTEP};

const SIZE: PtySize = PtySize {
    rows: 24,
    cols: 80,
    pixel_width: 0,
    pixel_height: 0,
};

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: Parser,
    /// The terminal's modes before the stepper started.
    original_modes: String,
    folder: TempDir,
}

fn modes(master: &dyn MasterPty) -> String {
    format!("{:?}", master.get_termios())
}

/// Reads on a thread of its own, so that waiting for output can time out.
fn read_in_background(mut reader: Box<dyn Read + Send>) -> Receiver<Vec<u8>> {
    let (sender, receiver) = channel();
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(length) = reader.read(&mut buffer) {
            if length == 0 || sender.send(buffer[..length].to_vec()).is_err() {
                break;
            }
        }
    });
    receiver
}

impl Terminal {
    /// Opens the stepper on a file `p.tac` in a folder of its own.
    fn open(program: &str, environment: &[(&str, &str)]) -> Self {
        let mut terminal = Self::start(&[RASTEP, "p.tac"], program, environment);
        terminal.shows("q quit");
        terminal
    }

    /// Starts a command in a folder that has the file, and is also the home folder.
    fn start(words: &[&str], program: &str, environment: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("p.tac"), program).unwrap();
        let pty = native_pty_system().openpty(SIZE).unwrap();
        let original_modes = modes(pty.master.as_ref());
        let mut command = CommandBuilder::new(words[0]);
        command.args(&words[1..]);
        command.env("TERM", "xterm");
        command.env("HOME", folder.path());
        command.cwd(folder.path());
        command.env_remove("NO_COLOR");
        command.env_remove("VISUAL");
        for (name, value) in environment {
            command.env(name, value);
        }
        let output = read_in_background(pty.master.try_clone_reader().unwrap());
        Self {
            child: pty.slave.spawn_command(command).unwrap(),
            keyboard: pty.master.take_writer().unwrap(),
            master: pty.master,
            output,
            parser: Parser::default(),
            original_modes,
            folder,
        }
    }

    fn wait(&mut self, what: &str, is_there: impl Fn(&Screen) -> bool) {
        while !is_there(self.parser.screen()) {
            let Ok(bytes) = self.output.recv_timeout(Duration::from_secs(60)) else {
                panic!("no `{what}` on\n{}", self.parser.screen().contents());
            };
            self.parser.process(&bytes);
        }
    }

    /// Waits until the screen shows `text`.
    fn shows(&mut self, text: &str) {
        self.wait(text, |screen| screen.contents().contains(text));
    }

    fn send(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    fn press(&mut self, keys: &str, expected: &str) {
        self.send(keys);
        self.shows(expected);
    }

    fn paste(&mut self, text: &str, expected: &str) {
        self.wait("bracketed paste", Screen::bracketed_paste);
        self.press(&format!("\u{1b}[200~{text}\u{1b}[201~"), expected);
    }

    /// The stepper ends with `status`, and leaves the terminal as it found it.
    fn ends_restored(mut self, status: u32) {
        self.wait("the main screen", |screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && !screen.bracketed_paste()
                && screen.mouse_protocol_mode() == MouseProtocolMode::None
        });
        assert_eq!(self.child.wait().unwrap().exit_code(), status);
        assert_eq!(modes(self.master.as_ref()), self.original_modes);
    }
}

#[test]
fn it_steps_and_gives_the_terminal_back() {
    for quit in ["q", "\u{3}"] {
        let mut terminal = Terminal::open(FIB, &[]);
        assert_ne!(modes(terminal.master.as_ref()), terminal.original_modes);
        terminal.press("\u{1b}[C\u{1b}[Clh", "step 2/");
        terminal.press("+", "k=4");
        terminal.send(quit);
        terminal.ends_restored(0);
    }
}

#[test]
fn a_signal_gives_the_terminal_back() {
    let terminal = Terminal::open(FIB, &[]);
    let kill = format!("kill -TERM {}", terminal.child.process_id().unwrap());
    let status = Command::new("sh").arg("-c").arg(kill).status().unwrap();
    assert!(status.success());
    terminal.ends_restored(143);
}

fn ends_within_a_minute(child: &mut dyn Child) -> bool {
    for _ in 0..1200 {
        thread::sleep(Duration::from_millis(50));
        if child.try_wait().unwrap().is_some() {
            return true;
        }
    }
    false
}

#[test]
fn closing_the_terminal_ends_it() {
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(RASTEP);
    command.arg("sample:fib");
    command.env("TERM", "xterm");
    let mut child = pty.slave.spawn_command(command).unwrap();
    let mut reader = pty.master.try_clone_reader().unwrap();
    reader.read_exact(&mut [0; 1000]).unwrap();
    drop(reader);
    drop(pty);
    let ended = ends_within_a_minute(child.as_mut());
    let _ = child.kill();
    assert!(ended);
}

#[test]
fn without_color_bold_and_reverse_remain() {
    let mut terminal = Terminal::open(FIB, &[("NO_COLOR", "1")]);
    terminal.press("s", "no register");
    let screen = terminal.parser.screen();
    let mut cells = Vec::new();
    for row in 0..SIZE.rows {
        cells.extend((0..SIZE.cols).filter_map(|column| screen.cell(row, column)));
    }
    for cell in &cells {
        assert_eq!(cell.fgcolor(), Color::Default);
        assert_eq!(cell.bgcolor(), Color::Default);
    }
    assert!(cells.iter().any(|cell| cell.bold()));
    assert!(cells.iter().any(|cell| cell.inverse()));
    terminal.send("q");
    terminal.ends_restored(0);
}

#[test]
fn an_endless_loop_that_prints_can_be_left() {
    let mut terminal = Terminal::open("L: print 7\ngoto L", &[]);
    terminal.press("xr", "Running:");
    terminal.press("h", "next is");
    terminal.send("q");
    terminal.ends_restored(0);
}

#[test]
fn saving_reloads_the_editor_opens_and_exports_overwrite_nothing() {
    let editor = "sh -c 'printf \"mended = 1\\nb = 2\\nreturn mended\" > \"$0\"'";
    let mut terminal = Terminal::open(FIB, &[("EDITOR", editor)]);
    let folder = terminal.folder.path().to_owned();
    terminal.press("3g", "step 3/");
    fs::write(folder.join("p.tac"), FIB.replace("b := 1", "b := 22")).unwrap();
    terminal.shows("b := 22");
    terminal.shows("step 3/");
    fs::write(folder.join("p.tac"), "a := +").unwrap();
    terminal.shows("operand is missing");
    terminal.press("l", "step 4/");
    terminal.press("E", "mended = 1");
    fs::write(folder.join("p-rastep.md"), "mine").unwrap();
    terminal.press("W\r", "Wrote p-rastep-2.md");
    terminal.press("Wjjjjj\r", "Wrote p-rastep.svg");
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    assert_eq!(read("p-rastep.md"), "mine");
    assert!(read("p-rastep-2.md").contains("| mended = 1 |"));
    assert!(read("p-rastep.svg").contains("mended"));
    terminal.send("q");
    terminal.ends_restored(0);
}

#[test]
fn pasted_text_is_never_keys() {
    let mut terminal = Terminal::open(FIB, &[]);
    terminal.press("g", "█");
    terminal.paste("12\r", "12█");
    terminal.press("\r", "step 12/");
    terminal.paste("q = )\recho oops", "Open the pasted text");
    terminal.press("\r", "It cannot be opened");
    terminal.paste("q = first + second\rreturn q\r", "2 lines");
    terminal.press("\r", "pasted k=3");
    terminal.shows("q = first + second");
    terminal.send("q");
    terminal.ends_restored(0);
}

#[test]
fn a_program_can_be_pasted_into_the_list_of_samples() {
    let mut terminal = Terminal::start(&[RASTEP, "-k", "2"], "", &[]);
    terminal.shows("built-in sample");
    terminal.paste("matmul", "search: matmul");
    terminal.paste("q = 1 + 2", "Open the pasted text");
    terminal.press("\r", "pasted k=2");
    terminal.send("q");
    terminal.ends_restored(0);
}

/// An interactive shell, in which the stepper is running.
fn in_shell() -> Terminal {
    let mut terminal = Terminal::start(&["sh", "-i"], FIB, &[("PS1", "ready> ")]);
    terminal.shows("ready>");
    terminal.press(
        &format!("sh -c 'echo $$ > pid; exec \"{RASTEP}\" p.tac'\r"),
        "q quit",
    );
    terminal
}

#[test]
fn what_follows_a_q_does_not_reach_the_shell() {
    let mut terminal = in_shell();
    terminal.press("q = 1\recho le''aked\r", "ready>");
    terminal.press("echo fin''ished\r", "finished");
    assert!(!terminal.parser.screen().contents().contains("leaked"));
}

#[test]
fn it_suspends_and_comes_back() {
    let mut terminal = in_shell();
    let pid = fs::read_to_string(terminal.folder.path().join("pid")).unwrap();
    for step in 1..=2 {
        if step == 1 {
            terminal.send("\u{1a}");
        } else {
            let status = Command::new("sh")
                .args(["-c", &format!("kill -TSTP {pid}")])
                .status();
            assert!(status.unwrap().success());
        }
        terminal.wait("the shell", |screen| {
            !screen.alternate_screen() && screen.contents().matches("Stopped").count() == step
        });
        assert_eq!(modes(terminal.master.as_ref()), terminal.original_modes);
        assert_eq!(
            terminal.parser.screen().mouse_protocol_mode(),
            MouseProtocolMode::None
        );
        terminal.press("fg\r", "q quit");
        terminal.press("l", &format!("step {step}/"));
    }
    terminal.press("q", "ready>");
    terminal.send("exit\r");
    terminal.ends_restored(0);
}

#[test]
fn the_editor_is_a_shell_command_and_keeps_its_ctrl_c() {
    let mut terminal = Terminal::open(FIB, &[("EDITOR", "~/edit.sh")]);
    terminal.press("E", "it was not found");
    let script = terminal.folder.path().join("edit.sh");
    let text = "#!/bin/sh\ntrap 'sleep 0.2; echo return edited > \"$1\"; exit' INT\n\
                echo editing\nwhile :; do sleep 0.1; done\n";
    fs::write(&script, text).unwrap();
    fs::set_permissions(&script, fs::Permissions::from_mode(0o755)).unwrap();
    terminal.press("E", "editing");
    terminal.press("\u{3}", "return edited");
    terminal.send("q");
    terminal.ends_restored(0);
}

#[test]
fn a_dumb_terminal_gets_the_report() {
    let mut terminal = Terminal::start(&[RASTEP, "p.tac"], FIB, &[("TERM", "dumb")]);
    let mut output = Vec::new();
    while !String::from_utf8_lossy(&output).contains("checker passed") {
        output.extend(
            terminal
                .output
                .recv_timeout(Duration::from_secs(60))
                .unwrap(),
        );
    }
    assert!(!output.contains(&0x1b));
    assert!(terminal.child.wait().unwrap().success());
}
