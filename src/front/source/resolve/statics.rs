//! Static data: globals, `static` locals, and the words that they start with.

use super::Resolver;
use super::initializers::{Given, Initial};
use super::scopes::{Binding, Meaning};
use super::types::Type;
use crate::front::source::ast::{Class, Declarator, Initializer, Name};
use crate::front::source::extent::Extent;
use crate::ir::tree::{Reason, Storage};
use crate::ir::{Link, Static, StaticId, StaticKind};
use crate::support::limits;

/// How far the declarations of a global have come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Progress {
    Extern,
    Defined,
    Initialized,
}

impl Resolver<'_, '_> {
    /// Static data for a value of this type. Its size may still be unknown.
    pub(super) fn new_static(&mut self, name: &str, ty: &Type) -> StaticId {
        let kind = if ty.access().is_some() {
            StaticKind::Scalar
        } else {
            StaticKind::Array
        };
        let bytes = self.records.size(ty).unwrap_or(4);
        self.out.data(name, kind, bytes)
    }

    /// A global may be declared many times, and have initial values once.
    pub(super) fn declare_global(
        &mut self,
        name: &Name,
        declarator: &Declarator,
        class: Class,
        mut ty: Type,
    ) {
        let progress = match declarator.init {
            Some(_) => Progress::Initialized,
            None if class == Class::Extern => Progress::Extern,
            None => Progress::Defined,
        };
        let mut value = None;
        let id = match self.scopes.global(&name.text).cloned() {
            None if self.library.is_open => self.new_static(&format!("library.{}", name.text), &ty),
            None => {
                self.out.global_names.insert(name.text.to_string());
                self.new_static(&name.text, &ty)
            }
            Some(Binding {
                meaning:
                    Meaning::Variable {
                        storage: Storage::Global(id),
                        value: known,
                        ..
                    },
                ty: earlier,
            }) if self.may_repeat(id, &earlier, &ty, progress) => {
                if self.records.size(&ty).is_none() {
                    ty = earlier;
                }
                value = known;
                id
            }
            Some(_) => return self.declared_twice(name),
        };
        let reached = self.progress.entry(id).or_insert(progress);
        *reached = progress.max(*reached);
        let meaning = |value: Option<i32>| Meaning::Variable {
            storage: Storage::Global(id),
            reason: Some(Reason::Global),
            value,
        };
        self.scopes.bind(
            &name.text,
            Binding {
                meaning: meaning(value),
                ty: ty.clone(),
            },
        );
        if progress > Progress::Extern {
            value = self
                .define_static(id, &mut ty, declarator.init.as_ref(), declarator.at)
                .or(value);
            self.scopes.bind(
                &name.text,
                Binding {
                    meaning: meaning(value),
                    ty,
                },
            );
        }
    }

    fn may_repeat(&self, id: StaticId, earlier: &Type, ty: &Type, progress: Progress) -> bool {
        let is_initialized = self.progress.get(&id) == Some(&Progress::Initialized);
        let sizes = self.records.size(earlier).zip(self.records.size(ty));
        let is_alike = sizes.is_none_or(|(a, b)| a == b)
            && earlier.is_array() == ty.is_array()
            && earlier.innermost().integer() == ty.innermost().integer();
        is_alike && !(is_initialized && progress == Progress::Initialized)
    }

    /// Gives static data its size and its initial values. Returns the value of a `const` integer.
    pub(super) fn define_static(
        &mut self,
        id: StaticId,
        ty: &mut Type,
        init: Option<&Initializer>,
        at: Extent,
    ) -> Option<i32> {
        let outer = std::mem::replace(&mut self.is_static, true);
        let initials = init
            .map(|init| self.initials(ty, init, at))
            .unwrap_or_default();
        self.is_static = outer;
        let bytes = self.required_size(ty, at);
        self.out.unit.symbols.statics[id].bytes = bytes.max(1).next_multiple_of(4);
        // Past the limit the program is refused in the end, so nothing need be written.
        self.initialized_bytes += init.map_or(0, |_| u64::from(bytes));
        if self.initialized_bytes <= u64::from(limits::DATA_BYTES) {
            for initial in &initials {
                self.write_initial(id, initial);
            }
        }
        self.value_of_constant(ty, &initials)
    }

    /// The value of a `const` integer, if it is known before the program runs.
    pub(super) fn value_of_constant(&self, ty: &Type, initials: &[Initial]) -> Option<i32> {
        match initials {
            [
                Initial {
                    given: Given::Node(value),
                    ..
                },
            ] if ty.qualifiers.constant && ty.integer().is_some() => self.number_of(*value),
            _ => None,
        }
    }

    fn write_initial(&mut self, id: StaticId, Initial { part, given, at }: &Initial) {
        let value = match given {
            Given::String(bytes) => {
                let room = self
                    .records
                    .size(&part.ty)
                    .map_or(usize::MAX, |room| room as usize);
                let ended = [bytes, &[0][..]].concat();
                return write_bytes(
                    &mut self.out.unit.symbols.statics[id],
                    part.offset,
                    &ended[..ended.len().min(room)],
                );
            }
            Given::Node(value) => self.constant(*value),
        };
        let bytes = part.ty.access().map(|access| access.width.bytes() as usize);
        let Some((value, bytes)) = value.zip(bytes) else {
            return self
                .out
                .error(*at, "the initial value of a global must be a constant");
        };
        let data = &mut self.out.unit.symbols.statics[id];
        write_bytes(data, part.offset, &value.number.to_le_bytes()[..bytes]);
        data.links.extend(value.address.map(|to| Link {
            word: part.offset as usize / 4,
            to,
        }));
    }
}

fn write_bytes(data: &mut Static, offset: u32, bytes: &[u8]) {
    for (at, &byte) in (offset as usize..).zip(bytes) {
        let word = at / 4;
        data.init.resize(data.init.len().max(word + 1), 0);
        let mut all = data.init[word].to_le_bytes();
        all[at % 4] = byte;
        data.init[word] = i32::from_le_bytes(all);
    }
}
