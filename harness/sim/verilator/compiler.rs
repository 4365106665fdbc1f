//! Compiles generated code with the shim, and links it with Verilator's runtime.
//!
//! Each result is cached under a hash of the code, the shim, the runtime and the compiler.

use super::halves::Halves;
use super::installation::COMPILER_FLAGS;
use super::model_source::ModelSource;
use crate::error::{Error, Result};
use crate::sim::cache::{Cache, Key, files_in};
use crate::sim::tools;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

const HOW_TO_INSTALL: &str =
    "Verilator's output needs a C++17 compiler: `sudo apt-get install g++`, or name one in CXX";
const SHIM: [(&str, &str); 12] = [
    ("clock.h", include_str!("cpp/clock.h")),
    ("generated.h", include_str!("cpp/generated.h")),
    ("hooks.cpp", include_str!("cpp/hooks.cpp")),
    ("hooks.h", include_str!("cpp/hooks.h")),
    ("prelude.h", include_str!("cpp/prelude.h")),
    ("mark.h", include_str!("cpp/mark.h")),
    ("rest.h", include_str!("cpp/rest.h")),
    ("shim.h", include_str!("cpp/shim.h")),
    ("shortcuts.h", include_str!("cpp/shortcuts.h")),
    ("simulator.h", include_str!("cpp/simulator.h")),
    ("state.h", include_str!("cpp/state.h")),
    ("watch.h", include_str!("cpp/watch.h")),
];
/// These change which headers and programs GCC and Clang use.
const VARIABLES: [&str; 4] = ["CPATH", "CPLUS_INCLUDE_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX"];
/// Nothing in Verilator's runtime is on a hot path.
const RUNTIME_FLAGS: [&str; 4] = ["-O0", "-include", "hooks.h", "-c"];
/// For a model without loops and for one with them. Only loops gain from the second, which takes
/// about twice as long to compile.
const MODEL_FLAGS: [&[&str]; 2] = [&["-O1"], &["-O3"]];

/// The C++ compiler.
pub(super) struct Toolchain {
    /// The program and its first arguments, as in `CXX="ccache g++"`.
    words: Vec<String>,
    version: String,
}

impl Toolchain {
    pub(super) fn find() -> Result<Self> {
        let named = env::var("CXX").ok().filter(|words| !words.trim().is_empty()).unwrap_or("c++".to_owned());
        let words = match Path::new(&named).is_file() {
            true => vec![named],
            false => named.split_whitespace().map(str::to_owned).collect(),
        };
        let version = tools::run(Command::new(&words[0]).args(&words[1..]).arg("--version"), HOW_TO_INSTALL)?;
        Ok(Self { words, version: version.stdout })
    }

    fn command(&self, folder: &Path) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).current_dir(folder).env("TMPDIR", folder);
        command
    }
}

/// A shared library that was compiled with this program's shim. Only this module makes one.
pub(super) struct Library(PathBuf);

impl Library {
    pub(super) fn path(&self) -> &Path {
        &self.0
    }
}

pub(super) enum Outcome<T> {
    /// `model` is for `Compiler::find`, or `None` if the library was not cached.
    Built { loaded: T, model: Option<String> },
    /// Verilator writes code to save a named event or a queue, which its runtime cannot compile.
    StateCannotBeSaved,
}

pub(super) struct Compiler<'a> {
    toolchain: &'a Toolchain,
    cache: &'a Cache,
    /// The folder of Verilator's runtime.
    runtime: &'a Path,
    /// Covers everything except the generated code.
    key: Key,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(toolchain: &'a Toolchain, cache: &'a Cache, runtime: &'a Path) -> Self {
        let settings = format!(
            "{:?} {} {COMPILER_FLAGS:?} {RUNTIME_FLAGS:?} {MODEL_FLAGS:?} {} {:?}",
            toolchain.words,
            toolchain.version,
            env::consts::ARCH,
            VARIABLES.map(env::var_os)
        );
        let key = SHIM.iter().fold(Key::default().with(settings), |key, (_, text)| key.with(text));
        let key = files_in(runtime).iter().fold(key, |key, file| key.with_file(file));
        Self { toolchain, cache, runtime, key }
    }

    pub(super) fn find(&self, model: &str) -> Option<Library> {
        self.cache.find(&self.key.clone().with(model).name("so")).map(Library)
    }

    /// `folder` holds Verilator's output. `announce` is called if the compiler has to run. A cached
    /// library that `load` refuses is built again.
    pub(super) fn build<T>(
        &self,
        folder: &Path,
        source: &ModelSource,
        mut halves: Option<Halves>,
        announce: impl FnOnce(),
        load: impl Fn(&Library) -> Result<T>,
    ) -> Result<Outcome<T>> {
        let headers =
            files_in(folder).into_iter().filter(|file| file.extension().is_some_and(|end| end == "h"));
        let headers = headers.map(|file| fs::read(&file).map_err(|error| Error::io("read", &file, &error)));
        let headers =
            String::from_utf8_lossy(&headers.collect::<Result<Vec<Vec<u8>>>>()?.concat()).into_owned();
        // The shim's object is cached by its text, and depends on the headers too.
        halves
            .iter_mut()
            .for_each(|halves| halves.shim += &format!("// {}\n", Key::default().with(&headers).digest()));
        let text = headers + &source.code;
        let model = Key::default().with(&text).with(source.runtime.join(" "));
        let model = model.with([u8::from(halves.is_some())]).digest();
        let key = self.key.clone().with(&model);

        let _lock = self.cache.lock(&key)?;
        if let Some(loaded) = self.find(&model).and_then(|library| load(&library).ok()) {
            return Ok(Outcome::Built { loaded, model: Some(model) });
        } else if self.cache.find(&key.name("unsavable")).is_some() {
            return Ok(Outcome::StateCannotBeSaved);
        }
        announce();
        let job = Job { compiler: self, folder, timed: source.timed };
        match job.library(source, halves.as_ref()) {
            Ok(library) if self.includes_other_files(&text, folder) => {
                Ok(Outcome::Built { loaded: load(&Library(library))?, model: None })
            }
            Ok(library) => {
                let library = Library(self.cache.keep(&library, &key.name("so"))?);
                Ok(Outcome::Built { loaded: load(&library)?, model: Some(model) })
            }
            Err(Failure::Compiler(messages)) if !source.timed && messages.contains("VerilatedSerialize") => {
                self.cache.write(&key.name("unsavable"), &[], folder)?;
                Ok(Outcome::StateCannotBeSaved)
            }
            Err(Failure::Compiler(messages)) => {
                Err(tools::quoting("the C++ compiler cannot compile Verilator's output", messages.lines()))
            }
            Err(Failure::Other(error)) => Err(error),
        }
    }

    /// A design can embed C++ that includes a header of its own, which the key does not cover.
    fn includes_other_files(&self, code: &str, folder: &Path) -> bool {
        let included = code
            .lines()
            .filter_map(|line| line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("include"));
        included.map(|name| name.trim().trim_matches(['"', '<', '>'])).any(|name| {
            name.contains('/')
                || name.contains('.') && ![folder, self.runtime].iter().any(|home| home.join(name).is_file())
        })
    }
}

