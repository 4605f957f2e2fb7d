//! `printf`, `scanf` and their kin, whose formats are taken apart here. So no function needs a
//! varying number of arguments.

use super::types::{Sort, Type};
use super::{Resolver, Typed, Use};
use crate::front::source::ast::{Expr, Name, Shape};
use crate::front::source::c::words::{FLOATS, LONG_LONG, outside};
use crate::front::source::extent::Extent;
use crate::ir::tree::Kind;
use crate::ir::{NodeId, Shown};
use crate::support::words::count;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Print,
    Scan,
}

/// A stretch of a format: plain text, and then a conversion unless the format ends.
struct Piece<'a> {
    text: &'a [u8],
    conversion: &'a [u8],
}

impl Piece<'_> {
    fn stars(&self) -> usize {
        self.conversion
            .iter()
            .take_while(|&&byte| byte != b'[')
            .filter(|&&byte| byte == b'*')
            .count()
    }

    /// How many arguments it takes.
    fn arguments(&self, direction: Direction) -> usize {
        match direction {
            _ if self.conversion.is_empty() => 0,
            Direction::Print => 1 + self.stars(),
            Direction::Scan => usize::from(self.stars() == 0),
        }
    }

    /// Its text as it is printed.
    fn printed(&self) -> Vec<u8> {
        let mut printed = Vec::new();
        let mut bytes = self.text.iter();
        while let Some(&byte) = bytes.next() {
            printed.push(byte);
            if byte == b'%' {
                bytes.next();
            }
        }
        printed
    }
}

fn pieces(mut format: &[u8], direction: Direction) -> Result<Vec<Piece<'_>>, String> {
    let mut pieces = Vec::new();
    let mut at = 0;
    while at < format.len() {
        match format[at..] {
            [b'%', b'%', ..] => at += 2,
            [b'%', ..] => {
                let end = at + conversion_length(&format[at..], direction)?;
                pieces.push(Piece {
                    text: &format[..at],
                    conversion: &format[at..end],
                });
                (format, at) = (&format[end..], 0);
            }
            _ => at += 1,
        }
    }
    if !format.is_empty() || pieces.is_empty() {
        pieces.push(Piece {
            text: format,
            conversion: &[],
        });
    }
    Ok(pieces)
}

