//! Where a program comes from: a file, standard input, or a built-in sample.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::alternatives::weigh;
use super::{SAMPLES, Sample};
use crate::alloc::Allocator;
use crate::exec::overflow;
use crate::front::options::{Guess, Headers};
use crate::front::{self, Input, Options};
use crate::pipeline::Settings;
use crate::support::error::{Diagnostic, Error, Result};
use crate::support::limits;
use crate::support::words::printable;

#[derive(Clone)]
pub struct Source {
    /// How the command line names it, and how messages do. Neither has control characters.
    pub argument: String,
    pub name: String,
    /// The file, if it is a regular one that can be read again.
    pub path: Option<PathBuf>,
    pub bytes: Arc<[u8]>,
}

impl Source {
    /// Opens a file, `-` or `sample:NAME`.
    pub fn open(path: &Path) -> Result<Self> {
        let argument = printable(&path.to_string_lossy()).replace('\n', " ");
        if let Some(name) = argument.strip_prefix("sample:")
            && !path.exists()
        {
            return Self::sample(name);
        }
        let is_stdin = argument == "-";
        let bytes = if is_stdin {
            read_all(io::stdin())
        } else if path.is_dir() {
            return Err(Error::program(format!(
                "`{argument}` is a folder, not a file"
            )));
        } else {
            File::open(path).and_then(read_all)
        };
        let bytes = bytes.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                Error::program(format!("`{argument}` does not exist: no such file"))
            }
            _ => Error::program(format!("cannot read `{argument}`: {error}")),
        })?;
        Ok(Self {
            path: (!is_stdin && path.is_file()).then(|| path.to_owned()),
            name: if is_stdin {
                "<stdin>".into()
            } else {
                argument.clone()
            },
            argument,
            bytes: bytes.into(),
        })
    }

    /// Text that was pasted into the stepper.
    pub fn pasted(text: &str) -> Self {
        Self {
            argument: "-".into(),
            name: "pasted".into(),
            path: None,
            bytes: text.as_bytes().into(),
        }
    }

    fn sample(name: &str) -> Result<Self> {
        let Some(sample) = Sample::find(name) else {
            let unknown = format!("there is no sample `{name}`; `rastep samples` lists them");
            let known = SAMPLES.iter().map(Sample::name);
            return Err(Diagnostic::new(unknown).suggest(name, known).into());
        };
        Ok(sample.source())
    }

    /// The name without its folders.
    pub fn title(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or(&self.name)
    }

    /// Reads the bytes as a program that is to be allocated with `settings`, and says in its notes
    /// by how much each assumption changes the answer. The simple generator has the book's own
    /// guess at what is live.
    pub fn read_for(&self, options: &Options, settings: &Settings) -> Input {
        let mut options = options.clone();
        if settings.allocator == Allocator::SIMPLE {
            options.guess = Guess::All;
        }
        let mut input = self.read(&options);
        if let Ok(program) = &mut input.program {
            weigh(program, self, &options, settings);
        }
        input
    }

    /// Reads the bytes as a program.
    pub fn read(&self, options: &Options) -> Input {
        let extension = self.title().rsplit_once('.').map_or("", |(_, after)| after);
        let options = Options {
            headers: self.path.as_deref().and_then(Path::parent).map(headers_in),
            file_name: self.path.as_ref().map(|_| self.name.clone()),
            ..options.clone()
        };
        let mut input = front::read(&self.bytes, &extension.to_lowercase(), &options);
        if let Ok(program) = &mut input.program {
            program.overflow = overflow::warning(program, overflow::GLANCE);
        }
        input
    }
}

/// The headers of a program in `folder`.
fn headers_in(folder: &Path) -> Headers {
    let folder = folder.to_owned();
    Headers(Arc::new(move |name| {
        let path = folder.join(name);
        if Path::new(name).has_root() {
            return Err("a header is named by its path from the program's folder".into());
        }
        if !path.is_file() {
            return Err("there is no such file beside the program".into());
        }
        File::open(path)
            .and_then(read_all)
            .map_err(|error| error.to_string())
    }))
}

/// Stops one byte past the limit, which is enough for the front end to refuse the file.
fn read_all(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .take(limits::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
