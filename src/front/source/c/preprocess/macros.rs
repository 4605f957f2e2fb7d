//! Macros, and their expansion.
//!
//! A macro's name is replaced by its body, which is then read again. While it is, the macro is
//! switched off, so that no expansion goes round for ever. It can still double at each level, and
//! so all of them share one budget.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Outcome;
use crate::front::source::c::tokens::{Sort, Token, tokens};
use crate::front::source::extent::Extent;
use crate::support::limits;
use crate::support::words::count;

/// A long token counts once more for each stretch of so many bytes.
const TOKEN_BYTES: usize = 16;

pub struct Macro {
    /// A macro that takes no brackets has none.
    pub params: Option<Vec<Rc<str>>>,
    /// Whether its last parameter takes all further arguments.
    pub is_variadic: bool,
    pub body: Vec<Token>,
}

/// What is still to be read.
enum Pending {
    Token(Token),
    /// The body of this macro ends here.
    EndOf(Rc<str>),
}

/// One argument, as it is written and with its macros expanded.
#[derive(Default)]
struct Argument {
    written: Vec<Token>,
    expanded: Option<Vec<Token>>,
}

#[derive(Default)]
pub struct Macros {
    pub defined: FxHashMap<Rc<str>, Rc<Macro>>,
    /// Where each line of the text begins, for `__LINE__`.
    pub line_starts: Vec<usize>,
    switched_off: FxHashSet<Rc<str>>,
    spent: usize,
    /// How many arguments are being expanded inside one another.
    depth: u32,
}

impl Macros {
    /// Takes a token's worth from the budget.
    pub fn charge(&mut self, token: &Token, at: Extent) -> Outcome<()> {
        self.spent += 1 + token.text.len() / TOKEN_BYTES;
        if !self.is_exhausted() {
            return Ok(());
        }
        let limit = limits::MACRO_TOKENS;
        Err(at.error(format!(
            "macro expansion and includes pass the limit of {limit} tokens here"
        )))
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent > limits::MACRO_TOKENS
    }

