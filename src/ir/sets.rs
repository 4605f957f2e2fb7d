//! Sets of variables, stored once and referred to by a small handle, so that events and states stay
//! flat.

use crate::ir::Var;

/// A list in a `Pool`. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Set(u32);

/// Each list is its length followed by its members.
#[derive(Clone, Debug)]
pub struct Pool(Vec<Var>);

impl Default for Pool {
    fn default() -> Self {
        Self(vec![Var::new(0)])
    }
}

impl Pool {
    pub fn add(&mut self, members: &[Var]) -> Set {
        if members.is_empty() {
            return Set::default();
        }
        let set = Set(self.0.len() as u32);
        self.0.push(Var::new(members.len()));
        self.0.extend_from_slice(members);
        set
    }

    /// How much room all its lists take.
    pub fn entries(&self) -> usize {
        self.0.len()
    }

    /// Membership in a sorted set, as live sets are.
    pub fn has(&self, set: Set, var: Var) -> bool {
        self[set].binary_search(&var).is_ok()
    }
}

impl std::ops::Index<Set> for Pool {
    type Output = [Var];

    fn index(&self, set: Set) -> &[Var] {
        let start = set.0 as usize + 1;
        &self.0[start..start + self.0[start - 1].index()]
    }
}

/// Writes the union of two sorted lists to `into`.
pub fn union(mut left: &[Var], mut right: &[Var], into: &mut Vec<Var>) {
    into.clear();
    while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
        into.push(a.min(b));
        left = &left[usize::from(a <= b)..];
        right = &right[usize::from(b <= a)..];
    }
    into.extend_from_slice(left);
    into.extend_from_slice(right);
}
