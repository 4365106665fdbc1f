//! What a failing test leaves behind: its shrunk script, its waves, and the command that plays it again.

use super::shrink::Failure;
use super::test::Test;
use crate::bench::Dut;
use crate::commands::run::{self, Internals};
use crate::error::{Error, Result};
use crate::files::{read_replaceable_text, write_whole};
use crate::report::TestResult;
use crate::script::{self, Script, Step};
use std::path::Path;

const HEADING: &str = "# Written by lcdtb verify";

/// Where the evidence goes, and what `lcdtb run` needs to meet the same design.
pub(crate) struct Evidence<'a> {
    pub(crate) folder: &'a Path,
    /// As the user called it, since it need not be on the path.
    pub(crate) program: String,
    pub(crate) run_flags: Vec<String>,
    /// Tells one profile's files from another's.
    pub(crate) suffix: String,
    pub(crate) internals: Internals,
}

/// Bytes that shrinking took apart are joined again.
pub(super) fn script_text(failure: &Failure) -> String {
    let mut steps: Vec<Step> = Vec::new();
    for step in failure.trial.setup().into_iter().chain(failure.trial.body.iter().cloned()) {
        match (steps.last_mut(), step) {
            (Some(Step::Data(bytes)), Step::Data(more)) => bytes.extend(more),
            (_, step) => steps.push(step),
        }
    }
    script::print(&steps)
}

impl Evidence<'_> {
    pub(super) fn save(&self, test: &Test, steps: &str, dut: &Dut, result: &mut TestResult) -> Result<()> {
        let mut name = test.name.replace('/', "-") + &self.suffix;
        let is_users = |path: &Path| {
            path.exists() && !read_replaceable_text(path).is_ok_and(|text| text.starts_with(HEADING))
        };
        while is_users(&self.folder.join(format!("{name}.lcd"))) {
            name += "-new";
        }
        let path = self.folder.join(format!("{name}.lcd"));
        let text = format!(
            "{HEADING} from {}. To keep changes, remove this line.\n# {}\n{steps}",
            test.name, test.claim
        );
        write_whole(&path, &text)?;

        let script = Script::parse(&text, &dut.module).map_err(|error| error.in_file(&path))?;
        let options = run::Options {
            waves: self.folder,
            name: &name,
            internals: self.internals,
            update_snapshots: false,
        };
        let report = run::run_script(&script, &path, dut, &options)?;
        let rule = result.fault.as_ref().map(|fault| fault.kind);
        let replayed = report.findings.into_iter().find(|finding| Some(finding.kind) == rule);
        let replayed = replayed
            .ok_or_else(|| Error::new(format!("{} does not fail as {} did", path.display(), test.name)))?;
        let help = result.fault.take().and_then(|fault| fault.help);
        result.fault = Some(crate::finding::Finding { help, ..replayed });

        let words = [&self.program, "run", &path.to_string_lossy()]
            .map(str::to_owned)
            .into_iter()
            .chain(self.run_flags.iter().cloned());
        result.reproduce =
            Some(words.map(|word| quoted(&word)).collect::<Vec<String>>().join(" ") + " --open");
        (result.script, result.waves) = (Some(path), report.waves);
        Ok(())
    }
}

/// For the reader's shell.
fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./=+,:@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