enum Failure {
    /// Its messages.
    Compiler(String),
    Other(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// The compilation of one model.
struct Job<'a> {
    compiler: &'a Compiler<'a>,
    /// Holds the generated code.
    folder: &'a Path,
    timed: bool,
}

impl Job<'_> {
    fn library(&self, source: &ModelSource, halves: Option<&Halves>) -> Result<PathBuf, Failure> {
        let code = match halves {
            Some(Halves { design, shim }) => vec![("model.cpp", design.as_str()), ("shim.cpp", shim)],
            None => vec![("model.cpp", source.code.as_str())],
        };
        for (name, text) in SHIM.into_iter().chain(code) {
            let path = self.folder.join(name);
            fs::write(&path, text).map_err(|error| Error::io("write", &path, &error))?;
        }
        let runtime = source.runtime.iter().map(|stem| self.compiler.runtime.join(format!("{stem}.cpp")));
        let objects = thread::scope(|scope| {
            let runtime = runtime.chain([self.folder.join("hooks.cpp")]);
            let mut jobs: Vec<_> =
                runtime.map(|source| scope.spawn(move || self.cached(&source, &RUNTIME_FLAGS))).collect();
            let flags = self.with_prelude(MODEL_FLAGS[usize::from(source.has_loops)])?;
            jobs.extend(halves.map(|_| {
                let flags = flags.clone();
                scope.spawn(move || self.cached(&self.folder.join("shim.cpp"), &flags))
            }));
            let model = self.compile(&self.folder.join("model.cpp"), &flags);
            let others = jobs
                .into_iter()
                .map(|job| job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            [model].into_iter().chain(others).collect::<Result<Vec<PathBuf>, Failure>>()
        })?;
        let (library, mut link) =
            (self.folder.join("model.so"), self.compiler.toolchain.command(self.folder));
        run(link.args(["-shared", "-pthread", "-o"]).arg(&library).args(objects)).map(|()| library)
    }

    /// Precompiles the prelude, and adds the flags that use it.
    fn with_prelude(&self, flags: &[&'static str]) -> Result<Vec<&'static str>, Failure> {
        // Clang would refuse a precompiled header whose sources have moved.
        if self.compiler.toolchain.version.contains("Free Software Foundation") {
            let header =
                self.cached(&self.folder.join("prelude.h"), &[flags, &["-x", "c++-header"]].concat())?;
            // Without the link, the header is simply parsed.
            let _ = std::os::unix::fs::symlink(header, self.folder.join("prelude.h.gch"));
        }
        Ok([flags, &["-include", "prelude.h", "-c"]].concat())
    }

    /// For a file that is the same in many builds.
    fn cached(&self, source: &Path, flags: &[&str]) -> Result<PathBuf, Failure> {
        let Compiler { cache, key, .. } = self.compiler;
        let key = key.clone().with([u8::from(self.timed)]).with_file(source).with(flags.concat());
        let _lock = cache.lock(&key)?;
        match cache.find(&key.name("o")) {
            Some(object) => Ok(object),
            None => Ok(cache.keep(&self.compile(source, flags)?, &key.name("o"))?),
        }
    }

    fn compile(&self, source: &Path, flags: &[&str]) -> Result<PathBuf, Failure> {
        let object = self.folder.join(source.file_name().unwrap_or_default()).with_extension("o");
        let (runtime, mut command) = (self.compiler.runtime, self.compiler.toolchain.command(self.folder));
        command.arg(if self.timed { "-std=c++20" } else { "-std=c++17" }).args(COMPILER_FLAGS);
        command.arg("-I.").arg("-I").arg(runtime).arg("-I").arg(runtime.join("vltstd"));
        run(command.args(flags).arg(source).arg("-o").arg(&object)).map(|()| object)
    }
}

fn run(command: &mut Command) -> Result<(), Failure> {
    let output = tools::run(command, HOW_TO_INSTALL)?;
    if output.succeeded { Ok(()) } else { Err(Failure::Compiler(output.stderr)) }
}
