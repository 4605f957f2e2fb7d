//! The stepper in a pseudo-terminal.

use std::io::Read;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::*;

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    modes: String,
    folder: tempfile::TempDir,
}

impl Terminal {
    /// Opens the stepper on a file `p.tac` in a folder of its own.
    fn open(program: &str, environment: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("p.tac"), program).unwrap();
        let pty = native_pty_system()
            .openpty(PtySize {
                rows: 24,
                cols: 80,
                pixel_width: 0,
                pixel_height: 0,
            })
            .unwrap();
        let modes = format!("{:?}", pty.master.get_termios());
        let mut command = CommandBuilder::new(RASTEP);
        command.arg("p.tac");
        command.cwd(folder.path());
        ["NO_COLOR", "VISUAL"]
            .into_iter()
            .for_each(|name| command.env_remove(name));
        environment
            .iter()
            .for_each(|(name, value)| command.env(name, value));
        let (mut reader, (sender, output)) = (pty.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while reader
                .read(&mut buffer)
                .is_ok_and(|length| length > 0 && sender.send(buffer[..length].to_vec()).is_ok())
            {
            }
        });
        let (child, keyboard) = (
            pty.slave.spawn_command(command).unwrap(),
            pty.master.take_writer().unwrap(),
        );
        let mut terminal = Self {
            child,
            keyboard,
            master: pty.master,
            output,
            parser: vt100::Parser::default(),
            modes,
            folder,
        };
        terminal.press("", "q quit");
        terminal
    }

    fn wait(&mut self, what: &str, is_there: impl Fn(&vt100::Screen) -> bool) {
        while !is_there(self.parser.screen()) {
            let bytes = self.output.recv_timeout(Duration::from_secs(60));
            self.parser.process(
                &bytes.unwrap_or_else(|_| {
                    panic!("no `{what}` on\n{}", self.parser.screen().contents())
                }),
            );
        }
    }

    fn press(&mut self, keys: &str, expected: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.wait(expected, |screen| screen.contents().contains(expected));
    }

    fn ends_restored(mut self, status: u32) {
        self.wait("the main screen", |screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        });
        assert_eq!(self.child.wait().unwrap().exit_code(), status);
        assert_eq!(format!("{:?}", self.master.get_termios()), self.modes);
    }
}

#[test]
fn it_steps_and_gives_the_terminal_back() {
    for quit in ["q", "\u{3}"] {
        let mut terminal = Terminal::open(classroom::FIB, &[]);
        assert_ne!(
            format!("{:?}", terminal.master.get_termios()),
            terminal.modes
        );
        terminal.press("\u{1b}[C\u{1b}[Clh", "step 2/");
        terminal.press("+", "k=4");
        terminal.press(quit, "");
        terminal.ends_restored(0);
    }
}

#[test]
fn a_signal_gives_the_terminal_back() {
    let terminal = Terminal::open(classroom::FIB, &[]);
    assert!(
        Command::new("sh")
            .arg("-c")
            .arg(format!(
                "kill -TERM {}",
                terminal.child.process_id().unwrap()
            ))
            .status()
            .unwrap()
            .success()
    );
    terminal.ends_restored(143);
}

#[test]
fn closing_the_terminal_ends_it() {
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(RASTEP);
    command.arg("sample:fib");
    let mut child = pty.slave.spawn_command(command).unwrap();
    pty.master
        .try_clone_reader()
        .unwrap()
        .read_exact(&mut [0; 1000])
        .unwrap();
    drop(pty);
    let ended = (0..1200).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        child.try_wait().unwrap().is_some()
    });
    let _ = child.kill();
    assert!(ended);
}

#[test]
fn without_color_bold_and_reverse_remain() {
    let mut terminal = Terminal::open(classroom::FIB, &[("NO_COLOR", "1")]);
    terminal.press("s", "no register");
    let screen = terminal.parser.screen();
    let cells: Vec<_> = (0..24)
        .flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)))
        .collect();
    assert!(
        cells
            .iter()
            .all(|cell| cell.fgcolor() == vt100::Color::Default
                && cell.bgcolor() == vt100::Color::Default)
    );
    assert!(cells.iter().any(|cell| cell.bold()) && cells.iter().any(|cell| cell.inverse()));
    terminal.press("q", "");
    terminal.ends_restored(0);
}

#[test]
fn an_endless_loop_that_prints_can_be_left() {
    let mut terminal = Terminal::open("L: print 7\ngoto L", &[]);
    terminal.press("xr", "Running:");
    terminal.press("h", "next is");
    terminal.press("q", "");
    terminal.ends_restored(0);
}

#[test]
fn saving_reloads_the_editor_opens_and_exports_overwrite_nothing() {
    let mut terminal = Terminal::open(
        classroom::FIB,
        &[(
            "EDITOR",
            "sh -c 'printf \"mended = 1\\nb = 2\\nreturn mended\" > \"$0\"'",
        )],
    );
    let folder = terminal.folder.path().to_owned();
    terminal.press("3g", "step 3/");
    std::fs::write(
        folder.join("p.tac"),
        classroom::FIB.replace("b := 1", "b := 22"),
    )
    .unwrap();
    terminal.press("", "b := 22");
    terminal.press("", "step 3/");
    std::fs::write(folder.join("p.tac"), "a := +").unwrap();
    terminal.press("", "operand is missing");
    terminal.press("l", "step 4/");
    terminal.press("E", "mended = 1");
    std::fs::write(folder.join("p-rastep.md"), "mine").unwrap();
    terminal.press("W\r", "Wrote p-rastep-2.md");
    terminal.press("Wjjjjj\r", "Wrote p-rastep.svg");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    assert!(
        read("p-rastep.md") == "mine"
            && read("p-rastep-2.md").contains("| mended = 1 |")
            && read("p-rastep.svg").contains("mended")
    );
    terminal.press("q", "");
    terminal.ends_restored(0);
}
