//! From a design file to a loaded library, by way of the cache.

use super::bridge::Factory;
use super::cache::{Cache, Key};
use super::compiler::{self, Compiler, VERSION_FILES};
use super::nets::Nets;
use super::reading::{Reading, find_verilator};
use super::unity;
use super::verilator::{HOW_TO_INSTALL, MODEL_FLAGS, Verilator};
use super::wrapper::{self, Wrapper};
use crate::design::{Capabilities, Design, FileKind, Rtl};
use crate::error::{Error, Result};
use crate::files::note_input;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

const CLASS: &str = "Vdesign";
/// A source that is saved while it is being built makes the build start again.
const MOST_ATTEMPTS: usize = 3;
/// A change to any of these changes what is built.
const GENERATORS: [&str; 11] = [
    include_str!("ghdl/mend.rs"),
    include_str!("ghdl/mod.rs"),
    include_str!("ghdl/netlist.rs"),
    include_str!("ghdl/tristate.rs"),
    include_str!("nets.rs"),
    include_str!("reading.rs"),
    include_str!("schedule.rs"),
    include_str!("unity.rs"),
    include_str!("verilator.rs"),
    include_str!("wrapper.rs"),
    include_str!("verilog/lcdtb_ports.svh"),
];

#[derive(Serialize, Deserialize)]
pub(super) struct Summary {
    pub(super) capabilities: Capabilities,
    pub(super) warnings: Vec<String>,
    pub(super) timed: bool,
    /// Every file that Verilator read, relative to the design's folder.
    inputs: Vec<PathBuf>,
}

struct Job<'a> {
    design: &'a Design,
    rtl: &'a Rtl,
    traced: bool,
    verilator: Verilator,
    cache: Cache,
}

pub(super) fn build(design: &Design, rtl: &Rtl, traced: bool) -> Result<(Factory, Summary)> {
    let job =
        || Job { design, rtl, traced, verilator: find_verilator()?, cache: Cache::open(&rtl.folder)? }.run();
    job().map_err(|error| design.path.iter().fold(error, Error::in_file))
}

