//! The declarations of C: types, declarators and initializers.

use super::{Parsed, Parser};
use crate::front::source::ast::{
    Base, Class, Declaration, Declarator, Definition, Derived, Designator, Form, Initializer,
    Integer, Item, Qualifiers, Specifiers, TypeName,
};
use crate::front::source::c::tokens::Token;
use crate::front::source::c::words::{
    BIT_FIELDS, FLOATS, LONG_LONG, TYPE_WORDS, VARIADIC, outside,
};
use crate::support::limits;

impl Parser {
    /// declaration = specifiers (declarator block | (declarator ("=" initializer)? ","?)* ";")
    pub(super) fn declaration(&mut self) -> Parsed<Form> {
        let specifiers = self.specifiers()?;
        let mut declarators = Vec::new();
        let is_tagged = matches!(specifiers.base, Base::Record { .. } | Base::Enum { .. });
        while !self.is_next(";") || (declarators.is_empty() && !is_tagged) {
            let mut declarator = self.declarator()?;
            let Some(name) = declarator.name.clone() else {
                return self.expected("a name");
            };
            self.declare(&name, specifiers.class == Class::Typedef);
            if declarator.is_function() && declarators.is_empty() && self.take("{") {
                if matches!(declarator.derived.last(), Some(Derived::Variadic)) {
                    return self.variadic_body(&declarator);
                }
                let body = self.body(declarator.parameters())?;
                let header = TypeName {
                    specifiers,
                    declarator,
                };
                return Ok(Form::Define(Box::new(Definition { name, header, body })));
            }
            if self.take("=") {
                declarator.init = Some(self.initializer()?);
                declarator.at = self.since(declarator.at);
            }
            declarators.push(declarator);
            if !self.take(",") {
                break;
            }
        }
        self.need(";")?;
        Ok(Form::Declare(Declaration {
            specifiers,
            declarators,
        }))
    }

    /// Refuses the function, and leaves its prototype so that its calls bring no further errors.
    fn variadic_body(&mut self, declarator: &Declarator) -> Parsed<Form> {
        self.refuse(declarator.at, VARIADIC);
        self.body(&[])?;
        let declarators = declarator.name.clone().map(|name| Declarator {
            derived: vec![Derived::Variadic],
            ..Declarator::plain(name)
        });
        Ok(Form::Declare(Declaration {
            specifiers: Specifiers::int(),
            declarators: Vec::from_iter(declarators),
        }))
    }

    /// specifiers = (class | qualifier | type-word | record | enum | type-name)+
    fn specifiers(&mut self) -> Parsed<Specifiers> {
        let mut found = Specifiers::int();
        let start = self.position;
        let mut words: Vec<Token> = Vec::new();
        let mut named = None;
        loop {
            let token = self.peek().clone();
            let is_open = named.is_none() && words.is_empty();
            match &*token.text {
                "const" => found.qualifiers.constant = true,
                "volatile" => found.qualifiers.volatile = true,
                "static" | "extern" | "typedef" if found.class != Class::Automatic => {
                    return Err(token
                        .at
                        .error("a declaration has one storage class at most"));
                }
                "static" => found.class = Class::Static,
                "extern" => found.class = Class::Extern,
                "typedef" => found.class = Class::Typedef,
                "register" | "auto" | "inline" | "_Noreturn" => {}
                "struct" | "union" if is_open => {
                    named = Some(self.nested(Self::record)?);
                    continue;
                }
                "enum" if is_open => {
                    named = Some(self.nested(Self::enumeration)?);
                    continue;
                }
                word if TYPE_WORDS.contains(&word) && named.is_some() => {
                    return Err(token
                        .at
                        .error("a second type begins here")
                        .help("is a `;` missing before it?"));
                }
                word if TYPE_WORDS.contains(&word) => words.push(token),
                _ if is_open && self.is_type_name(&token) => {
                    named = Some(Base::Named(self.name()?));
                    continue;
                }
                _ if is_open
                    && Self::is_name(&token)
                    && (Self::is_name(self.ahead(1)) || self.ahead(1).is("*")) =>
                {
                    let error = token.at.error(format!("`{}` is not a type", token.text));
                    return Err(match self.word_before_tag(&token) {
                        Some(word) => error.help(format!("write `{word} {}`", token.text)),
                        None => error,
                    });
                }
                _ if self.position == start && !token.is("main") => return self.expected("a type"),
                _ => break,
            }
            self.advance();
        }
        found.base = match named {
            Some(base) => base,
            None => self.basic_type(&words)?,
        };
        Ok(found)
    }

