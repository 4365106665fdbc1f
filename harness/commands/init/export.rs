//! Writes out the bundled core.

use crate::error::{Error, Result};
use crate::files::write_new;
use std::fs;
use std::path::Path;

const CORE_FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/core_files.rs"));
const LICENCES: [(&str, &str); 2] = [
    ("LICENSE-APACHE", include_str!("../../../LICENSE-APACHE")),
    ("LICENSE-MIT", include_str!("../../../LICENSE-MIT")),
];

/// Writes nothing if that would replace a file that differs. Returns what to tell the user.
pub(crate) fn export(folder: &Path) -> Result<String> {
    // A project that takes in the core may well have licence files of its own.
    let licences = LICENCES.iter().filter(|(name, _)| !folder.join(name).exists());
    let mut absent = Vec::new();
    for (name, text) in CORE_FILES.iter().chain(licences) {
        let path = folder.join(name);
        if path.symlink_metadata().is_err() {
            absent.push((path, text));
        } else if !fs::read(&path).is_ok_and(|present| present == text.as_bytes()) {
            let error = Error::new(format!("{} exists and differs, so nothing was written", path.display()));
            return Err(error.help("export to another folder, or move that file away"));
        }
    }
    absent.iter().try_for_each(|(path, text)| write_new(path, text))?;
    let design = folder.join(super::DESIGN_FILE);
    Ok(format!(
        "Wrote {} files to {}. The top module is lcdc_core.\nTo test it: lcdtb verify {}\n",
        absent.len(),
        folder.display(),
        design.display()
    ))
}
