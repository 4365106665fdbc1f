//! Sorts the files given to `init`, and finds the modules that nothing else uses.

use super::names::Name;
use crate::design::{FileKind, Language, identifiers};
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};

pub(super) struct Survey {
    pub(super) sources: Vec<PathBuf>,
    pub(super) include_dirs: Vec<PathBuf>,
    /// Testbenches, and files that other files include.
    pub(super) left_out: Vec<PathBuf>,
    pub(super) tops: Vec<String>,
}

struct Source {
    path: PathBuf,
    code: String,
    units: Vec<String>,
}

/// A folder stands for the sources in it.
fn files_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().map_err(|error| Error::io("read", path, &error))?;
    let mut files: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(|file| FileKind::is_source(file)).collect();
    files.sort();
    Ok(files)
}

impl Source {
    /// A testbench has no ports, or says what it is in its name.
    fn is_testbench(&self, unit: &str) -> bool {
        let has_ports =
            identifiers(&self.code).any(|word| ["input", "output", "inout", "port"].contains(&word));
        let packed: String = self.code.split_whitespace().collect();
        let portless = [format!("module{unit};"), format!("module{unit}();"), format!("entity{unit}isend")];
        !has_ports
            || portless.iter().any(|form| packed.contains(form))
            || Name::new(unit).has_any(&["tb", "testbench"])
    }

    fn mentions(&self, unit: &str) -> usize {
        identifiers(&self.code).filter(|word| word.eq_ignore_ascii_case(unit)).count()
    }

    /// Whether the unit is named more often than its own declaration names it.
    fn instantiates(&self, unit: &str) -> bool {
        if !self.units.iter().any(|own| own == unit) {
            return self.mentions(unit) > 0;
        }
        let words: Vec<&str> = identifiers(&self.code).collect();
        let declares = ["module", "endmodule", "entity", "end", "of"];
        words.windows(2).any(|pair| pair[1] == unit && !declares.contains(&pair[0]))
    }
}

impl Survey {
    pub(super) fn of(paths: &[PathBuf], top: Option<&str>) -> Result<Self> {
        let mut survey =
            Self { sources: Vec::new(), include_dirs: Vec::new(), left_out: Vec::new(), tops: Vec::new() };
        let mut sources: Vec<Source> = Vec::new();
        for path in paths.iter().map(|path| files_in(path)).collect::<Result<Vec<Vec<PathBuf>>>>()?.concat() {
            let code = Language::code(&path)?;
            let source = Source { units: Language::of(&path).units(&code), code, path };
            let is_bench = |unit: &String| {
                source.is_testbench(unit) && top.is_none_or(|top| !unit.eq_ignore_ascii_case(top))
            };
            if matches!(FileKind::of(&source.path), Some(FileKind::Header | FileKind::Data)) {
                let folder =
                    source.path.parent().filter(|folder| *folder != Path::new("")).map(Path::to_owned);
                survey.include_dirs.extend(folder.filter(|folder| !survey.include_dirs.contains(folder)));
            } else if !source.units.is_empty() && source.units.iter().all(is_bench)
                || !FileKind::is_source(&source.path) && source.units.is_empty()
            {
                survey.left_out.push(source.path);
            } else if sources.iter().all(|known| known.path != source.path) {
                sources.push(source);
            }
        }
        // Verilator needs packages and macros before their users.
        sources.sort_by_key(|source| !source.units.is_empty());

        let units =
            sources.iter().flat_map(|source| source.units.iter().filter(|unit| !source.is_testbench(unit)));
        let is_root = |unit: &&String| {
            let mut users =
                sources.iter().filter(|source| !source.units.iter().any(|own| source.is_testbench(own)));
            !users.any(|source| source.instantiates(unit))
        };
        survey.tops = match top {
            Some(top) => vec![top.to_owned()],
            None => units.clone().filter(is_root).cloned().collect(),
        };
        if survey.tops.is_empty() {
            survey.tops = units.cloned().collect();
        }
        survey.sources = sources.into_iter().map(|source| source.path).collect();
        if survey.sources.is_empty() {
            return Err(Error::new("none of these files holds a module or an entity with ports")
                .help("name Verilog, SystemVerilog or VHDL sources"));
        }
        Ok(survey)
    }
}