impl Job<'_> {
    fn run(&self) -> Result<(Factory, Summary)> {
        for _ in 0..MOST_ATTEMPTS {
            let began = SystemTime::now();
            let key = self.settings_key();
            if let Some(found) = self.cached(&key) {
                return Ok(found);
            }
            let _lock = self.cache.lock(&key)?;
            if let Some(found) = self.cached(&key) {
                return Ok(found);
            }
            let scratch = self.cache.scratch()?;
            let (library, summary) = self.make(scratch.path())?;
            let name = self.library_name(&key, &summary);
            let changed = |input: &PathBuf| {
                let modified = fs::metadata(self.rtl.folder.join(input)).and_then(|about| about.modified());
                modified.is_ok_and(|time| (began..=SystemTime::now()).contains(&time))
            };
            if !summary.inputs.iter().chain(&self.rtl.sources).any(changed) {
                let library = self.cache.keep(&library, &name)?;
                let record = scratch.path().join("summary.json");
                let written = serde_json::to_vec(&summary)
                    .map_err(io::Error::other)
                    .and_then(|json| fs::write(&record, json));
                written.map_err(|error| Error::io("write", &record, &error))?;
                self.cache.keep(&record, &name.replace(".so", ".json"))?;
                let listing = scratch.path().join("inputs.json");
                fs::copy(library.with_extension("json"), &listing)
                    .map_err(|error| Error::io("write", &listing, &error))?;
                self.cache.keep(&listing, &key.name("json"))?;
                let factory = Factory::load(&library, self.traced);
                return Ok((
                    factory.map_err(|error| Error::new(format!("cannot load the built design: {error}")))?,
                    summary,
                ));
            }
        }
        Err(Error::new("the sources keep changing while they are being built"))
    }

    /// All that is known before Verilator has said which files it includes.
    fn settings_key(&self) -> Key {
        let rtl = self.rtl;
        // The same design in another folder, or with other times, is the same build.
        let mut settings = Rtl { folder: PathBuf::new(), starts_at_zero: false, ..rtl.clone() };
        settings.stimuli.iter_mut().for_each(|stimulus| stimulus.time = Default::default());
        let root = std::env::var_os("VERILATOR_ROOT");
        let key = compiler::key().with(format!(
            "{settings:?} {:?} {} {:?} {root:?}",
            self.design.role, self.traced, self.verilator.program
        ));
        let key = GENERATORS.into_iter().fold(key, Key::with);
        let key = rtl.sources.iter().fold(key, |key, source| key.with_file(&rtl.folder.join(source)));
        // A new file may hide an include that was found further down the path.
        let names = rtl.search_folders().into_iter().flat_map(|folder| {
            let entries = fs::read_dir(folder)
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| PathBuf::from(entry.file_name()));
            let may_be_included =
                |name: &PathBuf| matches!(FileKind::of(name), Some(FileKind::Verilog | FileKind::Header));
            let mut names: Vec<PathBuf> = entries.filter(may_be_included).collect();
            names.sort();
            names.into_iter().chain([PathBuf::new()])
        });
        names.fold(key, |key, name| key.with(name.as_os_str().as_encoded_bytes()))
    }

    fn library_name(&self, key: &Key, summary: &Summary) -> String {
        let inputs =
            summary.inputs.iter().map(|input| self.rtl.folder.join(input)).inspect(|path| note_input(path));
        inputs
            .fold(key.clone().with(format!("{:?}", summary.inputs)), |key, path| key.with_file(&path))
            .name("so")
    }

    /// The latest build with these settings tells which files to hash. An entry that is damaged counts as missing.
    fn cached(&self, key: &Key) -> Option<(Factory, Summary)> {
        let summary =
            |name: &str| serde_json::from_slice::<Summary>(&fs::read(self.cache.find(name)?).ok()?).ok();
        let name = self.library_name(key, &summary(&key.name("json"))?);
        let summary = summary(&name.replace(".so", ".json"))?;
        Some((Factory::load(&self.cache.find(&name)?, self.traced).ok()?, summary))
    }

    fn make(&self, scratch: &Path) -> Result<(PathBuf, Summary)> {
        let purpose = if self.traced { " again, to dump its signals" } else { "" };
        // Progress is not worth failing for.
        let _ = writeln!(io::stderr(), "Building {} with Verilator{purpose}…", self.design.name);
        let include = self
            .verilator
            .include_folder()
            .map_err(|error| Error::new(error.to_string()).help(HOW_TO_INSTALL))?;
        let mut reading = Reading::new(&self.verilator, self.rtl, scratch)?;
        let ports = reading.ports()?;
        let file_name =
            self.design.path.as_ref().and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy();
        let wrapper =
            Wrapper::new(self.rtl, self.design.role, &file_name, Nets::new(&ports, self.rtl.has_vhdl_top))?;
        let wrapper_path = scratch.join("wrapper.sv");
        let text = wrapper.text(&reading.top()?, reading.parameters());
        fs::write(&wrapper_path, text).map_err(|error| Error::io("write", &wrapper_path, &error))?;

        let mut built = self.compile(&mut reading, &wrapper_path, &include);
        // Verilator writes code to save a named event or a queue, but its runtime cannot. Timed builds save nothing.
        if !reading.timed
            && built.as_ref().is_err_and(|error| error.to_string().contains("VerilatedSerialize"))
        {
            reading.timed = true;
            built = self.compile(&mut reading, &wrapper_path, &include);
        }
        let (folder, library) = built?;

        let mut warnings = wrapper.warnings;
        if reading.ignores_delays {
            warnings.push(
                "Delays in the sources are ignored. To simulate them, set verilator_args = [\"--timing\"]."
                    .to_owned(),
            );
        }
        let mut inputs = inputs_read(&folder, scratch)?;
        // Verilator lists the design file too, since the wrapper's messages name it.
        inputs.retain(|input| input.extension().is_none_or(|end| end != "toml"));
        inputs.extend(VERSION_FILES.map(|name| include.join(name)));
        Ok((library, Summary { capabilities: wrapper.capabilities, warnings, timed: reading.timed, inputs }))
    }

    /// Returns the folder of the generated code, and the library in it.
    fn compile(&self, reading: &mut Reading, wrapper: &Path, include: &Path) -> Result<(PathBuf, PathBuf)> {
        let flags = MODEL_FLAGS
            .into_iter()
            .chain(["--top-module", wrapper::MODULE])
            .chain(self.traced.then_some("--trace"));
        let flags: Vec<OsString> = flags.map(OsString::from).collect();
        let folder = reading.verilate(CLASS, &flags, Some(wrapper))?;
        let model = unity::join(&folder, CLASS, self.traced, reading.timed)
            .map_err(|error| Error::io("read", &folder, &error))?;
        let compiler = Compiler { cache: &self.cache, include, folder: &folder, timed: reading.timed };
        let library = compiler.library(&model)?;
        Ok((folder, library))
    }
}

/// From Verilator's own record, without Verilator itself and the files made for this build.
fn inputs_read(folder: &Path, scratch: &Path) -> Result<Vec<PathBuf>> {
    let path = folder.join(format!("{CLASS}__verFiles.dat"));
    let record = fs::read(&path).map_err(|error| Error::io("read", &path, &error))?;
    let record = String::from_utf8_lossy(&record);
    let names =
        record.lines().filter(|line| line.starts_with("S ")).filter_map(|line| line.rsplit('"').nth(1));
    Ok(names
        .map(PathBuf::from)
        .filter(|input| !input.starts_with(scratch) && !input.ends_with("verilator_bin"))
        .collect())
}
