//! Where a program comes from: a file, standard input, or a built-in sample.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{SAMPLES, Sample};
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
    pub fn open(path: &Path) -> Result<Self> {
        let argument = printable(&path.to_string_lossy()).replace('\n', " ");
        if let Some(name) = argument.strip_prefix("sample:").filter(|_| !path.exists()) {
            let unknown = || {
                Diagnostic::new(format!(
                    "there is no sample `{name}`; `rastep samples` lists them"
                ))
                .suggest(name, SAMPLES.iter().map(Sample::name))
            };
            return SAMPLES
                .iter()
                .find(|sample| sample.name() == name || sample.file == name)
                .map(Sample::source)
                .ok_or_else(|| unknown().into());
        }
        let mut bytes = Vec::new();
        let mut read = |reader: &mut dyn Read| {
            reader
                .take(limits::FILE_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        };
        let outcome = match argument.as_str() {
            "-" => read(&mut std::io::stdin()),
            _ if path.is_dir() => {
                return Err(Error::program(format!(
                    "`{argument}` is a folder, not a file"
                )));
            }
            _ => std::fs::File::open(path).and_then(|mut file| read(&mut file)),
        };
        outcome.map_err(|error| match error.kind() {
            std::io::ErrorKind::NotFound => {
                Error::program(format!("`{argument}` does not exist: no such file"))
            }
            _ => Error::program(format!("cannot read `{argument}`: {error}")),
        })?;
        let name = if argument == "-" {
            "<stdin>".into()
        } else {
            argument.clone()
        };
        Ok(Self {
            path: (argument != "-" && path.is_file()).then(|| path.to_owned()),
            argument,
            name,
            bytes: bytes.into(),
        })
    }

    /// The name without its folders.
    pub fn title(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or(&self.name)
    }

    pub fn read(&self, options: &crate::front::Options) -> crate::front::Input {
        crate::front::read(
            &self.bytes,
            &self
                .title()
                .rsplit_once('.')
                .map_or(String::new(), |parts| parts.1.to_lowercase()),
            options,
        )
    }
}
