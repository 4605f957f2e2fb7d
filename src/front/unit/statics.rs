//! Static data: the size of arrays that state none, the values from `--set`, and the limits.

use super::Unit;
use crate::ir::{Static, StaticKind};
use crate::support::error::{Error, Result};
use crate::support::limits;
use crate::support::words::{count, list};

/// Arrays of unstated size share this many bytes, which SPIM has room for without flags.
const UNSIZED_TOTAL: u32 = 768 << 10;
const UNSIZED_LEAST: u32 = 4 << 10;
const UNSIZED_MOST: u32 = 256 << 10;

/// What an item is allowed for its alignment and its guard pages.
const PADDING: u64 = 2048;

/// Gives every item its final size and its initial values.
pub fn settle(unit: &mut Unit) -> Result<()> {
    let statics = unit.symbols.statics.iter();
    let without_size: Vec<String> = statics
        .filter(|data| data.kind == StaticKind::Unsized)
        .map(|data| data.name.clone())
        .collect();
    let share = UNSIZED_TOTAL / without_size.len().max(1) as u32;
    let kibibytes = share.clamp(UNSIZED_LEAST, UNSIZED_MOST) >> 10;
    for data in &mut unit.symbols.statics {
        if data.kind == StaticKind::Text {
            continue;
        }
        if let Some(values) = unit.options.value_of(&data.name) {
            unit.settable.insert(data.name.clone());
            data.init = values.to_vec();
            data.links.clear();
        }
        fit(data, kibibytes << 10)?;
    }
    if !without_size.is_empty() {
        unit.notes.push(format!(
            "Static arrays of {kibibytes} KiB, zero at the start: {} (--set fills them).",
            list(&without_size)
        ));
    }
    check_limits(unit)
}

/// Sees that an item has room for its values. One of unstated size gets at least `share` bytes.
fn fit(data: &mut Static, share: u32) -> Result<()> {
    let given = data.init.len();
    let room = data.bytes as usize / 4;
    if data.kind == StaticKind::Unsized {
        data.bytes = share.max(4 * given as u32);
    } else if given > room {
        let room = count(room, "value");
        let why = format!("`{}` has room for {room}, and is given {given}", data.name);
        return Err(Error::usage(why));
    }
    Ok(())
}

/// One frame may take half of the stack, and the static data half of the data segment.
fn check_limits(unit: &Unit) -> Result<()> {
    let frame_limit = u64::from(limits::STACK_BYTES / 2);
    for function in &unit.functions {
        let sizes = function.locals.iter().map(|local| u64::from(local.bytes));
        if sizes.sum::<u64>() > frame_limit {
            return Err(Error::program(format!(
                "the arrays of `{}` pass the limit of {} MiB for one frame",
                function.name,
                frame_limit >> 20
            )));
        }
    }
    let data_limit = u64::from(limits::DATA_BYTES / 2);
    let padded = |data: &Static| u64::from(data.bytes) + PADDING;
    if unit.symbols.statics.iter().map(padded).sum::<u64>() > data_limit {
        return Err(Error::program(format!(
            "the static data passes the limit of {} MiB",
            data_limit >> 20
        )));
    }
    Ok(())
}
