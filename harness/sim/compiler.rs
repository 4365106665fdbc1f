//! Compiles a model with the shim, and links it with Verilator's runtime, which is compiled once.

use super::cache::{Cache, Key};
use super::tools;
use super::unity::Model;
use super::verilator::COMPILER_FLAGS;
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, thread};

const HOW_TO_INSTALL: &str =
    "Verilator's output needs a C++17 compiler: `sudo apt-get install g++`, or name one in CXX";
const SHIM: [(&str, &str); 8] = [
    ("clock.h", include_str!("cpp/clock.h")),
    ("edge.h", include_str!("cpp/edge.h")),
    ("hooks.cpp", include_str!("cpp/hooks.cpp")),
    ("hooks.h", include_str!("cpp/hooks.h")),
    ("prelude.h", include_str!("cpp/prelude.h")),
    ("shim.h", include_str!("cpp/shim.h")),
    ("simulator.h", include_str!("cpp/simulator.h")),
    ("state.h", include_str!("cpp/state.h")),
];
/// Between them, these tell one release of Verilator from another, even if it prints no version.
pub(super) const VERSION_FILES: [&str; 3] = ["verilated_config.h", "verilated.h", "verilated.cpp"];

pub(super) struct Compiler<'a> {
    pub(super) cache: &'a Cache,
    /// Verilator's.
    pub(super) include: &'a Path,
    /// Where the generated code is.
    pub(super) folder: &'a Path,
    pub(super) timed: bool,
}

/// The program and its first arguments, as in `CXX="ccache g++"`.
fn command_words() -> Vec<String> {
    let named = env::var("CXX").ok().filter(|words| !words.trim().is_empty()).unwrap_or("c++".to_owned());
    if Path::new(&named).is_file() {
        vec![named]
    } else {
        named.split_whitespace().map(str::to_owned).collect()
    }
}

/// Covers all that a compilation adds to its source.
pub(super) fn key() -> Key {
    let settings = [command_words().join(" "), COMPILER_FLAGS.join(" "), env::consts::ARCH.to_owned()];
    SHIM.iter()
        .map(|(_, text)| *text)
        .chain(settings.iter().map(String::as_str))
        .fold(Key::default(), Key::with)
}

/// Nothing in Verilator's runtime is on a hot path.
const RUNTIME_FLAGS: [&str; 4] = ["-O0", "-include", "hooks.h", "-c"];
/// Verilator's output runs no faster at `-O2`, and takes over half as long again to compile.
const MODEL_OPTIMISATION: &str = "-O1";

impl Compiler<'_> {
    /// Returns the shared library.
    pub(super) fn library(&self, model: &Model) -> Result<PathBuf> {
        for (name, text) in SHIM.into_iter().chain([("model.cpp", model.source.as_str())]) {
            let path = self.folder.join(name);
            fs::write(&path, text).map_err(|error| Error::io("write", &path, &error))?;
        }
        let version = tools::run(self.command().arg("--version"), HOW_TO_INSTALL)?.stdout;
        let key = VERSION_FILES.iter().fold(key(), |key, name| key.with_file(&self.include.join(name)));
        let key = &key.with(&version).with([u8::from(self.timed)]);

        let runtime = model.runtime.iter().map(|stem| self.include.join(format!("{stem}.cpp")));
        let objects = thread::scope(|scope| {
            let runtime = runtime.chain([self.folder.join("hooks.cpp")]);
            let jobs: Vec<_> = runtime
                .map(|source| scope.spawn(move || self.cached(key, &source, &RUNTIME_FLAGS)))
                .collect();
            // Clang would refuse a precompiled header whose sources have moved.
            let model = self.model_object(Some(key).filter(|_| version.contains("Free Software Foundation")));
            let runtime = jobs
                .into_iter()
                .map(|job| job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            [model].into_iter().chain(runtime).collect::<Result<Vec<PathBuf>>>()
        })?;
        let library = self.folder.join("model.so");
        self.run(self.command().args(["-shared", "-pthread", "-o"]).arg(&library).args(objects))?;
        Ok(library)
    }

    fn model_object(&self, precompiled: Option<&Key>) -> Result<PathBuf> {
        if let Some(key) = precompiled {
            let header =
                self.cached(key, &self.folder.join("prelude.h"), &[MODEL_OPTIMISATION, "-x", "c++-header"])?;
            // Without the link, the header is simply parsed.
            let link = self.folder.join("prelude.h.gch");
            let _ = fs::remove_file(&link);
            let _ = std::os::unix::fs::symlink(header, link);
        }
        self.compile(&self.folder.join("model.cpp"), &[MODEL_OPTIMISATION, "-include", "prelude.h", "-c"])
    }

    fn cached(&self, key: &Key, source: &Path, flags: &[&str]) -> Result<PathBuf> {
        let key = key.clone().with_file(source).with(flags.concat());
        let _lock = self.cache.lock(&key)?;
        match self.cache.find(&key.name("o")) {
            Some(object) => Ok(object),
            None => self.cache.keep(&self.compile(source, flags)?, &key.name("o")),
        }
    }

    fn compile(&self, source: &Path, flags: &[&str]) -> Result<PathBuf> {
        let object = self.folder.join(source.file_name().unwrap_or_default()).with_extension("o");
        let mut command = self.command();
        command.arg(if self.timed { "-std=c++20" } else { "-std=c++17" }).args(COMPILER_FLAGS);
        command.arg("-I.").arg("-I").arg(self.include).arg("-I").arg(self.include.join("vltstd"));
        self.run(command.args(flags).arg(source).arg("-o").arg(&object)).map(|()| object)
    }

    fn command(&self) -> Command {
        let words = command_words();
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(self.folder).env("TMPDIR", self.folder);
        command
    }

    fn run(&self, command: &mut Command) -> Result<()> {
        let output = tools::run(command, HOW_TO_INSTALL)?;
        if output.succeeded {
            Ok(())
        } else {
            Err(tools::quoting("the C++ compiler refuses Verilator's output", output.stderr.lines()))
        }
    }
}
