//! Quartus: the project (`.qpf`), a revision's settings (`.qsf`) and the lists of its cores (`.qip`).

use super::builder::{Builder, split};
use super::paths::stem;
use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::project::Stated;
use crate::project::syntax::tcl::{self, Command};
use std::path::Path;

pub(super) fn read_project(builder: &mut Builder, path: &Path) -> Result<()> {
    // The current revision comes first.
    let current = tcl::read(path)?.into_iter().find(|command| command.name == "PROJECT_REVISION");
    let revision = current.as_ref().and_then(|command| command.arguments.last().cloned());
    let name = format!("{}.qsf", revision.unwrap_or_else(|| stem(path)));
    let settings = builder.files.find(&name, folder_of(path)).ok_or_else(|| {
        let error = Error::new(format!("cannot find {name}, which holds this project's settings"));
        error.at_line(current.map_or(1, |command| command.line)).in_file(path)
    })?;
    builder.follow(&settings, read_settings)
}

pub(super) fn read_settings(builder: &mut Builder, path: &Path) -> Result<()> {
    builder.listing.top = Some(Stated::new(stem(path), path, 1));
    read_assignments(builder, path)?;
    // Quartus takes the revision's own timing file when none is listed.
    if builder.listing.constraints.is_empty() {
        let timing = builder.files.exact(&format!("{}.sdc", stem(path)), folder_of(path));
        builder.listing.constraints.extend(timing);
    }
    builder.listing.constraints.push(path.to_owned());
    Ok(())
}

fn read_assignments(builder: &mut Builder, path: &Path) -> Result<()> {
    let commands = tcl::read(path)?;
    for command in &commands {
        let Some(value) = value(command) else { continue };
        let value = Stated::new(value.to_owned(), path, command.line);
        match command.name.as_str() {
            "set_global_assignment" if command.option("-section_id").is_none() => {
                assign(builder, command, value)?
            }
            "source" => include(builder, &value)?,
            _ => {}
        }
    }
    for command in commands.iter().filter(|command| command.name == "set_parameter") {
        let top = builder.listing.top.as_ref().map_or("", |top| &top.value);
        let is_for_top = command.option("-to").is_none()
            && command.option("-entity").is_none_or(|entity| entity.eq_ignore_ascii_case(top));
        if let (true, Some(name), Some(value)) = (is_for_top, command.option("-name"), value(command)) {
            builder.parameter(&Stated::new(format!("{name}={value}"), path, command.line));
        }
    }
    Ok(())
}

fn value(command: &Command) -> Option<&str> {
    let is_off = command.arguments.iter().any(|word| word == "-disable" || word == "-remove");
    command.operands(&[]).first().copied().filter(|value| !is_off && !value.is_empty())
}

fn assign(builder: &mut Builder, command: &Command, value: Stated<String>) -> Result<()> {
    match command.option("-name").unwrap_or_default().to_ascii_uppercase().as_str() {
        "TOP_LEVEL_ENTITY" => {
            builder.listing.top = Some(value.with(value.value.trim_matches('|').to_owned()))
        }
        "DEVICE" => builder.listing.device = Some(value.value),
        "VERILOG_FILE"
        | "SYSTEMVERILOG_FILE"
        | "VHDL_FILE"
        | "VERILOG_INCLUDE_FILE"
        | "SOURCE_FILE"
        | "SDC_FILE" => {
            builder.file(&value, command.option("-library"));
        }
        "QIP_FILE" | "SOURCE_TCL_SCRIPT_FILE" => include(builder, &value)?,
        "SEARCH_PATH" | "USER_LIBRARIES" => {
            split(Some(value), &[';']).iter().for_each(|folder| builder.include_dir(folder));
        }
        "VERILOG_MACRO" => builder.define(&value.with(value.value.replace("=<None>", ""))),
        _ => {}
    }
    Ok(())
}

fn include(builder: &mut Builder, written: &Stated<String>) -> Result<()> {
    builder.find(written).map_or(Ok(()), |list| builder.follow(&list, read_assignments))
}
