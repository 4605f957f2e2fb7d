//! One generated function, as three-address code for rastep and in SSA form for regalloc2.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::fmt::Write;
use std::time::Instant;

use regalloc2::{Block, Inst, InstRange, Operand, PRegSet, RegClass, VReg};

/// The names that are live throughout. With the temporaries, up to 14 are live at once.
const LASTING: usize = 12;

enum Part {
    /// `t = a + b; u = t * c; target = target ^ u`
    Update([usize; 4]),
    Choice(usize, Vec<Part>, Vec<Part>),
    Loop(usize, Vec<Part>),
}

fn parts(rng: &mut fastrand::Rng, budget: &mut isize, most: usize, depth: usize) -> Vec<Part> {
    let mut made = Vec::new();
    while *budget > 0 && made.len() < most {
        *budget -= 3;
        made.push(match rng.u8(..10) {
            0 if depth < 3 => Part::Choice(
                rng.usize(..LASTING),
                parts(rng, budget, 2, depth + 1),
                parts(rng, budget, 2, depth + 1),
            ),
            1 if depth < 3 => Part::Loop(rng.usize(..LASTING), parts(rng, budget, 4, depth + 1)),
            _ => Part::Update([0; 4].map(|_| rng.usize(..LASTING))),
        });
    }
    made
}

fn written(parts: &[Part], names: &mut Vec<usize>) {
    for part in parts {
        match part {
            Part::Update([target, ..]) if !names.contains(target) => names.push(*target),
            Part::Update(_) => {}
            Part::Choice(_, then, otherwise) => [then, otherwise]
                .into_iter()
                .for_each(|branch| written(branch, names)),
            Part::Loop(_, body) => written(body, names),
        }
    }
}

#[derive(Default)]
struct SsaBlock {
    first: usize,
    end: usize,
    params: Vec<VReg>,
    succs: Vec<Block>,
    preds: Vec<Block>,
    args: Vec<VReg>,
}

/// Only the names that a branch or a loop writes become block parameters.
#[derive(Default)]
pub struct Generated {
    pub text: String,
    blocks: Vec<SsaBlock>,
    insts: Vec<Vec<Operand>>,
    ends_block: Vec<bool>,
    values: usize,
    current: Vec<VReg>,
}

impl Generated {
    pub fn new(statements: usize, seed: u64) -> Self {
        let body = parts(
            &mut fastrand::Rng::with_seed(seed),
            &mut (statements as isize - 2 * LASTING as isize),
            usize::MAX,
            0,
        );
        let mut this = Self::default();
        this.open(&[], &[]);
        for name in 0..LASTING {
            let value = this.inst(&format!("v{name} = {name}"), &[]);
            this.current.push(value);
        }
        this.emit(&body);
        for name in 1..LASTING {
            this.current[0] = this.inst(
                &format!("v0 = v0 + v{name}"),
                &[this.current[0], this.current[name]],
            );
        }
        this.close("return v0", &[this.current[0]], &[]);
        this
    }

    fn fresh(&mut self) -> VReg {
        self.values += 1;
        VReg::new(self.values - 1, RegClass::Int)
    }

    fn inst(&mut self, text: &str, uses: &[VReg]) -> VReg {
        let value = self.fresh();
        writeln!(self.text, "{text}").unwrap();
        self.insts.push(
            uses.iter()
                .map(|&used| Operand::reg_use(used))
                .chain([Operand::reg_def(value)])
                .collect(),
        );
        self.ends_block.push(false);
        value
    }

    fn open(&mut self, preds: &[usize], params: &[usize]) -> usize {
        let index = self.blocks.len();
        params
            .iter()
            .for_each(|&name| self.current[name] = self.fresh());
        self.blocks.push(SsaBlock {
            first: self.insts.len(),
            params: params.iter().map(|&name| self.current[name]).collect(),
            ..SsaBlock::default()
        });
        preds.iter().for_each(|&pred| self.link(pred, index));
        index
    }

    fn link(&mut self, from: usize, to: usize) {
        self.blocks[from].succs.push(Block::new(to));
        self.blocks[to].preds.push(Block::new(from));
    }

