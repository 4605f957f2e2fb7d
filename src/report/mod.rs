//! Output that is not a screen: the worked solution, the trace and the comparison, in each of their
//! formats.

mod analysis;
pub mod classes;
pub mod comparison;
pub mod contest;
pub mod document;
pub mod dot;
pub mod json;
pub mod judge;
pub mod latex;
mod markdown;
pub mod placement;
pub mod solution;
mod text;

use std::io::{self, Write};

use crate::explain::Scene;
use crate::pipeline::Build;

/// One event a line, as text or as JSON.
pub fn trace(build: &Build, units: &[usize], as_json: bool, out: &mut dyn Write) -> io::Result<()> {
    for &unit in units {
        let name = &build.program.functions[unit].name;
        let prefix = if build.own_units().len() > 1 {
            format!("{name}:")
        } else {
            String::new()
        };
        build.units[unit].trace.replay(|cursor| {
            let scene = Scene::new(build, unit, cursor);
            if as_json {
                return writeln!(out, "{}", json::event(&scene));
            }
            let step = format!("{prefix}{}", cursor.step());
            let phase = cursor.state().phase().name();
            writeln!(out, "{step:>5}  {phase:<9}  {}", scene.sentence())
        })?;
    }
    Ok(())
}
