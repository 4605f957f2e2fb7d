//! A register of a machine.

/// A register by the machine's own number for it. An allocator's `Reg` is mapped to one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Register(u16);

impl Register {
    pub const fn new(number: u16) -> Self {
        Self(number)
    }

    /// The registers with these numbers.
    pub const fn each<const N: usize>(numbers: [u16; N]) -> [Self; N] {
        let mut registers = [Self(0); N];
        // A constant function cannot use `map` or `for`.
        let mut at = 0;
        while at < N {
            registers[at] = Self(numbers[at]);
            at += 1;
        }
        registers
    }

    pub fn number(self) -> u16 {
        self.0
    }

    /// Its position in a table of the machine's registers.
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}