/// conversion = "%" flag* amount? ("." amount?)? size? letter, with less of that for `scanf`
fn conversion_length(format: &[u8], direction: Direction) -> Result<usize, String> {
    let past = |at: usize, set: &[u8]| {
        at + format[at..]
            .iter()
            .take_while(|byte| set.contains(byte))
            .count()
    };
    let past_amount = |at: usize| {
        if format.get(at) == Some(&b'*') {
            at + 1
        } else {
            past(at, b"0123456789")
        }
    };
    let mut at = match direction {
        Direction::Print => past_amount(past(1, b"-+ #0")),
        Direction::Scan => past(1 + usize::from(format.get(1) == Some(&b'*')), b"0123456789"),
    };
    if direction == Direction::Print && format.get(at) == Some(&b'.') {
        at = past_amount(at + 1);
    }
    let letter = past(at, b"hlztjL");
    let spelled = String::from_utf8_lossy(&format[..format.len().min(letter + 1)])
        .escape_debug()
        .to_string();
    match (&format[at..letter], format.get(letter)) {
        (_, Some(b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A')) => {
            Err(format!("`{spelled}`: {}", outside(FLOATS)))
        }
        (b"ll" | b"j" | b"L", _) => Err(format!("`{spelled}`: {}", outside(LONG_LONG))),
        (
            b"" | b"h" | b"hh" | b"l" | b"z" | b"t",
            Some(b'd' | b'i' | b'u' | b'o' | b'x' | b'X'),
        )
        | (b"", Some(b'c' | b's')) => Ok(letter + 1),
        (b"", Some(b'p')) if direction == Direction::Print => Ok(letter + 1),
        (b"", Some(b'[')) if direction == Direction::Scan => {
            let first = letter + 1 + usize::from(format.get(letter + 1) == Some(&b'^'));
            let close = format.iter().skip(first + 1).position(|&byte| byte == b']');
            close
                .map(|close| first + close + 2)
                .ok_or("this `%[` is never closed".into())
        }
        _ => Err(format!("`{spelled}` is no conversion that rastep knows")),
    }
}

/// A call with a format, once its arguments are values.
struct Formatted<'a> {
    /// The statements so far.
    statements: Vec<NodeId>,
    /// The arguments before the format.
    leading: Vec<NodeId>,
    /// Each piece with its arguments.
    pieces: Vec<(Piece<'a>, Vec<NodeId>)>,
    at: Extent,
}

impl Resolver<'_, '_> {
    /// The call, if it is of a function with a format.
    pub(super) fn formatted(
        &mut self,
        name: &Name,
        args: &[Expr],
        used: Use,
        at: Extent,
    ) -> Option<Typed> {
        let (direction, leading) = match &*name.text {
            "printf" => (Direction::Print, 0),
            "fprintf" | "sprintf" => (Direction::Print, 1),
            "snprintf" => (Direction::Print, 2),
            "scanf" => (Direction::Scan, 0),
            "fscanf" | "sscanf" => (Direction::Scan, 1),
            _ => return None,
        };
        let call = match self.take_apart(name, args, direction, leading, at) {
            Ok(call) => call,
            Err(why) => {
                return Some(self.fail(args.get(leading).map_or(at, |format| format.at), why));
            }
        };
        let (mut statements, value) = match (&*name.text, used) {
            ("printf", Use::Effect) => (self.print_pieces(call), None),
            (name, _) if direction == Direction::Print => self.print_through_library(name, call),
            (name, _) => self.scan(name, call),
        };
        Some(match value {
            Some(value) if used == Use::Value => {
                Typed::new(self.out.after(statements, value, at), Type::int(), at)
            }
            _ => {
                statements.extend(value);
                Typed::new(
                    self.out.node(Kind::Block, statements, at),
                    Sort::Void.into(),
                    at,
                )
            }
        })
    }

    fn take_apart<'e>(
        &mut self,
        name: &Name,
        args: &'e [Expr],
        direction: Direction,
        leading: usize,
        at: Extent,
    ) -> Result<Formatted<'e>, String> {
        let Some(Shape::String(format)) = args.get(leading).map(|format| &format.shape) else {
            return Err(format!(
                "the format of `{}` must be a string in quotes; other text goes through `%s`",
                name.text
            ));
        };
        let pieces = pieces(
            format.split(|&byte| byte == 0).next().unwrap_or(format),
            direction,
        )?;
        let (wanted, given): (usize, usize) = (
            pieces.iter().map(|piece| piece.arguments(direction)).sum(),
            args.len() - leading - 1,
        );
        if given < wanted {
            return Err(format!(
                "this format takes {}, but is given {given}",
                count(wanted, "value")
            ));
        }
        let mut values = Vec::new();
        for (position, arg) in args
            .iter()
            .enumerate()
            .filter(|&(position, _)| position != leading)
        {
            let value = self.scalar(arg);
            let is_scanned =
                direction == Direction::Scan && position > leading && value.ty.pointee().is_none();
            values.push(if is_scanned {
                self.mismatch(&value, "an address (with `&`)").id
            } else {
                value.id
            });
        }
        // All arguments are evaluated before any piece is done, where the order can show.
        let is_only = values.len() == 1
            && wanted == 1
            && (pieces[0].text.is_empty() || direction == Direction::Scan)
            && leading == 0;
        let has_effects = values.iter().any(|&value| self.out.tree[value].effects);
        let mut statements = Vec::new();
        if !is_only && (has_effects || direction == Direction::Scan || leading > 0) {
            for value in values.iter_mut().rev() {
                *value = self.out.keep(*value, &mut statements);
            }
        }
        let mut values = values.into_iter();
        let leading = values.by_ref().take(leading).collect();
        let with_arguments = |piece: Piece<'e>| {
            let taken = values.by_ref().take(piece.arguments(direction)).collect();
            (piece, taken)
        };
        Ok(Formatted {
            statements,
            leading,
            pieces: pieces.into_iter().map(with_arguments).collect(),
            at,
        })
    }

    /// Text, `%d`, `%c` and `%s` are what the system prints by itself.
    fn print_pieces(
        &mut self,
        Formatted {
            mut statements,
            pieces,
            at,
            ..
        }: Formatted,
    ) -> Vec<NodeId> {
        let ends_line = |position: usize| {
            pieces
                .get(position + 1)
                .is_some_and(|(next, _)| next.text == b"\n")
        };
        let mut has_ended_line = false;
        for (position, (piece, values)) in pieces.iter().enumerate() {
            if !piece.text.is_empty() && !has_ended_line {
                let text = self.out.string(&piece.printed(), at);
                statements.push(self.out.print(text, Shown::Text, None, at));
            }
            let shown = match piece.conversion {
                b"%d" | b"%i" | b"%ld" | b"%li" => Some(Shown::Number),
                b"%c" => Some(Shown::Char),
                b"%s" => Some(Shown::Text),
                _ => None,
            };
            has_ended_line = shown.is_some() && ends_line(position);
            match shown {
                Some(shown) => statements.push(self.out.print(
                    values[0],
                    shown,
                    has_ended_line.then_some('\n'),
                    at,
                )),
                None => self.print_conversion(piece, values, &mut statements, at),
            }
        }
        statements
    }

    fn print_conversion(
        &mut self,
        piece: &Piece,
        values: &[NodeId],
        statements: &mut Vec<NodeId>,
        at: Extent,
    ) {
        if let Some((&value, stars)) = values.split_last() {
            for &star in stars {
                statements.push(self.call_library("printf_star", vec![star], at));
            }
            let conversion = self.out.string(piece.conversion, at);
            statements.push(self.call_library("printf_one", vec![conversion, value], at));
        }
    }

    /// The library counts the bytes, and sends them where they belong. Gives the count too.
    fn print_through_library(
        &mut self,
        name: &str,
        Formatted {
            mut statements,
            mut leading,
            mut pieces,
            at,
        }: Formatted,
    ) -> (Vec<NodeId>, Option<NodeId>) {
        match name {
            "printf" => leading.push(self.out.number(super::expressions::STDOUT, at)),
            "sprintf" => leading.push(self.out.number(i32::MAX, at)),
            _ => {}
        }
        // An argument with effects may print too, and must not be counted.
        if let [(_, values), ..] = &mut pieces[..]
            && let [only] = &mut values[..]
            && self.out.tree[*only].effects
        {
            *only = self.out.keep(*only, &mut statements);
        }
        let start = if leading.len() == 2 {
            "printf_into"
        } else {
            "printf_to"
        };
        statements.push(self.call_library(start, leading, at));
        for (piece, values) in &pieces {
            if !piece.text.is_empty() {
                let text = self.out.string(&piece.printed(), at);
                statements.push(self.call_library("printf_text", vec![text], at));
            }
            self.print_conversion(piece, values, &mut statements, at);
        }
        (
            statements,
            Some(self.call_library("printf_end", Vec::new(), at)),
        )
    }

    /// One call for each piece. The last gives the value.
    fn scan(
        &mut self,
        name: &str,
        Formatted {
            mut statements,
            leading,
            pieces,
            at,
        }: Formatted,
    ) -> (Vec<NodeId>, Option<NodeId>) {
        for (position, (piece, values)) in pieces.iter().enumerate() {
            let format = self
                .out
                .string(&[piece.text, piece.conversion].concat(), at);
            let to = values
                .first()
                .copied()
                .unwrap_or_else(|| self.out.number(0, at));
            statements.push(match (position, name) {
                (0, "sscanf") => {
                    self.call_library("sscanf_first", vec![leading[0], format, to], at)
                }
                (0, _) => self.call_library("scanf_first", vec![format, to], at),
                _ => self.call_library("scanf_next", vec![format, to], at),
            });
        }
        let value = statements.pop();
        (statements, value)
    }
}
