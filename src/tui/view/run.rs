//! The Run view: statements and instructions side by side, the registers, the frame and the output.

use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::alloc::Panes;
use crate::exec::rewind::Rewinder;
use crate::exec::{self, Execution, Runner, Stop};
use crate::ir::Reg;
use crate::support::words::join;
use crate::target::{Row, Site, Watched, Why};
use crate::tui::draw::{
    Hit, Pen, row, short, take, take_bottom, take_right, take_top, width_of, window,
};

/// An address is easier to know in hexadecimal.
fn shown(value: i32) -> String {
    if value >= 0x0040_0000
        && value % 4 == 0
        && matches!(value >> 20, 0x004 | 0x100..=0x102 | 0x600..=0x640 | 0x7c0..)
    {
        format!("{value:#x}")
    } else {
        value.to_string()
    }
}

impl<'a> Pen<'a> {
    pub(super) fn site_under_cursor(&self) -> Option<&'a Site> {
        let listing = &self.app.running.run.as_ref()?.machine.code.listing;
        listing.rows.iter().skip(self.line).find_map(|row| {
            if let Row::Inst(inst) = *row {
                Some(&listing.sites[inst])
            } else {
                None
            }
        })
    }

    pub(super) fn run_sentence(&self) -> (String, Style) {
        let (theme, Some(run)) = (self.theme, &self.app.running.run) else {
            return (String::new(), self.theme.plain);
        };
        let (machine, program) = (&run.machine, &self.scene.build.program);
        let site = machine.code.listing.sites.get(machine.pc);
        match (&run.stop, site) {
            (Stop::Faulted(fault), _) => {
                let diagnostic = exec::explain(fault, program, machine.position());
                (
                    format!(
                        "A {}{}. ← goes back.",
                        diagnostic.message,
                        diagnostic
                            .help
                            .map_or(String::new(), |help| format!("; {help}"))
                    ),
                    theme.bad,
                )
            }
            (Stop::Exited, _) | (_, None) => (
                format!(
                    "The program has ended after {} steps. ← goes back, Home starts over.",
                    run.steps()
                ),
                theme.good,
            ),
            _ if self.app.running.is_busy() => (
                format!("Running: {} steps so far.", run.steps()),
                theme.plain,
            ),
            (_, Some(site)) => {
                let number = site.written.map_or(0, |written| {
                    program.functions[site.function].written[written].number
                });
                let purpose = match site.why {
                    Why::Own | Why::Copy | Why::Fault => format!("for statement {number}"),
                    Why::Reload => format!("a load that statement {number} needs"),
                    Why::Spill => format!("a store at statement {number}"),
                    Why::Frame => "to enter or leave the function".into(),
                    Why::Save => "to save a register that the caller counts on".into(),
                    Why::Startup => "to start the program".into(),
                    Why::Ending => "to print the result and stop".into(),
                };
                let stopped = if self.app.running.is_at_breakpoint() {
                    "Breakpoint. "
                } else {
                    ""
                };
                (
                    format!(
                        "{stopped}After {} steps, next is `{}`, {purpose}.",
                        run.steps(),
                        machine.code.instruction(machine.pc)
                    ),
                    theme.plain,
                )
            }
        }
    }

    pub(super) fn run_view(&mut self, mut area: Rect) {
        let Some(run) = &self.app.running.run else {
            let why = self
                .scene
                .build
                .runnable()
                .err()
                .map_or(String::new(), |error| error.summary().to_owned());
            return self.notice(area, "Run", &format!("There is nothing to run: {why}."));
        };
        let (width, height) = (area.width, area.height);
        let mut side = take_right(&mut area, (width * 3 / 10).clamp(25, 44));
        self.console(take_bottom(&mut area, (height / 4).max(5)), run);
        let statements = area.width * 9 / 20;
        self.statements(take(&mut area, statements.min(48)), &run.machine);
        self.instructions(area, &run.machine);
        let registers = self.machine_registers(&run.machine);
        let inside = self.pane(
            take_top(&mut side, (registers.len() as u16 + 2).min(height * 3 / 5)),
            "Registers",
            "? has no value",
        );
        for (index, (name, reg, value, holds)) in registers.into_iter().enumerate() {
            let mut at = row(inside, index);
            self.cell(
                &mut at,
                3,
                &name,
                reg.map_or(self.theme.muted, |reg| self.theme.chip(reg)),
            );
            let is_new = run.machine.pc.checked_sub(1).is_some_and(|last| {
                run.steps() > 0 && run.machine.code.written_register(last).as_deref() == Some(&name)
            });
            self.right(
                &mut at,
                10,
                &value.map_or("?".into(), shown),
                if value.is_none() {
                    self.theme.muted
                } else if is_new {
                    self.theme.changed
                } else {
                    self.theme.plain
                },
            );
            self.put(
                &mut at,
                if value.is_some() { &holds } else { "" },
                self.theme.strong,
            );
        }
        self.frames(side, &run.machine);
    }

    fn statements(&mut self, area: Rect, machine: &Execution) {
        let (build, theme) = (self.scene.build, self.theme);
        let (running, cursor) = (
            machine.code.listing.sites.get(machine.pc),
            self.site_under_cursor(),
        );
        let unit = cursor.map_or(build.program.entry, |site| site.function);
        let version = &build.units[unit].trace.facts().versions[0];
        let function = &version.function;
        let anchor = cursor.and_then(|site| site.written).map_or(0, |written| {
            function
                .stmts
                .partition_point(|stmt| stmt.written < written)
        });
        let inside = self.pane(area, &function.name, "");
        let shown = window(anchor, function.stmts.len(), inside.height);
        let numbers = shown
            .clone()
            .map(|at| width_of(&function.tag(at)))
            .max()
            .unwrap_or(0);
        for (index, at) in shown.enumerate() {
            let (mut line, written) = (row(inside, index), function.stmts[at].written);
            let is_current =
                running.is_some_and(|site| (site.function, site.written) == (unit, Some(written)));
            self.put(
                &mut line,
                if self.app.running.breakpoints.contains(&(unit, written)) {
                    "●"
                } else if is_current {
                    "▸"
                } else {
                    " "
                },
                if is_current { theme.accent } else { theme.bad },
            );
            self.right(&mut line, numbers, &function.tag(at), theme.muted);
            self.put(
                &mut line,
                &version.labelled(at),
                if is_current {
                    theme.changed
                } else {
                    theme.plain
                },
            );
        }
    }

    fn instructions(&mut self, area: Rect, machine: &Execution) {
        let (code, theme) = (&machine.code, self.theme);
        let inside = self.pane(area, self.scene.build.settings.target.machine().title, "");
        for (index, line) in window(self.line, code.listing.rows.len(), inside.height).enumerate() {
            let mut at = row(inside, index);
            self.clickable(at, Hit::Line(line));
            let cursor = if line == self.line {
                theme.active
            } else {
                theme.bad
            };
            let inst = match code.listing.rows[line] {
                Row::Inst(inst) => inst,
                Row::Mark(mark) => {
                    self.put(
                        &mut at,
                        &format!("{}:", code.listing.name(mark)),
                        if line == self.line {
                            cursor
                        } else {
                            theme.accent
                        },
                    );
                    continue;
                }
            };
            self.cell(
                &mut at,
                1,
                if self.app.running.starts[inst].1 {
                    "●"
                } else if inst == machine.pc {
                    "▸"
                } else {
                    " "
                },
                cursor,
            );
            let mut text = take(&mut at, 27);
            match (inst == machine.pc, code.listing.sites[inst].why) {
                (true, _) => _ = self.put(&mut text, &code.instruction(inst), theme.changed),
                (_, why) => self.instruction(
                    text,
                    &code.instruction(inst),
                    self.scene.build,
                    if matches!(why, Why::Own | Why::Copy) {
                        theme.plain
                    } else if matches!(why, Why::Reload | Why::Spill) {
                        theme.bad.not_bold()
                    } else {
                        theme.muted
                    },
                ),
            }
            if at.width >= 10 {
                self.put(&mut at, &code.listing.sites[inst].note, theme.muted);
            }
        }
    }

    /// Each register worth showing: its name, which of the k it is, its value, and the names that
    /// it holds.
    fn machine_registers(
        &self,
        machine: &Execution,
    ) -> Vec<(String, Option<Reg>, Option<i32>, String)> {
        let (build, code) = (self.scene.build, &machine.code);
        let site = code
            .listing
            .sites
            .get(machine.pc)
            .filter(|site| site.written.is_some() || site.why == Why::Ending);
        let held = site.and_then(|site| {
            let crate::pipeline::Checked { allocation, proof } =
                build.units[site.function].result.as_ref()?;
            let mut held = proof.held(allocation, &build.registers, site.line);
            // Partway through a line, what it writes or restores no longer holds what it held
            // before the line.
            let begun = code.listing.sites[..machine.pc]
                .iter()
                .rev()
                .take_while(|other| {
                    (other.function, other.line, other.written)
                        == (site.function, site.line, site.written)
                });
            for inst in machine.pc - begun.count()..machine.pc {
                code.written_register(inst)
                    .and_then(|name| code.register_named(&name))
                    .into_iter()
                    .for_each(|reg| held[reg.index()].clear());
            }
            Some(
                held.into_iter()
                    .map(|vars| {
                        join(
                            vars.iter()
                                .rev()
                                .take(4)
                                .map(|&var| allocation.reference.name_of(var)),
                            " ",
                        )
                    })
                    .collect::<Vec<_>>(),
            )
        });
        let holds = |reg: Reg| {
            held.as_ref()
                .map_or(String::new(), |held| held[reg.index()].clone())
        };
        let show = |watched: Watched| {
            (
                watched.name,
                watched.reg,
                machine.register(watched.number),
                watched.reg.map_or(String::new(), holds),
            )
        };
        let mut registers: Vec<_> = code.watched_registers().into_iter().map(show).collect();
        if registers.len() > 12 {
            registers.retain(|register| register.2.is_some());
        }
        registers
    }

    /// The current frame, and under it those of the callers.
    fn frames(&mut self, area: Rect, machine: &Execution) {
        let (listing, calls, theme) = (&machine.code.listing, &machine.core.calls, self.theme);
        let mut inside = self.pane(area, &format!("Stack, depth {}", calls.len()), "");
        let floor = machine
            .code
            .stack_floor()
            .and_then(|sp| machine.register(sp))
            .map_or(0, |sp| sp as u32);
        for depth in (0..=calls.len()).rev().take(inside.height.into()) {
            let inst = calls
                .get(depth)
                .map_or(machine.pc, |call| call.from as usize);
            let Some(site) = listing.sites.get(inst).filter(|site| {
                listing.frames[site.function].insts.contains(&inst) || site.why == Why::Fault
            }) else {
                continue;
            };
            let (frame, sp) = (
                &listing.frames[site.function],
                depth
                    .checked_sub(1)
                    .map_or(exec::FIRST_SP, |caller| calls[caller].sp),
            );
            self.put(
                &mut take_top(&mut inside, 1),
                &self.scene.build.program.functions[site.function].name,
                if depth == calls.len() {
                    theme.accent
                } else {
                    theme.muted
                },
            );
            let address = |offset: i32| {
                if frame.is_static {
                    offset as u32
                } else {
                    sp.wrapping_add_signed(offset)
                }
            };
            let named = frame
                .slots
                .iter()
                .map(|slot| (address(slot.offset), slot.name.as_str()))
                .filter(|slot| slot.0 >= floor);
            // The stack machines push values below their records.
            let lowest = frame.slots.last().map_or(0, |slot| address(slot.offset));
            let is_pushing = self.scene.build.settings.allocator.panes == Panes::StackMachine
                && depth == calls.len();
            let pushed = (1..)
                .map(|word| (lowest.wrapping_sub(4 * word), "pushed"))
                .take_while(|slot| is_pushing && slot.0 > floor);
            for (address, name) in named.chain(pushed).take(inside.height.into()) {
                let mut at = take_top(&mut inside, 1);
                let name_width = at.width.saturating_sub(12).min(18);
                take(&mut at, 1);
                self.cell(
                    &mut at,
                    name_width,
                    name,
                    if depth == calls.len() {
                        theme.plain
                    } else {
                        theme.muted
                    },
                );
                self.right(
                    &mut at,
                    10,
                    &shown(machine.core.memory.peek(address)),
                    if depth == calls.len() {
                        theme.strong
                    } else {
                        theme.muted
                    },
                );
            }
        }
    }

    fn console(&mut self, mut area: Rect, run: &Rewinder) {
        let counters = run.machine.core.counters;
        let inside = self.pane(take_right(&mut area, 24), "Counters", "");
        let pairs = [
            ("executed", counters.executed.to_string()),
            (
                "loads, stores",
                format!("{}, {}", short(counters.loads), short(counters.stores)),
            ),
            ("to the frame", counters.frame_accesses.to_string()),
        ];
        for (index, (name, value)) in pairs.into_iter().enumerate() {
            let mut at = row(inside, index);
            self.put(
                &mut take_right(&mut at, width_of(&value)),
                &value,
                self.theme.strong,
            );
            self.put(&mut at, name, self.theme.muted);
        }
        let inside = self.pane(area, "Output", "");
        let lines: Vec<&str> = run
            .machine
            .core
            .output
            .lines()
            .rev()
            .take(inside.height.into())
            .collect();
        for (index, line) in lines.into_iter().rev().enumerate() {
            self.put(
                &mut row(inside, index),
                &line.replace('\t', "    "),
                self.theme.plain,
            );
        }
    }
}