    /// The type that words such as `unsigned short` make. None at all is `int`.
    fn basic_type(&mut self, words: &[Token]) -> Parsed<Base> {
        let Some(at) = words.iter().map(|word| word.at).reduce(|a, b| a.to(b)) else {
            return Ok(Base::Integer(Integer::Int));
        };
        let mut sorted: Vec<&str> = words.iter().map(|word| &*word.text).collect();
        sorted.sort_unstable();
        let sign = sorted.pop_if(|word| word.ends_with("signed"));
        let by_sign = |signed: Integer, unsigned: Integer| {
            if sign == Some("unsigned") {
                unsigned
            } else {
                signed
            }
        };
        Ok(Base::Integer(match sorted[..] {
            ["void"] if sign.is_none() => return Ok(Base::Void),
            ["_Bool"] if sign.is_none() => Integer::Bool,
            ["char"] => by_sign(Integer::Char, Integer::UnsignedChar),
            ["short"] | ["int", "short"] => by_sign(Integer::Short, Integer::UnsignedShort),
            [] | ["int"] | ["long"] | ["int", "long"] => by_sign(Integer::Int, Integer::Unsigned),
            ["long", "long"] | ["int", "long", "long"] => {
                self.refuse(at, LONG_LONG);
                Integer::Int
            }
            _ if sorted.contains(&"float") || sorted.contains(&"double") => {
                self.refuse(at, FLOATS);
                Integer::Int
            }
            _ => return Err(at.error("these words make no type")),
        }))
    }

    /// record = ("struct" | "union") name? ("{" member* "}")?
    fn record(&mut self) -> Parsed<Base> {
        let is_union = self.advance().is("union");
        let tag = self.optional_name();
        let mut members = None;
        if self.take("{") {
            let members = members.insert(Vec::new());
            while !self.take("}") {
                if !self.take(";") {
                    members.push(self.member()?);
                }
            }
        } else if tag.is_none() {
            return self.expected("a name or `{`");
        }
        Ok(Base::Record {
            is_union,
            tag,
            members,
        })
    }

    /// member = specifiers (declarator ","?)* ";"
    fn member(&mut self) -> Parsed<Declaration> {
        let specifiers = self.specifiers()?;
        let mut declarators = self.listed(";", |this| {
            let declarator = this.declarator()?;
            if this.take(":") {
                let width = this.assignment()?;
                this.refuse(declarator.at.to(width.at), BIT_FIELDS);
            } else if declarator.name.is_none() {
                return this.expected("a name");
            }
            Ok(declarator)
        })?;
        declarators.retain(|declarator| declarator.name.is_some());
        Ok(Declaration {
            specifiers,
            declarators,
        })
    }

    /// enum = "enum" name? ("{" (name ("=" constant)? ","?)* "}")?
    fn enumeration(&mut self) -> Parsed<Base> {
        self.advance();
        let tag = self.optional_name();
        let mut constants = None;
        if self.take("{") {
            constants = Some(self.listed("}", |this| {
                let name = this.name()?;
                let value = if this.take("=") {
                    Some(this.assignment()?)
                } else {
                    None
                };
                this.declare(&name, false);
                Ok((name, value))
            })?);
        } else if tag.is_none() {
            return self.expected("a name or `{`");
        }
        Ok(Base::Enum { tag, constants })
    }

