//! The columns that the liveness table and the next-use table both begin with.

use ratatui::layout::Rect;

use crate::explain::Scene;
use crate::trace::{BlockStep, Event};
use crate::tui::draw::{Pen, take, width_of};

/// The widths of a statement's number, of its block's name and of its text.
#[derive(Clone, Copy)]
pub struct StatementColumns {
    pub number: u16,
    /// Zero if the column is left out.
    pub block: u16,
    pub text: u16,
}

/// The width of the longest name of a block.
pub fn block_width(scene: Scene) -> u16 {
    width_of(&format!("B{}", scene.flow().blocks.len()))
}

impl StatementColumns {
    pub fn heading(self, pen: &mut Pen, at: &mut Rect) {
        take(at, self.number + 2);
        if self.block > 0 {
            take(at, self.block + 1);
        }
        pen.cell(at, self.text, "statement", pen.theme.muted);
    }

    /// The number, the block's name if the statement is a known leader, and the text.
    pub fn draw(self, pen: &mut Pen, at: &mut Rect, stmt: usize) {
        let number = pen.scene.number(stmt);
        let style = pen.put_gutter(at, self.number, stmt, &number, pen.focus.stmt);
        if self.block > 0 {
            self.block_name(pen, at, stmt);
        }
        pen.put_statement(take(at, self.text), stmt, style);
        take(at, 1);
    }

    fn block_name(self, pen: &mut Pen, at: &mut Rect, stmt: usize) {
        let scene = pen.scene;
        let block = scene.flow().block_of(stmt);
        let is_leader = scene.flow().blocks[block].stmts.start == stmt;
        let is_known = block < scene.state.blocks().leaders;
        let name = if is_leader && is_known {
            block.name()
        } else {
            String::new()
        };
        let is_new = scene.event() == Some(Event::Blocks(BlockStep::Leader { block }));
        let style = pen.theme.changed_if(is_new, pen.theme.accent);
        pen.cell(at, self.block, &name, style);
    }
}
