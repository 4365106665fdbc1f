//! The GHDL back end, for VHDL. It uses only commands that the mcode, gcc and llvm builds of GHDL share.

use super::backend::BuiltDesign;
use super::linked::{self, BENCH, DUMP_PIPE, Launcher, Printed, Start, Workspace, plugin};
use super::ports::Port;
use super::{tools, vhdl_bench};
use crate::design::{Design, Rtl};
use crate::error::{Error, Result};
use std::ffi::OsString;
use std::fs;
use std::path::{self, PathBuf};
use std::process::Command;
use std::sync::Arc;

const HOW_TO_INSTALL: &str = "VHDL needs GHDL 2.0 or later: `sudo apt-get install ghdl`";
/// The name that `lcdtb_plugin_pipes.vhd` gives.
const PLUGIN: &str = "lcdtb_plugin.so";
const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];
/// Vendors' tools accept all that these allow.
const TOLERANCE: [&str; 4] = ["-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments"];
/// The link itself uses some tens of delta cycles for each command, and a probe takes no time.
const RUN_FLAGS: [&str; 2] = ["--ieee-asserts=disable", "--stop-delta=2000000"];
/// Those of `ghdl_args` that are for the simulation, and not for the analysis.
const RUN_FLAG_NAMES: [&str; 5] =
    ["--assert", "--ieee-asserts", "--max-stack-alloc", "--stop-delta", "--backtrace"];

#[derive(Clone)]
struct Ghdl {
    top: String,
    workspace: Arc<Workspace>,
    standard: &'static str,
    flags: Vec<OsString>,
    run_flags: Vec<String>,
}

pub(super) fn ports_of(rtl: &Rtl) -> Result<Vec<Port>> {
    let workspace = Workspace::new(rtl)?;
    vhdl_bench::ports_of(rtl, &workspace, &mut Ghdl::new(rtl, &workspace))
}

pub(super) fn build(design: &Design, rtl: &Rtl) -> Result<Arc<dyn BuiltDesign>> {
    let workspace = Workspace::new(rtl)?;
    let plugin = design.shortcuts.then(|| plugin::build(&workspace, PLUGIN, &[]));
    let (mut ghdl, can_copy) = (Ghdl::new(rtl, &workspace), matches!(plugin, Some(Ok(_))));
    let mut wiring = vhdl_bench::build(design, rtl, &workspace, &mut ghdl, can_copy)?;
    wiring.warnings.extend(plugin.and_then(Result::err).as_ref().map(plugin::lack));
    let command = move |start: Start| {
        let mut command = ghdl.simulation();
        command.args(start.dumps.then(|| format!("--vcd={DUMP_PIPE}")));
        command
    };
    let launcher = Launcher {
        name: "ghdl".to_owned(),
        title: "GHDL".to_owned(),
        how_to_install: HOW_TO_INSTALL,
        command: Box::new(command),
        can_copy,
        can_dump: true,
        can_zero: false,
    };
    linked::built(design, workspace, wiring, launcher)
}

impl Ghdl {
    fn new(rtl: &Rtl, workspace: &Arc<Workspace>) -> Self {
        let is_for_run = |flag: &String| RUN_FLAG_NAMES.iter().any(|name| flag.starts_with(name));
        let (run_flags, flags): (Vec<String>, Vec<String>) =
            rtl.ghdl_args.iter().cloned().partition(is_for_run);
        // GHDL runs in the workspace, and a library's path is relative to the design file.
        let anchored = |flag: String| match flag
            .strip_prefix("-P")
            .map(|folder| path::absolute(rtl.folder.join(folder)))
        {
            Some(Ok(folder)) => [OsString::from("-P"), folder.into()].into_iter().collect(),
            _ => OsString::from(flag),
        };
        let flags = flags
            .into_iter()
            .filter(|flag| !flag.starts_with("--workdir") && flag != "--latches")
            .map(anchored)
            .collect();
        Self { top: rtl.top.clone(), workspace: workspace.clone(), standard: STANDARDS[0], flags, run_flags }
    }

