//! One generated function, as three-address code for rastep and in SSA form for regalloc2.

use std::fmt::Write;

use regalloc2::{Block, Function, Inst, InstRange, Operand, PReg, PRegSet, RegClass, VReg};

use super::shape::{self, Choice, LASTING, Loop, Name, Part, Update};

#[derive(Default)]
struct SsaBlock {
    first: usize,
    end: usize,
    params: Vec<VReg>,
    succs: Vec<Block>,
    preds: Vec<Block>,
    /// What the block passes to the parameters of its successor.
    args: Vec<VReg>,
}

/// Only the names that a branch or a loop writes become block parameters.
#[derive(Default)]
pub struct Generated {
    pub text: String,
    blocks: Vec<SsaBlock>,
    insts: Vec<Vec<Operand>>,
    ends_block: Vec<bool>,
    /// The instructions that are calls, in order, and the registers that one destroys.
    calls: Vec<usize>,
    pub clobbers: PRegSet,
    /// How many SSA values have been made.
    values: usize,
    /// The value that each lasting name has at the end of the code so far.
    current: Vec<VReg>,
}

impl Generated {
    pub fn new(statements: usize, seed: u64) -> Self {
        let body = shape::body(statements, seed);
        let mut this = Self::default();
        this.open(&[], &[]);
        for name in 0..LASTING {
            let value = this.inst(&format!("v{name} = {name}"), &[]);
            this.current.push(value);
        }
        this.emit(&body);
        for name in 1..LASTING {
            let uses = [this.current[0], this.current[name]];
            this.current[0] = this.inst(&format!("v0 = v0 + v{name}"), &uses);
        }
        this.close("return v0", &[this.current[0]], &[]);
        this
    }

    fn fresh(&mut self) -> VReg {
        self.values += 1;
        VReg::new(self.values - 1, RegClass::Int)
    }

    /// Adds an instruction, and gives the value that it defines.
    fn inst(&mut self, text: &str, uses: &[VReg]) -> VReg {
        let value = self.fresh();
        writeln!(self.text, "{text}").unwrap();
        let operands = use_operands(uses).chain([Operand::reg_def(value)]);
        self.insts.push(operands.collect());
        self.ends_block.push(false);
        value
    }

    /// A copy is an instruction whose result wants its operand's register.
    fn copy(&mut self, target: Name, source: &str, value: VReg) {
        let copy = self.inst(&format!("v{target} = {source}"), &[value]);
        *self.insts.last_mut().unwrap() =
            vec![Operand::reg_use(value), Operand::reg_reuse_def(copy, 0)];
        self.current[target] = copy;
    }

    /// As in rastep, the arguments may be anywhere. The result comes in the first register.
    fn call(&mut self, text: &str, args: [VReg; 2]) -> VReg {
        self.calls.push(self.insts.len());
        let result = self.inst(text, &[]);
        let [a, b] = args.map(Operand::any_use);
        let first = PReg::new(0, RegClass::Int);
        *self.insts.last_mut().unwrap() = vec![a, b, Operand::reg_fixed_def(result, first)];
        result
    }

    /// Starts a block, in which each of `params` has a new value.
    fn open(&mut self, preds: &[Block], params: &[Name]) -> Block {
        let block = Block::new(self.blocks.len());
        for &name in params {
            self.current[name] = self.fresh();
        }
        self.blocks.push(SsaBlock {
            first: self.insts.len(),
            params: self.values_of(params),
            ..SsaBlock::default()
        });
        for &pred in preds {
            self.link(pred, block);
        }
        block
    }

    fn link(&mut self, from: Block, to: Block) {
        self.blocks[from.index()].succs.push(to);
        self.blocks[to.index()].preds.push(from);
    }

    /// Ends the open block with a branch or a return, and gives that block.
    fn close(&mut self, text: &str, uses: &[VReg], passed: &[Name]) -> Block {
        writeln!(self.text, "{text}").unwrap();
        self.insts.push(use_operands(uses).collect());
        self.ends_block.push(true);
        let index = self.blocks.len() - 1;
        self.blocks[index].end = self.insts.len();
        self.blocks[index].args = self.values_of(passed);
        Block::new(index)
    }

