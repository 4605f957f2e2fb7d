//! How a machine word is written.

/// The width of any value but the longest negative ones.
pub const WIDTH: u16 = 10;

/// An address is easier to know in hexadecimal.
pub fn written(value: i32) -> String {
    if looks_like_address(value) {
        format!("{value:#x}")
    } else {
        value.to_string()
    }
}

/// Whether a value is aligned, and lies in one of the megabytes that a program uses. Near the start
/// of the data and of the stack, it may point to a byte too.
fn looks_like_address(value: i32) -> bool {
    let megabyte = value >> 20;
    matches!(value, 0x1001_0000..0x1003_0000 | 0x7fff_0000..0x7fff_f000)
        || (value % 4 == 0 && matches!(megabyte, 0x004 | 0x100..=0x102 | 0x600..=0x640 | 0x7c0..))
}
