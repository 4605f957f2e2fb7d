//! The declarations of the C subset: variables, arrays and functions.

use super::Reader;
use super::words::{name, past_word};
use crate::front::source::ast::{Declarator, Definition, Form, Initializer};
use crate::front::text::expr::Grammar;
use crate::front::text::lex::{
    Parsed, expect, expected, identifier, is_next, listed, need, past, refuse, skip, taken,
};

/// The type that a declaration begins with.
#[derive(Clone, Copy)]
struct Specifier {
    constant: bool,
    /// It is `void` otherwise.
    is_int: bool,
}

/// specifier = "const"? ("int" | "void")
fn specifier(input: &str) -> Parsed<'_, Specifier> {
    let after_const = past_word("const", input);
    let start = after_const.unwrap_or(input);
    let (rest, word) = expect("a type", identifier, start)?;
    if word != "int" && word != "void" {
        // A type such as `float` has a refusal of its own.
        name(start)?;
        return expected("`int`", start);
    }
    let specifier = Specifier {
        constant: after_const.is_some(),
        is_int: word == "int",
    };
    Ok((rest, specifier))
}

impl<'a> Reader<'a> {
    /// declaration = specifier (function | declarator ("," declarator)* ";")
    pub(super) fn declaration(&self, input: &'a str) -> Parsed<'a, Form<'a>> {
        let (rest, specifier) = specifier(input)?;
        if identifier(rest).is_ok_and(|(after, _)| is_next("(", after)) {
            return self.function(rest, specifier);
        }
        if !specifier.is_int {
            return refuse(input, "only a function can be `void`");
        }
        let (after, declarators) = listed(rest, ";", |input| self.declarator(input, specifier))?;
        if declarators.is_empty() {
            return expected("a name", rest);
        }
        Ok((after, Form::Declare(declarators)))
    }

    /// function = name "(" ("void" | parameters) ")" (block | ";")
    fn function(&self, input: &'a str, specifier: Specifier) -> Parsed<'a, Form<'a>> {
        let (rest, name) = identifier(input)?;
        let mut rest = need("(", rest)?;
        if let Some(after) = past_word("void", rest)
            && is_next(")", after)
        {
            rest = after;
        }
        let (rest, params) = listed(rest, ")", |input| self.parameter(input))?;
        let (rest, body) = match past("{", rest) {
            Some(rest) => {
                let (rest, body) = self.block(rest)?;
                (rest, Some(body))
            }
            None => (need(";", rest)?, None),
        };
        let definition = Definition {
            name,
            returns_value: specifier.is_int,
            params,
            body,
        };
        Ok((rest, Form::Define(definition)))
    }

    /// parameter = specifier "*"? (declarator | suffixes), where `int *a` is `int a[]`
    fn parameter(&self, input: &'a str) -> Parsed<'a, Declarator<'a>> {
        let (rest, specifier) = specifier(input)?;
        let is_pointer = is_next("*", rest);
        let rest = skip("*", rest);
        let (rest, mut declarator) = if identifier(rest).is_ok() || is_next("*", rest) {
            self.declarator(rest, specifier)?
        } else {
            self.suffixes(rest, &rest[..0], rest, specifier)?
        };
        if is_pointer {
            declarator.dimensions.push(None);
        }
        Ok((rest, declarator))
    }

    /// declarator = name suffixes
    fn declarator(&self, input: &'a str, specifier: Specifier) -> Parsed<'a, Declarator<'a>> {
        if is_next("*", input) {
            let why = "pointers are outside the C subset that rastep reads: use an array";
            return refuse(input, why);
        }
        let (rest, name) = expect("a name", name, input)?;
        self.suffixes(input, name, rest, specifier)
    }

    /// suffixes = ("[" length? "]")* ("=" initializer)?
    ///
    /// Completes the declarator that begins at `start` with `name`, from `rest` on.
    fn suffixes(
        &self,
        start: &'a str,
        name: &'a str,
        mut rest: &'a str,
        specifier: Specifier,
    ) -> Parsed<'a, Declarator<'a>> {
        let mut dimensions = Vec::new();
        while let Some(after) = past("[", rest) {
            let (after, length) = self.optional(after, "]")?;
            dimensions.push(length);
            rest = after;
        }
        let mut init = None;
        if let Some(after) = past("=", rest) {
            let (after, initializer) = self.initializer(after)?;
            init = Some(initializer);
            rest = after;
        }
        let declarator = Declarator {
            name,
            dimensions,
            init,
            constant: specifier.constant,
            text: taken(start, rest),
        };
        Ok((rest, declarator))
    }

    /// initializer = assignment | "{" initializer ("," initializer)* "}"
    fn initializer(&self, input: &'a str) -> Parsed<'a, Initializer<'a>> {
        if let Some(rest) = past("{", input) {
            let list = |rest| listed(rest, "}", |input| self.initializer(input));
            let (rest, list) = self.grammar.nested(rest, list)?;
            return Ok((rest, Initializer::List(list)));
        }
        let (rest, value) = self.grammar.operand(input, Grammar::assignment)?;
        Ok((rest, Initializer::Value(value)))
    }
}
