//! Cool, as far as courses use it to teach object layout and dispatch, and with several parents.

mod ast;
mod dispatch;
mod functions;
mod grammar;
mod layout;
mod lower;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::resolve::Resolver;
use crate::front::options::Options;
use crate::front::syntax::{Evidence, Sample, Syntax};
use crate::front::text::lex::{identifier, is_blank, is_next, past_keyword};
use crate::front::text::margins::{Comment, Margins, Quotes};
use crate::front::unit::Unit;
use crate::ir::{ClassId, Program};
use crate::support::error::{Error, Result};
use crate::support::named::Spelling;
use lower::Lowering;

pub const COOL: Syntax = Syntax {
    spelling: Spelling::new("cool", "The Cool subset: classes and dispatch"),
    description: "Cool",
    example: "class A { a : Int; f() : Int { a + 1 }; };",
    extensions: &["cl", "cool"],
    evidence,
    margins: Margins {
        comments: &[Comment::Anywhere("--")],
        quotes: Quotes::AsInCool,
        is_code: begins_class,
        is_whole: None,
        semicolon_means_code: true,
    },
    read,
};

/// The refusal of something that is left out.
fn outside(what: &str) -> String {
    format!("{what} is outside the Cool subset that rastep reads")
}

fn begins_class(line: &str) -> bool {
    let Some(Ok((rest, _))) = past_keyword(&["class"], line).map(identifier) else {
        return false;
    };
    is_blank(rest) || is_next("{", rest) || past_keyword(&["inherits", "inherit"], rest).is_some()
}

/// Java and C++ have classes too, but neither `inherits` nor the type after a colon.
fn evidence(sample: &Sample) -> Evidence {
    let has_type = |line: &str| {
        line.split(':')
            .skip(1)
            .any(|after| after.trim_start().starts_with(char::is_uppercase))
    };
    let is_java = |line: &str| line.starts_with("public ") || line.starts_with("private ");
    let is_cool = |line: &str| has_type(line) || line.contains(" inherits ");
    Evidence::strong_if(sample.any(begins_class) && sample.any(is_cool) && !sample.any(is_java))
}

fn read(text: &str, options: &Options) -> Result<Program> {
    let written = grammar::program(text)?;
    if written.is_empty() {
        return Err(Error::program("the file has no classes"));
    }
    let mut resolver = Resolver::new(text, Unit::new(options, ":="));
    let hierarchy = layout::lay_out(text, &written, &mut resolver.out)?;
    let mut lowering = Lowering {
        text,
        resolver,
        hierarchy: &hierarchy,
        functions: FxHashMap::default(),
        class: ClassId::default(),
        variables: FxHashMap::default(),
        has_unboxed_object: false,
        inspections: Vec::new(),
    };
    lowering.all_functions();
    lowering.resolver.define_library();
    let program = lowering.resolver.out.finish()?;
    Ok(Program {
        classes: Some(Arc::new(hierarchy.classes)),
        ..program
    })
}