    fn close(&mut self, text: &str, uses: &[VReg], passed: &[usize]) -> usize {
        writeln!(self.text, "{text}").unwrap();
        self.insts
            .push(uses.iter().map(|&used| Operand::reg_use(used)).collect());
        self.ends_block.push(true);
        let index = self.blocks.len() - 1;
        (self.blocks[index].end, self.blocks[index].args) = (
            self.insts.len(),
            passed.iter().map(|&name| self.current[name]).collect(),
        );
        index
    }

    fn emit(&mut self, parts: &[Part]) {
        for part in parts {
            let (id, mut changed) = (self.insts.len(), Vec::new());
            written(std::slice::from_ref(part), &mut changed);
            match *part {
                Part::Update([target, a, b, c]) => {
                    let sum = self.inst(
                        &format!("t{id} = v{a} + v{b}"),
                        &[self.current[a], self.current[b]],
                    );
                    let product =
                        self.inst(&format!("u{id} = t{id} * v{c}"), &[sum, self.current[c]]);
                    self.current[target] = self.inst(
                        &format!("v{target} = v{target} ^ u{id}"),
                        &[self.current[target], product],
                    );
                }
                Part::Choice(test, ref then, ref otherwise) => {
                    let (fork, before) = (
                        self.close(
                            &format!("if v{test} < 0 goto A{id}"),
                            &[self.current[test]],
                            &[],
                        ),
                        self.current.clone(),
                    );
                    let ends = [
                        (then, format!("goto B{id}\nA{id}:")),
                        (otherwise, format!("B{id}:")),
                    ]
                    .map(|(branch, end)| {
                        self.current.clone_from(&before);
                        self.open(&[fork], &[]);
                        self.emit(branch);
                        self.close(&end, &[], &changed)
                    });
                    self.open(&ends, &changed);
                }
                Part::Loop(test, ref body) => {
                    let before = self.close(&format!("A{id}:"), &[], &changed);
                    let header = self.open(&[before], &changed);
                    let at_header = self.current.clone();
                    self.close(
                        &format!("if v{test} < 0 goto B{id}"),
                        &[self.current[test]],
                        &[],
                    );
                    self.open(&[header], &[]);
                    self.emit(body);
                    let latch = self.close(&format!("goto A{id}\nB{id}:"), &[], &changed);
                    self.link(latch, header);
                    self.current = at_header;
                    self.open(&[header], &[]);
                }
            }
        }
    }
}

impl regalloc2::Function for Generated {
    fn num_insts(&self) -> usize {
        self.insts.len()
    }
    fn num_blocks(&self) -> usize {
        self.blocks.len()
    }
    fn entry_block(&self) -> Block {
        Block::new(0)
    }
    fn block_insns(&self, block: Block) -> InstRange {
        InstRange::new(
            Inst::new(self.blocks[block.index()].first),
            Inst::new(self.blocks[block.index()].end),
        )
    }
    fn block_succs(&self, block: Block) -> &[Block] {
        &self.blocks[block.index()].succs
    }
    fn block_preds(&self, block: Block) -> &[Block] {
        &self.blocks[block.index()].preds
    }
    fn block_params(&self, block: Block) -> &[VReg] {
        &self.blocks[block.index()].params
    }
    fn is_ret(&self, inst: Inst) -> bool {
        inst.index() + 1 == self.insts.len()
    }
    fn is_branch(&self, inst: Inst) -> bool {
        self.ends_block[inst.index()] && !self.is_ret(inst)
    }
    fn branch_blockparams(&self, block: Block, _: Inst, _: usize) -> &[VReg] {
        &self.blocks[block.index()].args
    }
    fn inst_operands(&self, inst: Inst) -> &[Operand] {
        &self.insts[inst.index()]
    }
    fn inst_clobbers(&self, _: Inst) -> PRegSet {
        PRegSet::empty()
    }
    fn num_vregs(&self) -> usize {
        self.values
    }
    fn spillslot_size(&self, _: RegClass) -> usize {
        1
    }
}

pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(work());
    start.elapsed().as_secs_f64()
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}
