//! A problem file, read and checked.

use std::io::Read;
use std::path::Path;

use crate::error::Fault;
use crate::file::{Document, decode_text, plain_text, repaired_toml};
use crate::{ProblemError, Settings, System, limits, lower};

/// Room for the deepest nesting that the limits allow, even without optimisation.
const STACK_BYTES: usize = 64 << 20;

/// A family of polynomial systems, as a problem file describes it.
#[derive(Clone, Debug)]
pub struct Problem {
    name: String,
    about: String,
    source: String,
    roots: Option<usize>,
    declares_scales: bool,
    settings: Settings,
    system: System,
}

impl Problem {
    /// Reads a problem file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ProblemError> {
        let path = path.as_ref();
        let file = path.display().to_string();
        let unreadable =
            |cause: String| Fault::new(format!("cannot read {file}: {cause}")).in_file(&file, "");
        // UTF-16 takes twice the room, and what is cut off here is too long in any encoding.
        let most = 2 * limits::FILE_SIZE.most + 4;
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|opened| opened.take(most as u64).read_to_end(&mut bytes))
            .map_err(|error| unreadable(error.to_string()))?;
        if bytes.len() == most {
            return Err(too_long(&file));
        }
        let source = decode_text(&bytes).map_err(unreadable)?;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::read(&stem, &file, &source)
    }

    /// Reads a problem from text. It is called `name` unless the text names it.
    pub fn parse(name: &str, source: &str) -> Result<Self, ProblemError> {
        Self::read(name, name, source)
    }

    /// Works on a thread of its own, so that the caller's stack may be small.
    fn read(name: &str, file: &str, source: &str) -> Result<Self, ProblemError> {
        let source = plain_text(source);
        if source.len() > limits::FILE_SIZE.most {
            return Err(too_long(file));
        }
        let work = || {
            let quoted = repaired_toml(&source);
            let located = |fault: Fault| fault.in_file(file, &quoted);
            let document = Document::read(&quoted).map_err(located)?;
            let mut system = lower::system(&document).map_err(located)?;
            system.balance_sample();
            system.balance_null_spaces();
            Ok(Self {
                system,
                name: document.name.unwrap_or_else(|| name.to_owned()),
                about: document.about,
                source: source.clone(),
                roots: document.roots,
                declares_scales: document.up_to_scale.is_some(),
                settings: document.settings,
            })
        };
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
            match builder.spawn_scoped(scope, work) {
                Ok(thread) => thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => work(),
            }
        })
    }

    /// The name, as written. It is any text, so not yet fit for a path or an identifier.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The description, which may be empty.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// The file's text, decoded, with plain line ends.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The root count that the file declares.
    pub fn declared_roots(&self) -> Option<usize> {
        self.roots
    }

    /// Whether the file has the key `up_to_scale`. A ground truth that it does not list must then
    /// match exactly.
    pub fn declares_scales(&self) -> bool {
        self.declares_scales
    }

    /// The `[settings]` table.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The equations and everything else that the file means.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The same problem, posed as an equivalent system.
    #[doc(hidden)]
    #[must_use]
    pub fn posed_as(&self, system: System) -> Self {
        Self {
            name: self.name.clone(),
            about: self.about.clone(),
            source: self.source.clone(),
            roots: None,
            declares_scales: self.declares_scales,
            settings: self.settings.clone(),
            system,
        }
    }
}

fn too_long(file: &str) -> ProblemError {
    limits::FILE_SIZE
        .passed(Default::default())
        .in_file(file, "")
}
