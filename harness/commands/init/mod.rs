//! `lcdtb init` and `lcdtb export`: the commands that write a design file.

mod export;
mod guess;
mod names;
mod template;
mod top;

pub(crate) use export::export;

use crate::design::{Language, Role, Rtl};
use crate::error::{Error, Result};
use crate::files::write_new;
use crate::sim::ports_of;
use guess::Guess;
use std::path::{Path, PathBuf};

const DESIGN_FILE: &str = "lcdtb.toml";

/// Writes the design file in the current folder. Returns what to tell the user.
pub(crate) fn init(sources: &[PathBuf], top: Option<&str>, role: Option<Role>) -> Result<String> {
    let path = Path::new(DESIGN_FILE);
    if path.symlink_metadata().is_ok() {
        return Err(Error::new(format!("{DESIGN_FILE} exists already, and is left as it is"))
            .help("edit it, or move it away first"));
    }
    let survey = top::Survey::of(sources, top)?;
    let mut candidates: Vec<(Rtl, Guess)> = Vec::new();
    let mut first_error = None;
    for name in &survey.tops {
        let mut rtl = Rtl {
            folder: ".".into(),
            top: name.clone(),
            sources: survey.sources.clone(),
            include_dirs: survey.include_dirs.clone(),
            ..Rtl::default()
        };
        rtl.has_vhdl_top = rtl.declares_top_in_vhdl()?;
        match ports_of(&rtl) {
            Ok(ports) => {
                let code = rtl
                    .sources
                    .iter()
                    .map(|source| Language::code(source))
                    .collect::<Result<Vec<String>>>()?;
                candidates.push((rtl, Guess::of(&ports, role, &code.join("\n"))));
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    // A helper module that builds is no stand-in for the real top that does not.
    let best = candidates.into_iter().min_by_key(|(_, guess)| guess.missing().len());
    let (rtl, guess) = match (best, first_error) {
        (Some(best), None) => best,
        (Some(best), Some(_)) if best.1.missing().is_empty() => best,
        (_, error) => return Err(error.unwrap_or(Error::new("the sources declare no module or entity"))),
    };
    let others: Vec<&str> = survey.tops.iter().filter(|name| **name != rtl.top).map(String::as_str).collect();
    write_new(path, template::design_file(&rtl, &guess, &others, &survey.left_out))?;
    Ok(template::summary(&rtl, &guess, DESIGN_FILE))
}
