//! Measuring text, and cutting areas into smaller ones. Nothing here fails for want of room: what
//! does not fit comes out empty.

use std::ops::Range;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

/// The part of `length` lines that fits in `height` rows, with `anchor` as near the middle as it
/// can be.
pub fn window(anchor: usize, length: usize, height: u16) -> Range<usize> {
    let height = usize::from(height);
    let start = anchor
        .saturating_sub(height / 2)
        .min(length.saturating_sub(height));
    start..length.min(start + height)
}

/// `12–40 of 300`, for a pane that shows only a part.
pub fn extent(shown: &Range<usize>, length: usize) -> String {
    if shown.len() < length {
        format!(" {}–{} of {length}", shown.start + 1, shown.end)
    } else {
        String::new()
    }
}

/// The columns that a text takes.
pub fn width_of(text: &str) -> u16 {
    text.width().min(10_000) as u16
}

/// The columns that the widest of some texts takes.
pub fn widest(texts: impl IntoIterator<Item = impl AsRef<str>>) -> u16 {
    let widths = texts.into_iter().map(|text| width_of(text.as_ref()));
    widths.max().unwrap_or(0)
}

/// Row `index` of an area; empty if the area has no such row.
pub fn row(area: Rect, index: usize) -> Rect {
    match u16::try_from(index) {
        Ok(index) if index < area.height => Rect {
            y: area.y + index,
            height: 1,
            ..area
        },
        _ => Rect {
            width: 0,
            height: 0,
            ..area
        },
    }
}

/// Cuts up to `width` columns off the left of an area.
pub fn take(area: &mut Rect, width: u16) -> Rect {
    let left = Rect {
        width: width.min(area.width),
        ..*area
    };
    area.x += left.width;
    area.width -= left.width;
    left
}

/// Cuts up to `width` columns off its right.
pub fn take_right(area: &mut Rect, width: u16) -> Rect {
    let left = take(area, area.width.saturating_sub(width));
    std::mem::replace(area, left)
}

/// Cuts up to `height` rows off its top.
pub fn take_top(area: &mut Rect, height: u16) -> Rect {
    let top = Rect {
        height: height.min(area.height),
        ..*area
    };
    area.y += top.height;
    area.height -= top.height;
    top
}

/// Cuts up to `height` rows off its bottom.
pub fn take_bottom(area: &mut Rect, height: u16) -> Rect {
    let top = take_top(area, area.height.saturating_sub(height));
    std::mem::replace(area, top)
}
