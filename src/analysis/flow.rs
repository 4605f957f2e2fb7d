//! Basic blocks, the flow graph and its loops.
//!
//! A block is a run of statements that is entered only at its first, the leader, and left only at
//! its last. A loop is found from its back edge: the header, and every block under it that reaches
//! the edge without passing it.

use std::ops::Range;

use crate::ir::Function;

/// Why a statement is a leader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leads {
    First,
    /// The statement at this position jumps to it.
    Target(u32),
    AfterJump,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub stmts: Range<usize>,
    pub leads: Leads,
    pub succs: Vec<usize>,
    pub preds: Vec<usize>,
    /// Whether control can leave the function from it.
    pub exits: bool,
    pub reachable: bool,
    /// The innermost loop around it.
    pub within: Option<usize>,
}

impl Block {
    pub fn last(&self) -> usize {
        self.stmts.end - 1
    }
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub header: usize,
    /// A block whose edge leads back to the header.
    pub latch: usize,
    pub parent: Option<usize>,
    pub depth: u32,
    pub blocks: usize,
    /// Whether it can be entered past its header.
    pub side_entry: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Flow {
    pub blocks: Vec<Block>,
    /// Inner loops come before the loops around them.
    pub loops: Vec<Loop>,
    /// The reachable blocks in reverse postorder.
    pub order: Vec<usize>,
    block_of: Vec<u32>,
}

impl Flow {
    pub fn of(function: &Function) -> Self {
        let mut flow = Self::default();
        flow.split(function);
        flow.connect(function);
        let visits = flow.search();
        flow.find_loops(&visits);
        flow
    }

    pub fn block_of(&self, stmt: usize) -> usize {
        self.block_of[stmt] as usize
    }

    pub fn is_reachable(&self, stmt: usize) -> bool {
        self.blocks[self.block_of(stmt)].reachable
    }

    pub fn block_depth(&self, block: usize) -> u32 {
        self.blocks[block]
            .within
            .map_or(0, |inner| self.loops[inner].depth)
    }

    /// How many loops are around a statement.
    pub fn depth(&self, stmt: usize) -> u32 {
        self.block_depth(self.block_of(stmt))
    }

    /// The loops around a block, innermost first.
    pub fn loops_around(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.blocks[block].within, |&inner| self.loops[inner].parent)
    }

    pub fn blocks_in(&self, index: usize) -> impl Iterator<Item = usize> {
        (0..self.blocks.len())
            .filter(move |&block| self.loops_around(block).any(|around| around == index))
    }

    /// The statements that can run just before `stmt`.
    pub fn predecessors(&self, stmt: usize) -> impl Iterator<Item = usize> {
        let block = &self.blocks[self.block_of(stmt)];
        let (inside, preds) = if stmt > block.stmts.start {
            (Some(stmt - 1), &[][..])
        } else {
            (None, &block.preds[..])
        };
        inside
            .into_iter()
            .chain(preds.iter().map(|&pred| self.blocks[pred].last()))
    }

    fn split(&mut self, function: &Function) {
        let length = function.stmts.len();
        let mut leads: Vec<Option<Leads>> = vec![None; length + 1];
        for (at, stmt) in function.stmts.iter().enumerate().rev() {
            if stmt.op.ends_block() {
                leads[at + 1].get_or_insert(Leads::AfterJump);
            }
            for label in stmt.op.targets() {
                leads[function.target(label)] = Some(Leads::Target(at as u32));
            }
        }
        leads[0] = Some(Leads::First);
        for (at, leads) in leads.into_iter().take(length).enumerate() {
            if let Some(leads) = leads {
                let (succs, preds) = (Vec::new(), Vec::new());
                self.blocks.push(Block {
                    stmts: at..at,
                    leads,
                    succs,
                    preds,
                    exits: false,
                    reachable: false,
                    within: None,
                });
            }
            let current = self.blocks.len() - 1;
            self.blocks[current].stmts.end += 1;
            self.block_of.push(current as u32);
        }
    }

    fn connect(&mut self, function: &Function) {
        for from in 0..self.blocks.len() {
            let last = self.blocks[from].last();
            self.blocks[from].exits = function.successors(last).next().is_none();
            for next in function.successors(last) {
                match self.block_of.get(next).map(|&to| to as usize) {
                    None => self.blocks[from].exits = true,
                    Some(to) if self.blocks[from].succs.contains(&to) => {}
                    Some(to) => {
                        self.blocks[from].succs.push(to);
                        self.blocks[to].preds.push(from);
                    }
                }
            }
        }
    }

