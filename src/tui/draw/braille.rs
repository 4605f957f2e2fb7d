//! Braille characters, which divide a cell into dots: two across and four down.

const BLANK: u32 = 0x2800;

/// A bit for each dot of a symbol. One that is not braille has none.
pub fn dots(symbol: char) -> u32 {
    let offset = u32::from(symbol).wrapping_sub(BLANK);
    if offset < 256 { offset } else { 0 }
}
