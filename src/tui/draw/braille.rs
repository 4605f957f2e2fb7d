//! Braille characters, which divide a cell into dots: two across and four down.

const BLANK: u32 = 0x2800;

/// A bit for each dot of a symbol. One that is not braille has none.
pub fn dots(symbol: char) -> u32 {
    let offset = u32::from(symbol).wrapping_sub(BLANK);
    if offset < 256 { offset } else { 0 }
}

/// A symbol with one dot more. The position counts dots from the corner of the screen.
pub fn with_dot(symbol: char, x: u16, y: u16) -> char {
    let bits = [[1, 2, 4, 64], [8, 16, 32, 128]];
    let dot = bits[usize::from(x % 2)][usize::from(y % 4)];
    char::from_u32(BLANK + (dots(symbol) | dot)).unwrap_or(' ')
}
