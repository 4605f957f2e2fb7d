//! Parallel moves: copies that are meant to happen at once, put in an order that has the same
//! effect.

/// `dst := src`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move<P> {
    pub dst: P,
    pub src: P,
}

/// Orders the moves so that no place is overwritten before it is read, breaking each cycle through
/// `scratch`. No two may have the same destination, and none may mention `scratch`.
pub fn sequence<P: Copy + PartialEq>(moves: &[Move<P>], scratch: P) -> Vec<Move<P>> {
    let mut waiting = moves.to_vec();
    waiting.retain(|one| one.dst != one.src);
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let is_read = |place: P| waiting.iter().any(|other| other.src == place);
        if let Some(ready) = waiting.iter().position(|one| !is_read(one.dst)) {
            ordered.push(waiting.remove(ready));
            continue;
        }
        // Only cycles are left. Setting one value aside turns its cycle into a chain.
        let blocked = waiting[0].dst;
        ordered.push(Move {
            dst: scratch,
            src: blocked,
        });
        for other in &mut waiting {
            if other.src == blocked {
                other.src = scratch;
            }
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Moves are written as `a=b`, and the scratch is `_`.
    fn check(moves: &str, expected: &str) {
        assert_eq!(sequence(&parse(moves), "_"), parse(expected));
    }

    fn parse(moves: &str) -> Vec<Move<&str>> {
        let sides = moves.split(' ').map(|one| one.split_once('=').unwrap());
        sides.map(|(dst, src)| Move { dst, src }).collect()
    }

    #[test]
    fn a_chain_is_moved_from_its_end() {
        check("b=a c=b d=c e=e", "d=c c=b b=a");
    }

    #[test]
    fn each_cycle_takes_one_move_more() {
        check("a=b b=a", "_=a a=b b=_");
        check("a=b b=c c=a x=y y=x", "_=a a=b b=c c=_ _=x x=y y=_");
    }

    #[test]
    fn what_hangs_off_a_cycle_goes_first() {
        check("a=b b=a c=a", "c=a _=a a=b b=_");
    }
}