    /// type = specifiers declarator
    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        let specifiers = self.specifiers()?;
        let declarator = self.declarator()?;
        Ok(TypeName {
            specifiers,
            declarator,
        })
    }

    /// declarator = ("*" qualifiers)* (name | "(" declarator ")")? suffix*
    ///
    /// It is read from the inside out: the suffixes bind more tightly than the stars.
    fn declarator(&mut self) -> Parsed<Declarator> {
        let (start, first) = (self.peek().at, self.position);
        let mut derived = Vec::new();
        while self.take("*") {
            derived.push(Derived::Pointer(self.qualifiers()));
        }
        let next = self.ahead(1);
        let (name, inner) = if self.is_next("(") && !next.is(")") && !self.begins_type(next) {
            self.advance();
            let inner = self.nested(Self::declarator)?;
            self.need(")")?;
            (inner.name, inner.derived)
        } else {
            (self.optional_name(), Vec::new())
        };
        let stars = derived.len();
        while let Some(suffix) = self.nested(Self::suffix)? {
            derived.push(suffix);
        }
        derived[stars..].reverse();
        derived.extend(inner);
        let limit = limits::NESTING;
        if derived.len() > limit as usize {
            return Err(start.error(format!(
                "this type is nested deeper than the limit of {limit} levels"
            )));
        }
        let at = if self.position > first {
            self.since(start)
        } else {
            start
        };
        Ok(Declarator {
            name,
            derived,
            init: None,
            at,
        })
    }

    /// `struct`, `union` or `enum`, if the text has one of them before such a name.
    fn word_before_tag(&self, name: &Token) -> Option<&str> {
        let is_tagged = |pair: &&[Token]| {
            ["struct", "union", "enum"].contains(&&*pair[0].text) && pair[1].text == name.text
        };
        Some(&self.tokens.windows(2).find(is_tagged)?[0].text)
    }

    fn qualifiers(&mut self) -> Qualifiers {
        let mut qualifiers = Qualifiers::default();
        loop {
            if self.take("const") {
                qualifiers.constant = true;
            } else if self.take("volatile") {
                qualifiers.volatile = true;
            } else if !self.take("restrict") {
                return qualifiers;
            }
        }
    }

    /// suffix = "[" length? "]" | "(" parameters ")"
    fn suffix(&mut self) -> Parsed<Option<Derived>> {
        if self.take("(") {
            return self.scoped(Self::parameters).map(Some);
        }
        if !self.take("[") {
            return Ok(None);
        }
        // A parameter may have these, and they change nothing.
        while ["static", "const", "volatile", "restrict"]
            .iter()
            .any(|word| self.take(word))
        {}
        if self.ahead(1).is("]") {
            self.take("*");
        }
        let length = if self.is_next("]") {
            None
        } else {
            Some(self.expression()?)
        };
        self.need("]")?;
        Ok(Some(Derived::Array(length)))
    }

    /// parameters = "void" | (type ","?)* "..."?
    fn parameters(&mut self) -> Parsed<Derived> {
        if self.take(")") {
            return Ok(Derived::Function(None));
        }
        if self.is_next("void") && self.ahead(1).is(")") {
            self.advance();
        }
        if !self.begins_type(self.peek())
            && Self::is_name(self.peek())
            && (self.ahead(1).is(",") || self.ahead(1).is(")"))
        {
            return Err(self
                .peek()
                .at
                .error(outside("parameters without types are")));
        }
        let params = self.listed(")", |this| {
            if this.take("...") {
                return Ok(None);
            }
            let param = this.type_name()?;
            if let Some(name) = &param.declarator.name {
                this.declare(name, false);
            }
            Ok(Some(param))
        })?;
        let fixed: Option<Vec<TypeName>> = params.into_iter().collect();
        Ok(fixed.map_or(Derived::Variadic, |fixed| Derived::Function(Some(fixed))))
    }

    /// initializer = assignment | "{" (item ","?)* "}"
    pub(super) fn initializer(&mut self) -> Parsed<Initializer> {
        let start = self.peek().at;
        if !self.take("{") {
            return self.assignment().map(Initializer::Value);
        }
        let items = self.nested(|this| this.listed("}", Self::item))?;
        Ok(Initializer::List(items, self.since(start)))
    }

    /// item = (("." name | "[" constant "]")+ "=")? initializer
    fn item(&mut self) -> Parsed<Item> {
        let mut designators = Vec::new();
        loop {
            if self.take(".") {
                designators.push(Designator::Member(self.name()?));
            } else if self.take("[") {
                designators.push(Designator::Element(self.assignment()?));
                self.need("]")?;
            } else {
                break;
            }
        }
        if !designators.is_empty() {
            self.need("=")?;
        }
        let init = self.initializer()?;
        Ok(Item { designators, init })
    }
}
