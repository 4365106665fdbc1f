//! Gowin's project file, `.gprj`, and the settings beside it in `impl`.

use super::builder::Builder;
use super::paths::stem;
use crate::error::{Error, Result};
use crate::files::{folder_of, read_text_in_any_code_page};
use crate::project::Stated;
use crate::project::syntax::{numbered_lines, xml};
use serde_json::Value;
use std::path::Path;

pub(super) fn read(builder: &mut Builder, path: &Path) -> Result<()> {
    xml::read(path, &["Project"], |project| {
        builder.listing.device = project.all("Device").find_map(|device| device.get("pn")).map(str::to_owned);
        for file in project.all("File").filter(|file| file.get("enable") != Some("0")) {
            if let Some(written) = file.get_stated("path") {
                builder.file(&written, file.get("library"));
            }
        }
        Ok(())
    })?;
    // Older versions call every project's settings `project`.
    let names = [stem(path), "project".to_owned()].map(|name| format!("impl/{name}_process_config.json"));
    let settings = names.iter().find_map(|name| builder.files.exact(name, folder_of(path)));
    settings.map_or(Ok(()), |settings| read_settings(builder, &settings, path))
}

fn read_settings(builder: &mut Builder, path: &Path, project: &Path) -> Result<()> {
    let text = read_text_in_any_code_page(path)?;
    let settings: Value = serde_json::from_str(&text).map_err(|error| {
        Error::new(format!("the JSON cannot be read: {error}")).at_line(error.line() as u64).in_file(path)
    })?;
    if let Some(top) = settings["TopModule"].as_str().map(str::trim).filter(|top| !top.is_empty()) {
        let line = numbered_lines(&text).find(|(_, line)| line.contains("\"TopModule\""));
        builder.listing.top = Some(Stated::new(top.to_owned(), path, line.map_or(1, |(number, _)| number)));
    }
    for folder in settings["IncludePath"].as_array().into_iter().flatten().filter_map(Value::as_str) {
        builder.include_dir(&Stated::new(folder.to_owned(), project, 1));
    }
    Ok(())
}
