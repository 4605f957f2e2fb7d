//! Memory by words: static data with the heap after it, a stack that grows down, and another that
//! grows up. The stacks take room only as far as they have been used.

use std::sync::Arc;

use super::Fault;
use crate::ir::data::{DATA_START, Data, PAGE};
use crate::ir::{StaticKind, Width};
use crate::support::limits::{DATA_BYTES, STACK_BYTES};

/// The highest word of the stack that grows down.
const STACK_TOP: u32 = 0x7fff_fffc;
/// The stack pointer at the start, where the stack grows down.
pub const FIRST_SP: u32 = 0x7fff_eff8;
/// Where the stack grows up, static frames begin here and the stack follows them.
pub const FRAMES_START: i32 = 0x6000_0000;

#[derive(Clone, Debug, PartialEq)]
pub struct Memory {
    /// Static data, and then the heap.
    data: Vec<i32>,
    /// By page of static data: whether it is a guard.
    guards: Arc<[bool]>,
    /// From `STACK_TOP` down.
    falling: Vec<i32>,
    /// From `FRAMES_START` up.
    rising: Vec<i32>,
}

impl Memory {
    pub fn new(layout: &Data) -> Self {
        let mut data = vec![0; (layout.end - DATA_START) as usize / 4];
        let mut guards = vec![false; ((layout.end - DATA_START) / PAGE) as usize + 1];
        for (id, item) in layout.items.iter_enumerated() {
            let start = (layout.addresses[id] - DATA_START) as usize;
            data[start / 4..][..item.init.len()].copy_from_slice(&layout.words(id));
            match item.kind {
                StaticKind::Text => {
                    for (byte, at) in item.name.bytes().zip(start..) {
                        data[at / 4] |= i32::from(byte) << (8 * (at % 4));
                    }
                }
                StaticKind::Unsized => {
                    guards[start / PAGE as usize - 1] = true;
                    guards[(start + item.bytes as usize).div_ceil(PAGE as usize)] = true;
                }
                _ => {}
            }
        }
        Self {
            data,
            guards: guards.into(),
            falling: Vec::new(),
            rising: Vec::new(),
        }
    }

    /// The word at an address, to read or to write.
    #[inline(always)]
    pub fn word(&mut self, address: u32) -> Result<&mut i32, Fault> {
        let depth = STACK_TOP.wrapping_sub(address) as usize / 4;
        let offset = address.wrapping_sub(DATA_START) as usize;
        if !address.is_multiple_of(4) {
            Err(Fault::Unaligned(address))
        } else if depth < self.falling.len() {
            Ok(&mut self.falling[depth])
        } else if offset / 4 < self.data.len()
            && self.guards.get(offset / PAGE as usize) != Some(&true)
        {
            Ok(&mut self.data[offset / 4])
        } else {
            self.far_word(address)
        }
    }

    /// The word that has a value of this width at an address, and the place of the value's lowest
    /// bit in it.
    fn part(&mut self, address: u32, width: Width) -> Result<(&mut i32, u32), Fault> {
        if !address.is_multiple_of(width.bytes()) {
            return Err(Fault::Unaligned(address));
        }
        match self.word(address & !3) {
            Ok(word) => Ok((word, 8 * (address % 4))),
            Err(Fault::Unmapped(_)) => Err(Fault::Unmapped(address)),
            Err(fault) => Err(fault),
        }
    }

    pub fn load(&mut self, address: u32, width: Width) -> Result<i32, Fault> {
        let (word, shift) = self.part(address, width)?;
        Ok(width.cut(*word >> shift))
    }

    pub fn store(&mut self, address: u32, width: Width, value: i32) -> Result<(), Fault> {
        let (word, shift) = self.part(address, width)?;
        let mask = (u32::MAX >> (32 - 8 * width.bytes()) << shift).cast_signed();
        *word = *word & !mask | value << shift & mask;
        Ok(())
    }

    /// A word of the rising stack, or one that the falling stack must grow to have.
    fn far_word(&mut self, address: u32) -> Result<&mut i32, Fault> {
        let below = STACK_TOP.wrapping_sub(address);
        let above = address.wrapping_sub(FRAMES_START as u32);
        let (stack, bytes) = if below < above {
            (&mut self.falling, below)
        } else {
            (&mut self.rising, above)
        };
        if bytes >= STACK_BYTES {
            return Err(if bytes < 2 * STACK_BYTES {
                Fault::StackOverflow
            } else {
                Fault::Unmapped(address)
            });
        }
        let index = bytes as usize / 4;
        if index >= stack.len() {
            stack.resize((index + 256).min(STACK_BYTES as usize / 4), 0);
        }
        Ok(&mut stack[index])
    }

    /// A word for display.
    pub fn peek(&self, address: u32) -> i32 {
        let regions = [
            (&self.falling, STACK_TOP.wrapping_sub(address)),
            (&self.data, address.wrapping_sub(DATA_START)),
            (&self.rising, address.wrapping_sub(FRAMES_START as u32)),
        ];
        regions
            .into_iter()
            .find_map(|(words, offset)| words.get(offset as usize / 4))
            .copied()
            .unwrap_or(0)
    }

    /// The bytes from an address up to a zero.
    pub fn string(&mut self, start: u32) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        loop {
            match self.load(start.wrapping_add(bytes.len() as u32), Width::Byte)? as u8 {
                0 => return Ok(bytes),
                byte => bytes.push(byte),
            }
        }
    }

    /// The string at an address.
    pub fn text(&mut self, start: u32) -> Result<String, Fault> {
        Ok(String::from_utf8_lossy(&self.string(start)?).into_owned())
    }

    /// Takes `bytes` from the heap, and gives their address.
    pub fn allocate(&mut self, bytes: i32) -> Result<i32, Fault> {
        let start = self.data.len();
        let Ok(size) = u32::try_from(bytes) else {
            return Err(Fault::OutOfMemory(bytes));
        };
        let end = start + size.div_ceil(4) as usize;
        if end > DATA_BYTES as usize / 4 {
            return Err(Fault::OutOfMemory(bytes));
        }
        self.data.resize(end, 0);
        Ok((DATA_START + 4 * start as u32) as i32)
    }

    /// The room that a copy of it takes.
    pub fn bytes(&self) -> usize {
        4 * (self.data.len() + self.falling.len() + self.rising.len())
    }
}
