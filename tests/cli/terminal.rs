//! The stepper in a pseudo-terminal.

use std::io::{Read, Write};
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
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("p.tac"), program).unwrap();
        let pty = native_pty_system().openpty(SIZE).unwrap();
        let original_modes = modes(pty.master.as_ref());
        let mut command = CommandBuilder::new(RASTEP);
        command.arg("p.tac");
        command.cwd(folder.path());
        command.env_remove("NO_COLOR");
        command.env_remove("VISUAL");
        for (name, value) in environment {
            command.env(name, value);
        }
        let output = read_in_background(pty.master.try_clone_reader().unwrap());
        let mut terminal = Self {
            child: pty.slave.spawn_command(command).unwrap(),
            keyboard: pty.master.take_writer().unwrap(),
            master: pty.master,
            output,
            parser: Parser::default(),
            original_modes,
            folder,
        };
        terminal.shows("q quit");
        terminal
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

    /// The stepper ends with `status`, and leaves the terminal as it found it.
    fn ends_restored(mut self, status: u32) {
        self.wait("the main screen", |screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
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