    pub fn expand(&mut self, input: Vec<Token>) -> Outcome<Vec<Token>> {
        let mut pending: Vec<Pending> = input.into_iter().rev().map(Pending::Token).collect();
        let mut output = Vec::new();
        while let Some(token) = self.next(&mut pending) {
            match self.replacement(&token, &mut pending) {
                Ok(Some(body)) => {
                    self.switched_off.insert(token.text.clone());
                    pending.push(Pending::EndOf(token.text));
                    pending.extend(body.into_iter().rev().map(Pending::Token));
                }
                Ok(None) => output.push(token),
                Err(error) => {
                    self.switched_off.clear();
                    return Err(error);
                }
            }
        }
        Ok(output)
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::EndOf(name) => _ = self.switched_off.remove(&name),
                Pending::Token(mut token) => {
                    token.is_spent |= self.switched_off.contains(&token.text);
                    return Some(token);
                }
            }
        }
    }

    /// What a token is replaced by, if it begins the use of a macro.
    fn replacement(
        &mut self,
        name: &Token,
        pending: &mut Vec<Pending>,
    ) -> Outcome<Option<Vec<Token>>> {
        if name.is("__LINE__") {
            let line = self
                .line_starts
                .partition_point(|&start| start <= name.at.start);
            return Ok(Some(vec![Token::new(
                Sort::Number,
                &line.to_string(),
                name.at,
            )]));
        }
        let Some(known) = self
            .defined
            .get(&name.text)
            .filter(|_| !name.is_spent)
            .cloned()
        else {
            return Ok(None);
        };
        let (mut arguments, mut at) = (Vec::new(), name.at);
        if known.params.is_some() {
            match self.next(pending) {
                Some(bracket) if bracket.is("(") => {
                    (arguments, at) = self.arguments(name, &known, pending)?
                }
                other => {
                    pending.extend(other.map(Pending::Token));
                    return Ok(None);
                }
            }
        }
        let mut body = self.substitute(&known, &mut arguments, at)?;
        if let Some(first) = body.first_mut() {
            first.follows_space = name.follows_space;
        }
        Ok(Some(body))
    }

    /// The arguments up to the closing bracket, and the extent of the whole use.
    fn arguments(
        &mut self,
        name: &Token,
        known: &Macro,
        pending: &mut Vec<Pending>,
    ) -> Outcome<(Vec<Argument>, Extent)> {
        let wanted = known.params.as_ref().map_or(0, Vec::len);
        let mut arguments = Vec::new();
        let mut argument = Argument::default();
        let mut brackets = 0;
        let end = loop {
            let Some(token) = self.next(pending) else {
                return Err(name.at.error(format!(
                    "the arguments of the macro `{}` are never closed",
                    name.text
                )));
            };
            self.charge(&token, name.at)?;
            let takes_the_rest = known.is_variadic && arguments.len() + 1 == wanted;
            match &*token.text {
                ")" if brackets == 0 => break token.at,
                "," if brackets == 0 && !takes_the_rest => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => brackets += 1,
                ")" => brackets -= 1,
                _ => {}
            }
            argument.written.push(token);
        };
        if wanted > 0 || !arguments.is_empty() || !argument.written.is_empty() {
            arguments.push(argument);
        }
        if known.is_variadic && arguments.len() + 1 == wanted {
            arguments.push(Argument::default());
        }
        if arguments.len() != wanted {
            let (takes, given) = (count(wanted, "argument"), arguments.len());
            return Err(name.at.error(format!(
                "the macro `{}` takes {takes}, but is given {given}",
                name.text
            )));
        }
        Ok((arguments, name.at.to(end)))
    }

    /// A macro's body with the arguments in it. Its own tokens take their place from the use, `at`.
    fn substitute(
        &mut self,
        known: &Macro,
        arguments: &mut [Argument],
        at: Extent,
    ) -> Outcome<Vec<Token>> {
        let position = |token: &Token| {
            known
                .params
                .as_ref()?
                .iter()
                .position(|param| *param == token.text)
        };
        let mut output: Vec<Token> = Vec::new();
        let mut body = known.body.iter().peekable();
        // Whether a `##` has come, and whether anything stands at its left.
        let (mut pastes, mut has_left) = (false, false);
        while let Some(token) = body.next() {
            self.charge(token, at)?;
            if token.is("##") {
                pastes = true;
                continue;
            }
            let quoted = body
                .peek()
                .and_then(|next| position(next))
                .filter(|_| token.is("#"));
            let is_pasted = pastes || body.peek().is_some_and(|next| next.is("##"));
            let mut piece = match (quoted, position(token)) {
                (Some(param), _) => {
                    body.next();
                    vec![stringized(&arguments[param].written, at)]
                }
                (_, Some(param)) if is_pasted => arguments[param].written.clone(),
                (_, Some(param)) => self.expanded(&mut arguments[param], at)?,
                _ => vec![Token {
                    at,
                    ..token.clone()
                }],
            };
            if let Some(first) = piece.first_mut() {
                first.follows_space = token.follows_space;
            }
            let is_empty = piece.is_empty();
            if pastes
                && has_left
                && let Some(left) = output.pop()
            {
                // As under gcc, `, ## __VA_ARGS__` drops the comma if there are no arguments.
                match piece.first_mut() {
                    Some(_) if left.is(",") => output.push(left),
                    Some(right) => *right = pasted(&left, right, at)?,
                    None if left.is(",") && token.is("__VA_ARGS__") => {}
                    None => output.push(left),
                }
            }
            (pastes, has_left) = (false, !is_empty || (pastes && has_left));
            if position(token).is_some() || quoted.is_some() || is_pasted {
                for made in &piece {
                    self.charge(made, at)?;
                }
            }
            output.extend(piece);
        }
        Ok(output)
    }

    fn expanded(&mut self, argument: &mut Argument, at: Extent) -> Outcome<Vec<Token>> {
        if argument.expanded.is_none() {
            let limit = limits::NESTING;
            if self.depth >= limit {
                return Err(at.error(format!(
                    "these macros are nested deeper than the limit of {limit} levels"
                )));
            }
            self.depth += 1;
            let expanded = self.expand(argument.written.clone());
            self.depth -= 1;
            argument.expanded = Some(expanded?);
        }
        Ok(argument.expanded.clone().unwrap_or_default())
    }
}

/// `#x`
fn stringized(argument: &[Token], at: Extent) -> Token {
    let mut text = String::new();
    for token in argument {
        if token.follows_space && !text.is_empty() {
            text.push(' ');
        }
        match token.sort {
            Sort::String | Sort::Character => {
                text += &token.text.replace('\\', "\\\\").replace('"', "\\\"")
            }
            _ => text += &token.text,
        }
    }
    Token::new(Sort::String, &format!("\"{text}\""), at)
}

/// `left ## right`
fn pasted(left: &Token, right: &Token, at: Extent) -> Outcome<Token> {
    match &tokens(&format!("{}{}", left.text, right.text))[..] {
        [only] => Ok(Token {
            follows_space: left.follows_space,
            ..Token::new(only.sort, &only.text, at)
        }),
        _ => Err(at.error("`##` joins two tokens here that do not make one")),
    }
}