    fn command(&self, action: &str) -> Command {
        let mut command = Command::new("ghdl");
        command
            .args([action, self.standard, "-fno-caret-diagnostics", "-fno-color-diagnostics"])
            .args(TOLERANCE)
            .args(&self.flags);
        command
    }

    fn simulation(&self) -> Command {
        let mut command = self.command("-r");
        command.arg(BENCH).args(RUN_FLAGS).args(&self.run_flags);
        command
    }

    fn run(&self, command: &mut Command) -> Result<Printed> {
        self.workspace.run(command, HOW_TO_INSTALL)
    }

    /// Analyses the files into an empty library, and elaborates the bench.
    fn compile(&self, files: &[PathBuf]) -> Result<Printed> {
        let is_library = |file: &PathBuf| file.extension().is_some_and(|ending| ending == "cf");
        super::cache::files_in(&self.workspace.build_folder())
            .into_iter()
            .filter(is_library)
            .for_each(|file| _ = fs::remove_file(file));
        let analysed = self.run(self.command("-a").args(files))?;
        if analysed.succeeded { self.run(self.command("-e").arg(BENCH)) } else { Ok(analysed) }
    }

    fn refusal(&self, lines: &[String]) -> Error {
        let has = |text: &str| lines.iter().any(|line| line.contains(text));
        let is_error = |line: &&String| {
            !["warning:", "note:", "compilation error"].iter().any(|sign| line.contains(sign))
        };
        let mut errors: Vec<&str> = lines.iter().filter(is_error).map(String::as_str).collect();
        if errors.is_empty() {
            errors.extend(lines.iter().map(String::as_str));
        }
        let error = tools::quoting(&format!("GHDL cannot build `{}`", self.top), errors);
        if has("cannot find resource library") || has("not found in library") {
            error.help("add the missing unit's file to `sources`, or name it in `stubs` if it cannot affect the LCD's pins. For a vendor's library, compile it with GHDL and give ghdl_args = [\"-PFOLDER\"]")
        } else if has("lcdtb_bench.vhd:") && !has("no architecture") {
            error.help("lcdtb_bench.vhd is the bench that lcdtb writes: check the values in [parameters] against the generics' types")
        } else {
            error
        }
    }
}

/// How far GHDL came before its first error: the file's place in the order, and the line.
fn progress(printed: &Printed, files: &[String]) -> Option<(usize, u64)> {
    let mut errors = printed.lines.iter().filter(|line| !line.contains("warning:"));
    errors.find_map(|line| {
        let place = |(index, file): (usize, &String)| {
            Some((index, line.strip_prefix(file)?.split(':').nth(1)?.parse().ok()?))
        };
        files.iter().enumerate().find_map(place)
    })
}

impl vhdl_bench::Compiler for Ghdl {
    fn measure(&mut self, files: &[PathBuf]) -> Result<Vec<String>> {
        let mut failures = Vec::new();
        for standard in STANDARDS {
            self.standard = standard;
            let compiled = self.compile(files)?;
            if compiled.succeeded {
                let printed = self.run(&mut self.simulation())?;
                return if printed.succeeded { Ok(printed.lines) } else { Err(self.refusal(&printed.lines)) };
            }
            failures.push(compiled);
        }
        // The standard under which GHDL came further is the one that the design is written in.
        let names: Vec<String> =
            files.iter().map(|file| self.workspace.with_users_names(&file.display().to_string())).collect();
        let needs_2008 = failures[1].lines.iter().any(|line| line.contains("--std=08"));
        let is_older = !needs_2008 && progress(&failures[1], &names) > progress(&failures[0], &names);
        Err(self.refusal(&failures[usize::from(is_older)].lines))
    }

    fn build(&mut self, files: &[PathBuf]) -> Result<Vec<String>> {
        let compiled = self.compile(files)?;
        if !compiled.succeeded {
            return Err(self.refusal(&compiled.lines));
        }
        let unbound = compiled.lines.iter().filter(|line| line.contains("is not bound")).map(|line| {
            let line = line.replace("warning:", "").replace(" [-Wbinding]", "");
            format!("{line}, so it drives nothing. Add the entity's file to `sources`.")
        });
        Ok(unbound.collect())
    }

    fn has_slow_arithmetic(&self) -> bool {
        true
    }
}