    /// Depth-first search. Each block gets the range of visit numbers that it and its descendants
    /// have.
    fn search(&mut self) -> Vec<Range<usize>> {
        let mut visits = vec![0..0; self.blocks.len()];
        let mut path: Vec<(usize, usize)> = Vec::new();
        let mut enter = (!self.blocks.is_empty()).then_some(0);
        let mut clock = 0;
        loop {
            if let Some(block) = enter.take().filter(|&block| !self.blocks[block].reachable) {
                self.blocks[block].reachable = true;
                visits[block].start = clock;
                clock += 1;
                path.push((block, self.blocks[block].succs.len()));
            }
            let Some((block, left)) = path.last_mut() else {
                break;
            };
            if *left > 0 {
                *left -= 1;
                enter = Some(self.blocks[*block].succs[*left]);
            } else {
                visits[*block].end = clock;
                self.order.push(*block);
                path.pop();
            }
        }
        self.order.reverse();
        visits
    }

    /// Finds inner loops first, and then treats each as one block: its header.
    fn find_loops(&mut self, visits: &[Range<usize>]) {
        let mut merged: Vec<usize> = (0..self.blocks.len()).collect();
        let mut headers = self.order.clone();
        headers.sort_unstable_by_key(|&block| std::cmp::Reverse(visits[block].start));
        for header in headers {
            let under = |block: usize| visits[header].contains(&visits[block].start);
            let reachable = |blocks: &[Block], of: usize| -> Vec<usize> {
                blocks[of]
                    .preds
                    .iter()
                    .copied()
                    .filter(|&pred| blocks[pred].reachable)
                    .collect()
            };
            let mut work = reachable(&self.blocks, header);
            work.retain(|&pred| under(pred));
            let Some(&latch) = work.last() else { continue };
            let index = self.loops.len();
            let mut found = Loop {
                header,
                latch,
                parent: None,
                depth: 1,
                blocks: 1,
                side_entry: false,
            };
            self.blocks[header].within = Some(index);
            while let Some(mut block) = work.pop() {
                while merged[block] != block {
                    merged[block] = merged[merged[block]];
                    block = merged[block];
                }
                if !under(block) {
                    found.side_entry = true;
                } else if block != header {
                    merged[block] = header;
                    if let Some(inner) = self.blocks[block].within {
                        self.loops[inner].parent = Some(index);
                        found.blocks += self.loops[inner].blocks;
                    } else {
                        self.blocks[block].within = Some(index);
                        found.blocks += 1;
                    }
                    work.extend(reachable(&self.blocks, block));
                }
            }
            self.loops.push(found);
        }
        for index in (0..self.loops.len()).rev() {
            self.loops[index].depth = self.loops[index]
                .parent
                .map_or(1, |parent| self.loops[parent].depth + 1);
        }
    }

    /// A guess at how often each block runs per call: a loop goes round eight times, other branches
    /// are even.
    pub fn frequencies(&self) -> Vec<f64> {
        let mut frequency = vec![0.0; self.blocks.len()];
        let mut done = vec![false; self.blocks.len()];
        for &index in &self.order {
            let block = &self.blocks[index];
            if index == 0 {
                frequency[0] = 1.0;
            }
            if block
                .within
                .is_some_and(|inner| self.loops[inner].header == index)
            {
                frequency[index] = f64::min(frequency[index] * 8.0, 1e12);
            }
            done[index] = true;
            let stays = |to: usize| {
                block
                    .within
                    .is_none_or(|inner| self.loops_around(to).take(64).any(|at| at == inner))
            };
            let odds = |to: usize| if stays(to) { 7.0 } else { 1.0 };
            let leaving = if !block.exits {
                0.0
            } else if block.within.is_some() {
                1.0
            } else {
                7.0
            };
            let total = block.succs.iter().map(|&to| odds(to)).sum::<f64>() + leaving;
            for &to in block.succs.iter().filter(|&&to| !done[to]) {
                frequency[to] += frequency[index] * odds(to) / total;
            }
        }
        frequency
    }

    /// The blocks that run inside a frame when only those in `needs` require one. The frame is
    /// built on the way into this region and stays until the function returns, so the region has
    /// everything that it reaches, and none of its blocks is entered both from inside and from
    /// outside.
    pub fn framed(&self, needs: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut inside = vec![false; self.blocks.len()];
        let mut joined = vec![false; self.blocks.len()];
        let mut work: Vec<usize> = needs
            .into_iter()
            .filter(|&block| self.blocks[block].reachable)
            .collect();
        while let Some(block) = work.pop() {
            if std::mem::replace(&mut inside[block], true) {
                continue;
            }
            for &next in &self.blocks[block].succs {
                if !std::mem::replace(&mut joined[next], true) {
                    work.push(next);
                    work.extend(
                        self.blocks[next]
                            .preds
                            .iter()
                            .filter(|&&pred| self.blocks[pred].reachable),
                    );
                }
            }
        }
        inside
    }

    /// Whether control comes into the `framed` region at `block`, which is not the first.
    pub fn opens(&self, framed: &[bool], block: usize) -> bool {
        framed[block] && !framed[0] && self.blocks[block].preds.iter().all(|&pred| !framed[pred])
    }
}
