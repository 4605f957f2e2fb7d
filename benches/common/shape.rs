//! The random structure of the generated function.

use fastrand::Rng;

/// The names that are live throughout. With the temporaries, up to 14 are live at once.
pub const LASTING: usize = 12;

/// How deep choices and loops nest.
const DEEPEST: usize = 3;

/// One of the lasting names, by its number.
pub type Name = usize;

pub enum Part {
    Update(Update),
    /// `t = a + b; target = t`, which can be coalesced.
    Sum(Update),
    /// `target = a`, which often cannot.
    Copy(Update),
    /// `t = call g(a, b); target = t`
    Call(Update),
    Choice(Choice),
    Loop(Loop),
}

/// `t = a + b; u = t * c; target = target ^ u`
pub struct Update {
    pub target: Name,
    pub a: Name,
    pub b: Name,
    pub c: Name,
}

/// `if test >= 0 { then } else { otherwise }`
pub struct Choice {
    pub test: Name,
    pub then: Vec<Part>,
    pub otherwise: Vec<Part>,
}

/// `while test >= 0 { body }`
pub struct Loop {
    pub test: Name,
    pub body: Vec<Part>,
}

/// The body of a function of about `statements` statements, of which each lasting name takes one
/// before the body and one after it.
pub fn body(statements: usize, seed: u64) -> Vec<Part> {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        budget: statements.saturating_sub(2 * LASTING),
    };
    generator.parts(usize::MAX, 0)
}

struct Generator {
    rng: Rng,
    /// The statements that are still to be made.
    budget: usize,
}

impl Generator {
    fn name(&mut self) -> Name {
        self.rng.usize(..LASTING)
    }

    fn parts(&mut self, most: usize, depth: usize) -> Vec<Part> {
        let mut made = Vec::new();
        while self.budget > 0 && made.len() < most {
            self.budget = self.budget.saturating_sub(3);
            let part = self.part(depth);
            self.budget += match part {
                Part::Sum(_) | Part::Call(_) if self.budget > 0 => 1,
                Part::Copy(_) if self.budget > 0 => 2,
                _ => 0,
            };
            made.push(part);
        }
        made
    }

    fn part(&mut self, depth: usize) -> Part {
        match self.rng.u8(..10) {
            0 if depth < DEEPEST => Part::Choice(Choice {
                test: self.name(),
                then: self.parts(2, depth + 1),
                otherwise: self.parts(2, depth + 1),
            }),
            1 if depth < DEEPEST => Part::Loop(Loop {
                test: self.name(),
                body: self.parts(4, depth + 1),
            }),
            2 | 3 => Part::Sum(self.update()),
            4 => Part::Copy(self.update()),
            5 => Part::Call(self.update()),
            _ => Part::Update(self.update()),
        }
    }

    fn update(&mut self) -> Update {
        Update {
            target: self.name(),
            a: self.name(),
            b: self.name(),
            c: self.name(),
        }
    }
}

impl Part {
    /// The names that this part assigns, in the order of their first assignments.
    pub fn written(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.add_written(&mut names);
        names
    }

    fn add_written(&self, names: &mut Vec<Name>) {
        match self {
            Self::Update(update) | Self::Sum(update) | Self::Copy(update) | Self::Call(update) => {
                if !names.contains(&update.target) {
                    names.push(update.target);
                }
            }
            Self::Choice(choice) => {
                for part in choice.then.iter().chain(&choice.otherwise) {
                    part.add_written(names);
                }
            }
            Self::Loop(Loop { body, .. }) => {
                for part in body {
                    part.add_written(names);
                }
            }
        }
    }
}
