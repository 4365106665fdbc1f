//! From a design file to a loaded library, with each step skipped if the cache has its result.

use super::bridge::Factory;
use super::case_pragmas;
use super::compiler::{Compiler, Outcome, Toolchain};
use super::front_end::{FrontEnd, find_verilator};
use super::halves::Halves;
use super::installation::{HOW_TO_INSTALL, MODEL_FLAGS, Verilator};
use super::manifest::{self, Manifest, Summary};
use super::model_source::{self, ModelSource};
use crate::design::{Design, Rtl};
use crate::error::{Error, Result};
use crate::files::note_input;
use crate::sim::cache::{Cache, Key};
use crate::sim::wrapper::{self, Wrapper};
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

const CLASS: &str = "Vdesign";

struct Pipeline<'a> {
    design: &'a Design,
    rtl: &'a Rtl,
    traced: bool,
    verilator: Verilator,
    toolchain: Toolchain,
    cache: Cache,
}

pub(super) fn build(design: &Design, rtl: &Rtl, traced: bool) -> Result<(Factory, Summary)> {
    let (verilator, toolchain, cache) = (find_verilator()?, Toolchain::find()?, Cache::open(&rtl.folder)?);
    let pipeline = Pipeline { design, rtl, traced, verilator, toolchain, cache };
    let manifest_name = pipeline.manifest_key().map(|key| key.name("json"));
    match manifest_name.as_deref().and_then(|name| pipeline.unedited(name)) {
        Some(found) => Ok(found),
        None => pipeline.run(manifest_name.as_deref()),
    }
}

impl Pipeline<'_> {
    /// The front end's programs and settings. `None` if a manifest could miss a change.
    fn manifest_key(&self) -> Option<Key> {
        // A script could start any Verilator.
        if !manifest::can_describe(self.rtl) || !self.verilator.program.ends_with("verilator_bin") {
            return None;
        }
        // The same design in another folder, or with other times, is the same build.
        let mut settings = Rtl { folder: PathBuf::new(), starts_at_zero: false, ..self.rtl.clone() };
        settings.stimuli.iter_mut().for_each(|stimulus| stimulus.time = Default::default());
        let root = env::var_os("VERILATOR_ROOT");
        let kind = (self.design.role, self.traced, self.design.is_being_edited);
        let key = Key::default().with(format!("{settings:?} {kind:?} {root:?}"));
        let key = key.with_program(&crate::program::file()?)?.with_program(&self.verilator.program)?;
        Some(self.rtl.sources.iter().fold(key, |key, source| key.with_file(&self.rtl.folder.join(source))))
    }

    /// An entry that is damaged counts as missing.
    fn unedited(&self, manifest_name: &str) -> Option<(Factory, Summary)> {
        let manifest: Manifest =
            serde_json::from_slice(&fs::read(self.cache.find(manifest_name)?).ok()?).ok()?;
        let compiler = manifest.is_current(self.rtl).then(|| self.compiler(&manifest.runtime))?;
        Some((Factory::load(&compiler.find(&manifest.model)?, self.traced).ok()?, manifest.summary))
    }

    fn compiler<'a>(&'a self, runtime: &'a Path) -> Compiler<'a> {
        Compiler::new(&self.toolchain, &self.cache, runtime)
    }

    fn run(&self, manifest_name: Option<&str>) -> Result<(Factory, Summary)> {
        let (began, scratch) = (SystemTime::now(), self.cache.scratch()?);
        let scratch = scratch.path();
        let runtime = self
            .verilator
            .include_folder()
            .map_err(|error| Error::new(error.to_string()).help(HOW_TO_INSTALL))?;
        let mut front_end = FrontEnd::new(&self.verilator, self.rtl, scratch)?;
        let ports = front_end.ports()?;
        let file_name = self.design.file_name();
        let wrapper = Wrapper::new(self.rtl, self.design.role, &file_name, &ports)?;
        let text = wrapper.text(&front_end.top()?, front_end.parameters());
        let wrapper_path = scratch.join("wrapper.sv");
        fs::write(&wrapper_path, text).map_err(|error| Error::io("write", &wrapper_path, &error))?;

        let compiler = self.compiler(&runtime);
        let (folder, factory, model) = loop {
            let (folder, source) = self.generate(&mut front_end, &wrapper_path, scratch)?;
            let load = |library: &_| Factory::load(library, self.traced);
            let halves = self.design.is_being_edited.then(|| Halves::of(&source.code, CLASS)).flatten();
            match compiler.build(&folder, &source, halves, || self.announce(), load)? {
                Outcome::Built { loaded, model } => break (folder, loaded, model),
                // A timed model has no code to save its state, so this happens at most once.
                Outcome::StateCannotBeSaved => front_end.timed = true,
            }
        };

        let mut warnings = wrapper.warnings;
        warnings.extend(front_end.ignores_delays.then(|| {
            "Delays in the sources are ignored. To simulate them, set verilator_args = [\"--timing\"]."
                .to_owned()
        }));
        let summary = Summary { capabilities: wrapper.capabilities, warnings, timed: front_end.timed };
        if let Ok(record) = fs::read_to_string(folder.join(format!("{CLASS}__verFiles.dat"))) {
            let mut inputs = manifest::inputs_listed(&record, scratch);
            inputs.extend(front_end.sources.preprocessed);
            inputs.iter().for_each(|input| note_input(&self.rtl.folder.join(input)));
            if let Some((name, model)) = manifest_name.zip(model)
                && let Some(manifest) =
                    Manifest::new(self.rtl, inputs, began, (summary.clone(), model, runtime))
                && let Ok(json) = serde_json::to_vec(&manifest)
            {
                self.cache.write(name, &json, scratch)?;
            }
        }
        Ok((factory, summary))
    }

    /// Returns the folder of Verilator's output, and the C++ to compile there.
    fn generate(
        &self,
        front_end: &mut FrontEnd,
        wrapper: &Path,
        scratch: &Path,
    ) -> Result<(PathBuf, ModelSource)> {
        let flags = MODEL_FLAGS.into_iter().chain(["--top-module", wrapper::MODULE]);
        let flags: Vec<OsString> =
            flags.chain(self.traced.then_some("--trace")).map(OsString::from).collect();
        let folder = front_end.verilate(CLASS, &flags, Some(wrapper))?;
        let mut source = model_source::assemble(&folder, CLASS, self.traced, front_end.timed)
            .map_err(|error| Error::io("read", &folder, &error))?;
        source.code =
            case_pragmas::without_checks(&source.code, |file| fs::read(self.rtl.folder.join(file)).ok());
        // The scratch folder's name is random, and would make every build look new.
        source.code =
            source.code.replace(&format!("{}/", scratch.file_name().unwrap_or_default().display()), "");
        Ok((folder, source))
    }

    fn announce(&self) {
        let purpose = if self.traced { " again, to dump its signals" } else { "" };
        // A closed standard error is no reason to fail.
        let _ = writeln!(io::stderr(), "Building {} with Verilator{purpose}…", self.design.name);
    }
}
