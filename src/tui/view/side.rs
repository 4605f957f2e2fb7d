//! Beside the graph: the stack, and the spill costs or the registers.

use ratatui::layout::Rect;

use crate::ir::Var;
use crate::trace::{Event, Heuristic, Phase, SimplifyStep};
use crate::tui::draw::{Hit, Pen, row, take, take_bottom, width_of, window};

/// In a larger graph, only the names on screen or at issue are listed.
const LISTED: usize = 300;

impl Pen<'_> {
    pub fn side(&mut self, mut area: Rect) {
        let is_coloring = matches!(self.scene.state.phase(), Phase::Select | Phase::Done);
        let registers = (self.scene.trace.k() as u16 + 3).min(area.height / 2);
        if is_coloring || area.height >= 30 {
            let bottom = take_bottom(&mut area, registers);
            self.registers(bottom);
        }
        if !is_coloring {
            let rows = (self
                .scene
                .trace
                .facts()
                .rounds
                .get(self.scene.state.round())
                .map_or(0, |round| round.nodes.len())
                .min(100) as u16
                + 3)
            .max(5)
            .min(area.height * 11 / 20);
            self.costs(take_bottom(&mut area, rows));
        }
        self.stack(area);
    }

    fn stack(&mut self, area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let stack = &scene.state.coloring().stack;
        let is_risky = stack
            .iter()
            .rev()
            .take(area.height.into())
            .any(|&node| scene.state.coloring().node(node).degree as usize >= scene.trace.k());
        let inside = self.pane(
            area,
            &if stack.is_empty() {
                "Stack".into()
            } else {
                format!("Stack ({})", stack.len())
            },
            if is_risky {
                "? may spill"
            } else {
                "its neighbors"
            },
        );
        let shown: Vec<Var> = stack
            .iter()
            .rev()
            .take(inside.height.into())
            .copied()
            .collect();
        let names = shown
            .iter()
            .map(|&node| width_of(&scene.node(node)))
            .max()
            .unwrap_or(0)
            .min(inside.width / 2);
        for (index, &node) in shown.iter().enumerate() {
            let mut at = row(inside, index);
            self.clickable(at, Hit::Name(node));
            let neighbors = scene.members(scene.state.coloring().node(node).neighbors);
            self.put(
                &mut at,
                if neighbors.len() >= scene.trace.k() {
                    "?"
                } else {
                    " "
                },
                theme.bad,
            );
            self.cell(
                &mut at,
                names,
                &scene.node(node),
                self.style_of(node, theme.strong),
            );
            self.names(at, neighbors, &[], theme.muted);
        }
    }

    fn costs(&mut self, area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let heuristic = scene.build.settings.switches.spill;
        let inside = self.pane(area, "Spill costs", "");
        if scene.state.coloring().nodes.is_empty() {
            return;
        }
        let nodes = match scene.event() {
            _ if scene.round().nodes.len() <= LISTED => scene.candidates(heuristic),
            Some(Event::Simplify(SimplifyStep::Candidate { node, rivals, .. })) => {
                [&[node], scene.members(rivals)].concat()
            }
            _ => self
                .focus
                .vars
                .iter()
                .map(|&var| scene.state.coloring().find(var))
                .take(1)
                .collect(),
        };
        self.put(
            &mut row(inside, 0),
            [
                "cost/degree",
                "most neighbors",
                "least neighbors",
                "fewest uses",
            ][heuristic as usize],
            theme.muted,
        );
        let shown = &nodes[..nodes.len().min(inside.height.saturating_sub(1).into())];
        let names = shown
            .iter()
            .map(|&node| width_of(&scene.node(node)))
            .max()
            .unwrap_or(0)
            .min(inside.width * 2 / 5);
        for (index, &node) in shown.iter().enumerate() {
            let mut at = row(inside, index + 1);
            self.clickable(at, Hit::Name(node));
            self.cell(
                &mut at,
                names,
                &scene.node(node),
                self.style_of(node, theme.strong),
            );
            let full = if scene.cost(node).is_infinite() {
                "∞".into()
            } else {
                scene.figure(node, heuristic)
            };
            let tight = full.replace(" = ", "=");
            let figure = [full.as_str(), &tight]
                .into_iter()
                .find(|text| width_of(text) <= at.width)
                .or(full
                    .rsplit(' ')
                    .next()
                    .filter(|_| heuristic == Heuristic::Cost));
            self.put(&mut at, figure.unwrap_or(&full), theme.plain);
        }
    }

    /// Each register with the names that have it.
    pub fn registers(&mut self, area: Rect) {
        let (scene, theme) = (self.scene, self.theme);
        let has_calls = scene
            .trace
            .facts()
            .rounds
            .get(scene.state.round())
            .and_then(|round| round.nodes.last())
            .is_some_and(|&var| scene.is_hidden(var));
        let inside = self.pane(
            area,
            "Registers",
            if has_calls { "* callee-saved" } else { "" },
        );
        let names: Vec<Var> = match !scene.state.is_assigning() {
            true => Vec::new(),
            false if scene.round().names().len() <= LISTED => {
                scene.trace.visible(scene.state.round()).collect()
            }
            false => [self.names_in_view(area.height), self.focus.vars.clone()].concat(),
        };
        let focused = self
            .focus
            .vars
            .first()
            .and_then(|&var| scene.state.register(var))
            .map_or(0, |reg| reg.index());
        let shown = window(focused, scene.trace.k(), inside.height.saturating_sub(1));
        let width = shown
            .clone()
            .map(|index| width_of(&scene.trace.facts().registers[index]))
            .max()
            .unwrap_or(0);
        let new = self.focus.vars.clone();
        let held = |reg: Option<crate::ir::Reg>| {
            let is_spilled = |var: Var| scene.state.is_spilled(var);
            let mut held: Vec<Var> = names
                .iter()
                .copied()
                .filter(|&var| {
                    scene.state.register(var) == reg && (reg.is_some() || is_spilled(var))
                })
                .collect();
            held.sort_by_key(|var| (!new.contains(var), *var));
            held.dedup();
            held
        };
        for (index, reg) in shown.clone().map(crate::ir::Reg::new).enumerate() {
            let mut at = row(inside, index);
            self.put(
                &mut take(&mut at, width),
                scene.register(reg),
                theme.chip(reg),
            );
            self.put(
                &mut at,
                if has_calls && !scene.trace.facts().caller_saved[reg.index()] {
                    "*"
                } else {
                    " "
                },
                theme.muted,
            );
            self.names(at, &held(Some(reg)), &new, theme.plain);
        }
        let mut at = row(inside, shown.len());
        if !held(None).is_empty() {
            self.cell(&mut at, width, "✗", theme.bad);
            self.names(at, &held(None), &new, theme.bad);
        }
    }
}
