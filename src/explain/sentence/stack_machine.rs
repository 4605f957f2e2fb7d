//! Sentences for the stack machines.

use super::quoted_code;
use crate::explain::Scene;
use crate::ir::tree::Kind;
use crate::trace::{Deed, StackStep};

pub fn sentence(scene: &Scene, step: StackStep) -> String {
    match step {
        StackStep::Need { node, temporaries } => {
            let rule = match scene.node_kind(node) {
                Some(Kind::Binary(_) | Kind::Index { .. }) => {
                    "max(NT(left), 1 + NT(right)), since the left value waits"
                }
                Some(Kind::Call(_)) => {
                    "the most that any argument needs, plus the later arguments that wait"
                }
                _ => "the most that any of its parts needs",
            };
            let caption = scene.caption(node);
            format!("NT of the `{caption}` node is {temporaries}: {rule}.")
        }
        StackStep::Generate { node, line, deed } => {
            let code = quoted_code(scene, line).unwrap_or("nothing".into());
            format!("Emit {code}: {}.", purpose(deed, &scene.caption(node)))
        }
    }
}

fn purpose(deed: Deed, caption: &str) -> String {
    match deed {
        Deed::Enter(words) => {
            format!("enter the function, whose activation record has {words} words")
        }
        Deed::Leave => "leave the function, with its value in the accumulator".into(),
        Deed::Load => format!("`{caption}` goes to the accumulator"),
        Deed::Push => {
            format!("for `{caption}`, push the value, since the accumulator is needed again")
        }
        Deed::Keep(number) => {
            format!("for `{caption}`, the value waits in temporary {number}, and $sp does not move")
        }
        Deed::Operate => format!("compute `{caption}` into the accumulator"),
        Deed::Assign => format!("`{caption}` stores the value"),
        Deed::Branch => format!("`{caption}` decides where to go on"),
        Deed::Link => format!("for `{caption}`, save $fp before the arguments are pushed"),
        Deed::Call => format!("`{caption}`; the callee pops its own record"),
        Deed::System => format!("`{caption}` is a system call"),
    }
}
