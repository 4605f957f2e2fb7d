//! The checker catches an allocation that has been corrupted.

use super::*;
use crate::alloc::check::check;
use crate::alloc::{Allocation, Loc};
use crate::ir::{Cell, Op, Operand, Reg, Role};

const PRESSED: &str =
    "a = 1\nb = 2\nc = 3\nd = 4\ne = a + b\ne = e + c\ne = e + d\ne = e + a\ne = e + b\nreturn e";

fn rejection(text: &str, k: u16, corrupt: impl FnOnce(&mut Allocation)) -> String {
    let built = build(&parse(text), &settings(Allocator::COLOR, k));
    let mut allocation = built.allocation(0).unwrap().clone();
    assert!(check(&allocation, &built.registers).is_ok());
    corrupt(&mut allocation);
    let message = check(&allocation, &built.registers)
        .unwrap_err()
        .summary()
        .to_owned();
    assert!(message.starts_with("internal error"), "{message}");
    message
}

fn rename(allocation: &mut Allocation, change: impl Fn(Loc) -> Loc) {
    for line in &mut allocation.lines {
        line.op = line.op.map(&change, &change);
    }
}

#[test]
fn a_wrong_register() {
    let message = rejection("a = 1\nb = 2\nc = a + b\nreturn c", 2, |allocation| {
        rename(allocation, |_| Loc::Reg(Reg::new(0)))
    });
    assert!(
        message.contains("statement 3, `c = a + b`: it reads a from r1"),
        "{message}"
    );
}

#[test]
fn a_register_past_k() {
    assert!(
        rejection("a = 1\nreturn a", 2, |allocation| rename(
            allocation,
            |_| Loc::Reg(Reg::new(2))
        ))
        .contains("does not exist")
    );
}

#[test]
fn a_dropped_reload_or_store() {
    for role in [Role::Reload, Role::Spill] {
        let drop_one = |allocation: &mut Allocation| {
            _ = allocation.lines.remove(
                allocation
                    .lines
                    .iter()
                    .position(|line| line.role == role)
                    .unwrap(),
            )
        };
        assert!(rejection(PRESSED, 2, drop_one).contains("may not hold it"));
    }
}

#[test]
fn a_shared_slot() {
    let share = |allocation: &mut Allocation| {
        for cell in allocation.cells.iter_mut().flatten() {
            *cell = Cell::new(0);
        }
    };
    assert!(rejection(PRESSED, 2, share).contains("may not hold it"));
}

#[test]
fn a_value_left_in_a_caller_saved_register() {
    let swap = |loc: Loc| {
        if let Loc::Reg(reg) = loc {
            Loc::Reg(Reg::new(1 - reg.index()))
        } else {
            loc
        }
    };
    let message = rejection(
        "func main():\nx = 5\ncall f()\nprint x\nfunc f():\nreturn",
        2,
        |allocation| rename(allocation, swap),
    );
    assert!(
        message.contains("`print x`: it reads x from r1"),
        "{message}"
    );
}

#[test]
fn a_value_that_is_wrong_only_around_a_loop() {
    let text = "a = 1\nL: print a\nb = 2\nif b < 0 goto L";
    assert!(
        rejection(&format!("live-out: none\n{text}"), 2, |allocation| rename(
            allocation,
            |_| Loc::Reg(Reg::new(0))
        ))
        .contains("`print a`")
    );
}

#[test]
fn a_changed_statement() {
    let change = |allocation: &mut Allocation| {
        allocation.lines[0].op = Op::Copy {
            dst: Loc::Reg(Reg::new(0)),
            src: Operand::Const(2),
        }
    };
    assert!(rejection("a = 1\nreturn a", 2, change).contains("different statement"));
}

#[test]
fn homes_are_shared_when_their_lifetimes_are_apart() {
    let twice = format!(
        "{}\n{}",
        PRESSED.replace("return", "print"),
        PRESSED
            .replace(['a', 'b'], "x")
            .replace("x = 2", "y = 2")
            .replace("x + x", "x + y")
            .replace('c', "z")
            .replace('d', "w")
    );
    let built = build(&parse(&twice), &settings(Allocator::COLOR, 2));
    let allocation = built.allocation(0).unwrap();
    assert!(allocation.cell_count() < allocation.cells.iter().flatten().count());
}
