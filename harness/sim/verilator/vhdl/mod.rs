//! Translates a design's VHDL into Verilog for Verilator, with `ghdl --synth`.

mod components;
mod corrections;
mod netlist;
mod place;
mod refusal;
#[cfg(test)]
mod tests;
mod tristate;
mod unassigned;

use crate::design::{Language, Rtl, identifiers};
use crate::error::{Error, Result};
use crate::sim::tools::{self, operand};
use crate::sim::vendor;
use crate::sim::vhdl_bench::copies_for_synthesis;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const HOW_TO_INSTALL: &str = "VHDL goes through GHDL 2.0 or later: `sudo apt-get install ghdl`";
const LIMITS: &str = "GHDL takes only synthesizable VHDL, with no `wait for` or `after`. \
    Flags for it go in `ghdl_args`. Or convert the design to Verilog, or simulate it yourself and give the dump to `lcdtb check`";

/// Writes into `scratch` the top entity, or else each entity that the Verilog sources name.
pub(super) fn translate(rtl: &Rtl, scratch: &Path) -> Result<Vec<PathBuf>> {
    let (entities, generics) = if rtl.has_vhdl_top {
        (vec![rtl.top.clone()], &rtl.parameters[..])
    } else {
        let mut entities = rtl.units(Language::Vhdl)?;
        let sources = rtl.sources_in(Language::Verilog).filter(|_| !entities.is_empty());
        let verilog =
            sources.map(|source| Language::code(&rtl.folder.join(source))).collect::<Result<String>>()?;
        entities.retain(|entity| identifiers(&verilog).any(|word| word.eq_ignore_ascii_case(entity)));
        (entities, &[][..])
    };
    let (copied, names) = with_copies(rtl, scratch)?;
    let as_users =
        |text: &str| names.iter().fold(text.to_owned(), |text, (copy, name)| text.replace(copy, name));
    let translated = entities.iter().map(|entity| {
        let path = scratch.join(format!("{entity}.ghdl.v"));
        let verilog =
            synthesize(&copied, entity, generics, scratch).map_err(|error| error.reworded(as_users))?;
        fs::write(&path, as_users(&verilog)).map_err(|error| Error::io("write", &path, &error))?;
        Ok(path)
    });
    translated.collect()
}

/// Writes the sources that lcdtb changes. Also returns each one's path, with that of its source.
fn with_copies(rtl: &Rtl, scratch: &Path) -> Result<(Rtl, Vec<(String, String)>)> {
    let (mut copied, mut names, copies) = (rtl.clone(), Vec::new(), copies_for_synthesis(rtl)?);
    for (index, source) in copied.sources.iter_mut().enumerate() {
        let Some(bytes) = copies.get(source) else { continue };
        let path = scratch.join(format!("lcdtb_source{index}.vhd"));
        fs::write(&path, bytes).map_err(|error| Error::io("write", &path, &error))?;
        names.push((path.display().to_string(), std::mem::replace(source, path).display().to_string()));
    }
    Ok((copied, names))
}

fn synthesize(rtl: &Rtl, entity: &str, generics: &[(String, String)], scratch: &Path) -> Result<String> {
    let ghdl = |action: &str, flags: &[&str], library: &Path| {
        let mut command = Command::new("ghdl");
        command.current_dir(&rtl.folder).args([action, "-fsynopsys", "-fexplicit", "-frelaxed"]);
        command.arg(format!("--workdir={}", library.display())).args(flags).args(&rtl.ghdl_args);
        command
    };
    let sources = || rtl.sources_in(Language::Vhdl).map(|source| operand(source));
    let run = |flags: &[&str]| {
        let mut command = ghdl("--synth", flags, scratch);
        command.arg("--no-formal").args(generics.iter().map(|(name, value)| format!("-g{name}={value}")));
        tools::run(command.args(sources()).args(["-e", entity]), HOW_TO_INSTALL)
    };
    let mut refusals = Vec::new();
    for standard in ["--std=08", "--std=93c"] {
        let written_as = |form: &str| run(&[standard, form, "--latches", "-fno-caret-diagnostics"]);
        let verilog = written_as("--out=verilog")?;
        if verilog.succeeded {
            let vhdl = written_as("--out=raw-vhdl")?.stdout;
            return corrected(&verilog.stdout, &vhdl, &verilog.stderr, rtl)
                .map_err(|error| error.about(format!("cannot translate `{entity}`")).help(LIMITS));
        }
        refusals.push((standard, verilog.stderr + &verilog.stdout));
    }
    // The obstacle is the one under a standard in which the sources are legal.
    let library =
        tempfile::tempdir_in(scratch).map_err(|error| Error::io("make a folder in", scratch, &error))?;
    let is_legal = |standard: &str| {
        ["-i", "-s"].iter().all(|action| {
            let mut command = ghdl(action, &[standard], library.path());
            tools::run(command.args(sources()), HOW_TO_INSTALL).is_ok_and(|output| output.succeeded)
        })
    };
    let legal = refusals.iter().find(|(standard, _)| is_legal(standard));
    let chosen =
        legal.or(refusals.iter().min_by_key(|(_, messages)| (messages.contains("2008"), messages.len())));
    Err(refusal::error(entity, chosen.map_or("", |(_, messages)| messages)).help(LIMITS))
}

/// `vhdl` is the same netlist in GHDL's own language.
fn corrected(verilog: &str, vhdl: &str, warnings: &str, rtl: &Rtl) -> Result<String> {
    let (mut modules, defaults) = (netlist::parse(verilog), corrections::defaults(vhdl));
    // These are empty here, and the supplied Verilog has them.
    modules.retain(|module| !module.name.starts_with(vendor::MADE));
    modules.iter().try_for_each(|module| unassigned::refuse_lost_latches(module, rtl))?;
    unassigned::fill(&mut modules, warnings, rtl)?;
    modules.iter_mut().try_for_each(|module| corrections::apply(module, &defaults))?;
    components::connect(&mut modules, rtl)?;
    tristate::resolve(&mut modules)?;
    Ok(netlist::print(&modules))
}
