//! What can go wrong, as data. Only the command line and the screen turn it into text.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// A range of bytes in the decoded input.
pub type Span = Range<usize>;
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Errors past this many are counted and not shown.
const SHOWN: usize = 50;

/// One fault: where it is, its cause, and how to mend it.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub span: Option<Span>,
    pub message: String,
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            span: None,
            message: message.into(),
            help: None,
        }
    }

    pub fn at(span: Span, message: impl Into<String>) -> Self {
        Self {
            span: Some(span),
            ..Self::new(message)
        }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    /// Suggests the known name that is nearest to a misspelled one.
    pub fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let distance =
            |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
        let short = |other: &&str| name.len() + other.len() <= 200;
        match known
            .into_iter()
            .take(1000)
            .filter(short)
            .min_by_key(|other| (distance(other), other.len().abs_diff(name.len()), *other))
        {
            Some(nearest) => self.help(format!("the nearest known one is `{nearest}`")),
            None => self,
        }
    }

    fn render(&self, path: &str, text: &str) -> String {
        let mut group =
            annotate_snippets::Group::with_title(Level::ERROR.primary_title(self.message.as_str()));
        if let Some(span) = self
            .span
            .clone()
            .filter(|span| text.get(span.clone()).is_some())
        {
            let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
            let end = text[span.start..]
                .find('\n')
                .map_or(text.len(), |at| span.start + at);
            let mark = AnnotationKind::Primary.span(span.start - start..span.end.min(end) - start);
            let line = text[..start].matches('\n').count() + 1;
            group = group.element(
                Snippet::source(&text[start..end])
                    .line_start(line)
                    .path(path)
                    .annotation(mark),
            );
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help.as_str()));
        }
        Renderer::plain().term_width(100).render(&[group])
    }
}

/// Whose fault it is, which decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blame {
    Program,
    Usage,
    Cancelled,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub blame: Blame,
    pub diagnostics: Vec<Diagnostic>,
    rendered: Option<String>,
}

impl Error {
    pub fn program(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    pub fn usage(message: impl Into<String>) -> Self {
        Self::misuse(Diagnostic::new(message))
    }

    pub fn misuse(diagnostic: Diagnostic) -> Self {
        Self {
            blame: Blame::Usage,
            diagnostics: vec![diagnostic],
            rendered: None,
        }
    }

    pub fn cancelled() -> Self {
        Self {
            blame: Blame::Cancelled,
            diagnostics: vec![Diagnostic::new("cancelled")],
            rendered: None,
        }
    }

    /// Fails with all of `diagnostics`, in the order of the text, if there are any.
    pub fn check(mut diagnostics: Vec<Diagnostic>) -> Result<()> {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.as_ref().map(|span| span.start));
        diagnostics.dedup();
        if diagnostics.is_empty() {
            Ok(())
        } else {
            Err(Self {
                blame: Blame::Program,
                diagnostics,
                rendered: None,
            })
        }
    }

    /// The same error with its source lines drawn in, for a reader who does not have the text.
    pub fn with_source(self, path: &str, text: &str) -> Self {
        Self {
            rendered: Some(self.render(path, text)),
            ..self
        }
    }

    /// Where in the text the first cause is.
    pub fn start(&self) -> Option<usize> {
        Some(self.diagnostics.first()?.span.as_ref()?.start)
    }

    /// The first cause, without the source line.
    pub fn summary(&self) -> &str {
        self.diagnostics
            .first()
            .map_or("", |diagnostic| &diagnostic.message)
    }

    /// Every cause, each under its line of `text` with a caret.
    pub fn render(&self, path: &str, text: &str) -> String {
        if let Some(rendered) = &self.rendered {
            return rendered.clone();
        }
        let mut parts: Vec<String> = self
            .diagnostics
            .iter()
            .take(SHOWN)
            .map(|each| each.render(path, text))
            .collect();
        if self.diagnostics.len() > SHOWN {
            parts.push(format!(
                "and {} more errors",
                self.diagnostics.len() - SHOWN
            ));
        }
        parts.join("\n\n")
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self {
            blame: Blame::Program,
            diagnostics: vec![diagnostic],
            rendered: None,
        }
    }
}
