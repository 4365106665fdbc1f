//! ISE: the project file (`.xise`), and the list that its synthesiser reads (`.prj`).

use super::builder::{Builder, split};
use super::paths::{contents, stem};
use crate::error::Result;
use crate::files::{folder_of, read_text_in_any_code_page};
use crate::project::Stated;
use crate::project::syntax::{ending, numbered_lines, split_comment, tcl, words, xml};
use std::path::Path;

pub(super) fn read_project(builder: &mut Builder, path: &Path) -> Result<()> {
    xml::read(path, &["project"], |project| {
        for file in project.all("files").flat_map(|files| files.all("file")) {
            let is_synthesised = file.all_with("association", "name", "Implementation").next().is_some();
            if let Some(name) =
                file.get_stated("name").filter(|_| is_synthesised || file.all("association").count() == 0)
            {
                builder.file(&name, file.all("library").find_map(|library| library.get("name")));
            }
        }
        let property = |name| project.all_with("property", "name", name).next()?.get_stated("value");
        // As `Module|top` or `Architecture|top|rtl`.
        let top = split(property("Implementation Top"), &['|']).into_iter().nth(1);
        builder.listing.top =
            top.or_else(|| split(property("Implementation Top Instance Path"), &['/']).pop());
        let part = [property("Device"), property("Package")].into_iter().flatten().map(|part| part.value);
        builder.listing.device = part.reduce(|device, package| format!("{device}-{package}"));
        split(property("Verilog Include Directories"), &['|'])
            .iter()
            .for_each(|one| builder.include_dir(one));
        split(property("Verilog Macros"), &['|', ' ']).iter().for_each(|one| builder.define(one));
        split(property("Generics, Parameters"), &['|', ' ', ','])
            .iter()
            .for_each(|one| builder.parameter(one));
        Ok(())
    })
}

/// Each line's number, library and path.
fn entries(text: &str) -> impl Iterator<Item = (u64, String, String)> {
    numbered_lines(text).filter_map(|(number, line)| match &words(split_comment(line, &["#"]).0, &[])[..] {
        [language, library, path, ..]
            if ["verilog", "vhdl", "sv"].contains(&language.to_lowercase().as_str()) =>
        {
            Some((number, library.clone(), path.clone()))
        }
        _ => None,
    })
}

/// ISE leaves a list behind for each simulation and each former top, so those beside a project do not count.
pub(super) fn is_list(path: &Path, text: &str) -> bool {
    let is_for_simulation = ["_beh", "_stx", "_vlog", "_vhdl"].iter().any(|end| stem(path).ends_with(end));
    !is_for_simulation
        && entries(text).next().is_some()
        && !contents(folder_of(path)).iter().any(|file| ending(file) == "xise")
}

pub(super) fn read_list(builder: &mut Builder, path: &Path) -> Result<()> {
    for (line, library, file) in entries(&read_text_in_any_code_page(path)?) {
        builder.file(
            &Stated::new(file, path, line),
            Some(library.as_str()).filter(|name| *name != "xil_defaultlib"),
        );
    }
    let script = path.with_extension("xst");
    if script.is_file() {
        for option in tcl::read(&script)? {
            let value = option.arguments.first().cloned();
            match option.name.as_str() {
                "-top" => builder.listing.top = value.map(|top| Stated::new(top, &script, option.line)),
                "-p" => builder.listing.device = value,
                _ => {}
            }
        }
    }
    Ok(())
}