    fn values_of(&self, names: &[Name]) -> Vec<VReg> {
        names.iter().map(|&name| self.current[name]).collect()
    }

    fn emit(&mut self, parts: &[Part]) {
        for part in parts {
            // The number that sets this part's labels and temporaries apart.
            let id = self.insts.len();
            match part {
                Part::Update(update) => self.emit_update(update, id),
                &Part::Sum(Update { target, a, b, .. }) => {
                    let sum = self.inst(&format!("t{id} = v{a} + v{b}"), &self.values_of(&[a, b]));
                    self.copy(target, &format!("t{id}"), sum);
                }
                &Part::Copy(Update { target, a, .. }) => {
                    self.copy(target, &format!("v{a}"), self.current[a])
                }
                &Part::Call(Update { target, a, b, .. }) => {
                    let result = self.call(
                        &format!("t{id} = call g(v{a}, v{b})"),
                        [self.current[a], self.current[b]],
                    );
                    self.copy(target, &format!("t{id}"), result);
                }
                Part::Choice(choice) => self.emit_choice(choice, id, &part.written()),
                Part::Loop(repeated) => self.emit_loop(repeated, id, &part.written()),
            }
        }
    }

    fn emit_update(&mut self, update: &Update, id: usize) {
        let Update { target, a, b, c } = *update;
        let uses = [self.current[a], self.current[b]];
        let sum = self.inst(&format!("t{id} = v{a} + v{b}"), &uses);
        let uses = [sum, self.current[c]];
        let product = self.inst(&format!("u{id} = t{id} * v{c}"), &uses);
        let uses = [self.current[target], product];
        self.current[target] = self.inst(&format!("v{target} = v{target} ^ u{id}"), &uses);
    }

    fn emit_choice(&mut self, choice: &Choice, id: usize, changed: &[Name]) {
        let fork = self.close_if_negative(choice.test, &format!("A{id}"));
        let at_fork = self.current.clone();

        self.open(&[fork], &[]);
        self.emit(&choice.then);
        let then_end = self.close(&format!("goto B{id}\nA{id}:"), &[], changed);

        self.current = at_fork;
        self.open(&[fork], &[]);
        self.emit(&choice.otherwise);
        let otherwise_end = self.close(&format!("B{id}:"), &[], changed);

        self.open(&[then_end, otherwise_end], changed);
    }

    fn emit_loop(&mut self, repeated: &Loop, id: usize, changed: &[Name]) {
        let before = self.close(&format!("A{id}:"), &[], changed);
        let header = self.open(&[before], changed);
        let at_header = self.current.clone();
        self.close_if_negative(repeated.test, &format!("B{id}"));

        self.open(&[header], &[]);
        self.emit(&repeated.body);
        let latch = self.close(&format!("goto A{id}\nB{id}:"), &[], changed);
        self.link(latch, header);

        self.current = at_header;
        self.open(&[header], &[]);
    }

    /// Ends the open block with a conditional jump to `label`.
    fn close_if_negative(&mut self, test: Name, label: &str) -> Block {
        let text = format!("if v{test} < 0 goto {label}");
        self.close(&text, &[self.current[test]], &[])
    }
}

fn use_operands(values: &[VReg]) -> impl Iterator<Item = Operand> {
    values.iter().map(|&used| Operand::reg_use(used))
}

impl Function for Generated {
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
        let block = &self.blocks[block.index()];
        InstRange::new(Inst::new(block.first), Inst::new(block.end))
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

    fn inst_clobbers(&self, inst: Inst) -> PRegSet {
        match self.calls.binary_search(&inst.index()) {
            Ok(_) => self.clobbers,
            Err(_) => PRegSet::empty(),
        }
    }

    fn num_vregs(&self) -> usize {
        self.values
    }

    fn spillslot_size(&self, _: RegClass) -> usize {
        1
    }
}
