//! The two ends of the calling convention: what a caller hands over, and what a callee gives back.

use std::ops::Range;

use super::deeds::{Called, Deed, Wanted};
use super::path::Path;
use super::state::Name;
use super::term::Term;
use crate::ir::FuncId;
use crate::runtime::Register;
use crate::support::error::Result;
use crate::target::{Expr, Growth, Mark, Place};

impl Path<'_> {
    /// The words of a function's record, unless that is on the stack.
    pub fn static_record(&self, function: FuncId) -> Option<Range<Place>> {
        let frame = self.subject.code.listing.frames.get(function.index())?;
        let record = frame.record.as_ref()?;
        Some(Place::Fixed(record.start)..Place::Fixed(record.end))
    }

    /// A call of a label.
    pub fn call_label(&mut self, entry: Mark) -> Result<()> {
        match self
            .subject
            .code
            .listing
            .entries
            .position(|&known| known == entry)
        {
            Some(id) => self.call(&Called::Function(id)),
            None => self.reject("it calls what is no function"),
        }
    }

    /// Every function is checked against the convention, so a call need not be followed.
    pub fn call(&mut self, called: &Called) -> Result<()> {
        let contract = self.subject.contract;
        let known = match *called {
            Called::Function(id) => Some(id),
            Called::Address(_) => None,
        };
        let result = match (self.next_deed("call")?, contract.frame_pointer) {
            (
                Some(Deed::Call {
                    callee,
                    args,
                    gives,
                }),
                _,
            ) => {
                if callee != *called {
                    return self.reject("it calls another function");
                }
                self.hand_over(known, &args)?;
                gives
            }
            (_, Some(pointer)) => {
                self.hand_over_pushed(known, pointer)?;
                self.state.fresh()
            }
            _ => return self.reject("it should not call here"),
        };
        let survives = |register: Register| {
            register == contract.stack_pointer
                || Some(register) == contract.frame_pointer
                || contract.callee_saved.contains(&register)
        };
        let registers = self.state.places.keys().map_while(|&place| match place {
            Place::Register(register) => Some(register),
            Place::Stack(_) | Place::Fixed(_) => None,
        });
        let destroyed: Vec<Place> = registers
            .filter(|&register| !survives(register))
            .map(Place::Register)
            .collect();
        for place in destroyed.iter().chain(&contract.scratch) {
            self.state.places.remove(place);
        }
        self.state.places.insert(contract.result, result);
        Ok(())
    }

    /// Each argument and the return address must be where the callee looks for them. One that is
    /// reached through a pointer has its record on the stack.
    fn hand_over(&mut self, callee: Option<FuncId>, args: &[Wanted]) -> Result<()> {
        let subject = self.subject;
        let record = callee.and_then(|callee| self.static_record(callee));
        let Some(base) = record.as_ref().map(|record| record.start).or(self.top()) else {
            return self.reject("the stack pointer is not known");
        };
        let defined = callee.and_then(|callee| subject.program.functions.get(callee.index()));
        let taken = defined.map_or(args.len(), |function| function.params.len());
        for (position, wanted) in args.iter().enumerate().take(taken) {
            let place = subject.contract.argument(position).at(base);
            if wanted
                .as_ref()
                .is_some_and(|wanted| self.state.places.get(&place) != Some(wanted))
            {
                let place = subject.spell(place);
                return self.reject(&format!("argument {} may not be in {place}", position + 1));
            }
        }
        self.expect_return_address(base)?;
        match record {
            Some(record) => {
                self.state.forget(record.start, record.end);
                self.state.forget(Place::Stack(0), Place::Stack(i32::MAX));
                Ok(())
            }
            None => self.lend_stack(base, subject.contract.bytes_of_arguments(args.len())),
        }
    }

    fn expect_return_address(&mut self, base: Place) -> Result<()> {
        let place = self.subject.contract.return_address.at(base);
        if self.state.read(place) != Term::instruction(self.pc + 1) {
            return self.reject("the callee would return somewhere else");
        }
        Ok(())
    }

    /// The callee may overwrite all of the stack past `top`, and its `handed` bytes of arguments.
    fn lend_stack(&mut self, top: Place, handed: i32) -> Result<()> {
        let lent = match (self.subject.contract.growth, top) {
            (Growth::Down, Place::Stack(_))
                if self.subject.owns(top.plus(handed - 4), Some(top.plus(-4))) =>
            {
                Place::Stack(i32::MIN)..top.plus(handed)
            }
            (Growth::Up, Place::Stack(0..)) => top..Place::Stack(i32::MAX),
            (Growth::Up, Place::Fixed(address)) if address >= self.subject.records_end => {
                top..Place::Fixed(i32::MAX)
            }
            _ => return self.reject("the stack pointer is outside the frame"),
        };
        let overlaps = |array: &Range<Place>| array.start < lent.end && lent.start < array.end;
        if self.subject.arrays.iter().any(overlaps) {
            return self.reject("the callee may overwrite a local array");
        }
        self.state.forget(lent.start, lent.end);
        Ok(())
    }

    /// The address of a local may equal the frame pointer. Pushed from another register it is an
    /// argument, and must not be taken for the frame pointer that comes before the arguments.
    pub fn passes_for_a_link(&self, dst: &Expr, source: &Expr, value: &Term) -> bool {
        let (Some(pointer), &Expr::Register(source)) =
            (self.subject.contract.frame_pointer, source)
        else {
            return false;
        };
        let is_store = !matches!(dst, Expr::Register(_));
        let own = self.state.places.get(&Place::Register(pointer));
        is_store && source != pointer && own == Some(value)
    }

    /// On a stack machine the frame `pointer` must lie above as many words as the callee has
    /// parameters. The callee pops them all.
    fn hand_over_pushed(&mut self, callee: Option<FuncId>, pointer: Register) -> Result<()> {
        let subject = self.subject;
        let own = self.state.read(Place::Register(pointer));
        let Some(top) = self.top() else {
            return self.reject("the stack pointer is not known");
        };

        let defined = callee.and_then(|callee| subject.program.functions.get(callee.index()));
        let mut pushed = self.state.places.range(top.plus(4)..);
        let link = pushed
            .find(|(_, value)| **value == own)
            .map(|(&word, _)| word);
        let above = |parameters: usize| top.plus(subject.contract.bytes_of_arguments(parameters));
        let is_in_place =
            |&link: &Place| defined.is_none_or(|callee| link == above(callee.params.len()));
        let Some(link) = link.filter(is_in_place) else {
            return self.reject("the frame pointer is not pushed just before the arguments");
        };
        self.expect_return_address(top)?;
        self.state.forget(Place::Stack(i32::MIN), link.plus(4));
        let sp = Place::Register(subject.contract.stack_pointer);
        self.state.places.insert(sp, Term::address_of(link));
        Ok(())
    }

    /// The caller must get its value, its registers and its stack pointer.
    pub fn return_to(&mut self, address: &Term) -> Result<()> {
        let contract = self.subject.contract;
        if let Some(Deed::Return(Some(value))) = self.next_deed("return")?
            && self.state.read(contract.result) != value
        {
            let place = self.subject.spell(contract.result);
            return self.reject(&format!("the value to return may not be in {place}"));
        }
        if self.state.names.get(&Name::ReturnAddress) != Some(address) {
            return self.reject("that may not be the return address");
        }
        let popped = contract
            .frame_pointer
            .map_or(0, |_| self.subject.handed_bytes() - 4);
        if self.top() != Some(Place::Stack(popped)) {
            return self.reject("the stack pointer may not be what the caller expects");
        }
        for &register in contract.callee_saved.iter().chain(&contract.frame_pointer) {
            let name = Name::Callers(register);
            if self.state.names.contains_key(&name)
                && !self.state.holds(Place::Register(register), name)
            {
                let register = self.subject.code.name_of(register);
                return self.reject(&format!("{register} may not have the caller's value again"));
            }
        }
        Ok(())
    }
}
