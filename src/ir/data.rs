//! Where static data lives. The interpreter and every target use this one layout, so an address
//! means the same in all.

use index_vec::IndexVec;

use super::{Program, Static, StaticId, StaticKind};

/// Where SPIM and MARS put `.data`.
pub const DATA_START: u32 = 0x1001_0000;
/// The end of what SPIM has mapped when a program starts.
pub const PREMAPPED_END: u32 = 0x1002_0000;
/// An unmapped page of this size lies on both sides of an array of unstated size, to catch a wild
/// index.
pub const PAGE: u32 = 256;

#[derive(Clone, Debug, Default)]
pub struct Data {
    /// The program's statics, then the strings that its run-time support needs.
    pub items: IndexVec<StaticId, Static>,
    pub addresses: Vec<u32>,
    /// The items by address.
    pub order: Vec<usize>,
    /// Where the heap begins.
    pub end: u32,
    support: usize,
}

impl Data {
    pub fn of(program: &Program) -> Self {
        let mut items = program.symbols.statics.clone();
        let support = items.len();
        let fixed = [
            "false",
            "true",
            "run-time fault: division by zero in statement ",
        ]
        .map(String::from);
        let texts = fixed.into_iter().chain(
            program
                .answers
                .iter()
                .flatten()
                .map(|(name, _)| format!("{name} = ")),
        );
        items.extend(texts.map(|name| Static {
            bytes: name.len() as u32 + 1,
            name,
            kind: StaticKind::Text,
            init: Vec::new(),
        }));
        let mut order: Vec<usize> = (0..items.len()).collect();
        order.sort_by_key(|&index| {
            (
                items[index].kind != StaticKind::Text,
                items[index].bytes,
                items[index].init.is_empty(),
            )
        });
        let (mut addresses, mut next) = (vec![0; items.len()], DATA_START);
        for &index in &order {
            let (alignment, gap) = match items[index].kind {
                StaticKind::Text => (1, 0),
                StaticKind::Unsized => (PAGE, PAGE),
                _ => (4, 0),
            };
            addresses[index] = next.next_multiple_of(alignment) + gap;
            next = addresses[index] + items[index].bytes.next_multiple_of(alignment) + gap;
        }
        Self {
            items,
            addresses,
            order,
            end: next.next_multiple_of(8).max(PREMAPPED_END),
            support,
        }
    }

    pub fn address(&self, id: StaticId) -> i32 {
        self.addresses[id.index()] as i32
    }

    pub fn truth(&self, value: bool) -> StaticId {
        StaticId::new(self.support + usize::from(value))
    }

    pub fn division_message(&self) -> StaticId {
        StaticId::new(self.support + 2)
    }

    /// The `name = ` that begins the line of an answer.
    pub fn answer(&self, position: usize) -> StaticId {
        StaticId::new(self.support + 3 + position)
    }

    /// The item that has the byte at `address`, or whose guard pages do.
    pub fn near(&self, address: u32) -> Option<(&Static, u32)> {
        let reach = |item: &Static| {
            if item.kind == StaticKind::Unsized {
                PAGE
            } else {
                0
            }
        };
        let mut placed = self.items.iter().zip(self.addresses.iter().copied());
        placed.find(|&(item, start)| {
            (start - reach(item)..start + item.bytes + reach(item)).contains(&address)
        })
    }
}
