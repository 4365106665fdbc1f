//! Gets a VHDL design ready for any simulator of the language: the order of its files, its ports, and its bench.

mod arithmetic;
mod bench;
mod copies;
mod expression;
mod header;
mod library;
mod operands;
#[cfg(feature = "verilator")]
mod synthesis;
mod taps;
mod types;
mod variables;

#[cfg(feature = "verilator")]
pub(super) use synthesis::copies_for_synthesis;

use super::linked::{Clocks, Workspace};
use super::ports::Port;
use super::wrapper::wiring::Wiring;
use crate::design::{Design, Language, Rtl};
use crate::error::{Error, Result};
use crate::hdl::vhdl as tokens;
use arithmetic::FastArithmetic;
use bench::Bench;
use copies::Insertion;
use header::Header;
use library::{Kind, Library};
use std::path::PathBuf;
use taps::Taps;
use tokens::encoded;
use types::Types;

/// The steps that differ from one simulator to the next. The files come in the order in which to analyse them.
pub(super) trait Compiler {
    /// Builds a bench that ends by itself, runs it, and returns what it prints.
    fn measure(&mut self, files: &[PathBuf]) -> Result<Vec<String>>;

    /// Returns warnings for the report.
    fn build(&mut self, files: &[PathBuf]) -> Result<Vec<String>>;

    /// Whether it runs IEEE's operators as plain VHDL. Commercial simulators have them built in.
    fn has_slow_arithmetic(&self) -> bool {
        false
    }
}

struct Sources<'a> {
    rtl: &'a Rtl,
    workspace: &'a Workspace,
    library: &'a Library,
    types: Types<'a>,
    order: Vec<usize>,
    top: &'a library::Unit,
}

pub(super) fn ports_of(rtl: &Rtl, workspace: &Workspace, compiler: &mut dyn Compiler) -> Result<Vec<Port>> {
    let library = Library::read(rtl)?;
    Ok(Sources::new(rtl, workspace, &library)?.header(compiler, true)?.plain_ports())
}

/// Leaves the bench built in the workspace.
pub(super) fn build<'a>(
    design: &Design,
    rtl: &'a Rtl,
    workspace: &Workspace,
    compiler: &mut dyn Compiler,
    has_plugin: bool,
) -> Result<Wiring<'a>> {
    let library = Library::read(rtl)?;
    let sources = Sources::new(rtl, workspace, &library)?;
    let header = sources.header(compiler, false)?;
    let mut wiring =
        Wiring::new(design, rtl, &header.plain_ports()).map_err(|error| match misleading(rtl, &header) {
            Some(sentence) if error.to_string().contains("has no bit") => error.help(sentence),
            _ => error,
        })?;
    let mut taps = Taps::new(&library, &sources.types, &header.entity.name);
    taps.is_chosen = design.simulator.is_some();
    let bench = Bench::text(&header, rtl, &wiring, &Clocks::of(design), &mut taps)?;
    let Taps { declarations, insertions: taps, .. } = taps;
    let package = format!("package lcdtb_taps is\n  signal sample : boolean;\n{declarations}end;\n");
    let pipes = if has_plugin {
        include_str!("lcdtb_plugin_pipes.vhd")
    } else {
        include_str!("lcdtb_text_pipes.vhd")
    };
    let own = [
        ("lcdtb_taps.vhd", &*package),
        ("lcdtb_pipes.vhd", pipes),
        ("lcdtb_link.vhd", include_str!("lcdtb_link.vhd")),
        ("lcdtb_supplied.vhd", &rtl.supplied.vhdl_clocks),
    ];
    let is_sped_up = design.shortcuts && compiler.has_slow_arithmetic();
    let fast = is_sped_up
        .then(|| FastArithmetic::of(&library, &sources.order))
        .filter(|fast| !fast.aliases.is_empty());
    let mut compile = |zeros: &[Insertion], FastArithmetic { files, aliases }: &FastArithmetic| {
        let own: Vec<_> =
            own.into_iter().chain(files.iter().map(|(name, text)| (&**name, &**text))).collect();
        let insertions: Vec<_> = aliases.iter().chain(&taps).chain(zeros).collect();
        compiler.build(&sources.write(&own, &insertions, &bench)?)
    };
    // The design may hide a name that the aliases use, or need an operator to be locally static.
    let mut build = |zeros: &[Insertion]| match fast.as_ref().map(|fast| compile(zeros, fast)) {
        Some(Ok(warnings)) => Ok(warnings),
        _ => compile(zeros, &FastArithmetic::default()),
    };
    let zeros = if rtl.starts_at_zero { copies::zeros(&library, &sources.types) } else { Vec::new() };
    let warnings = match build(&zeros) {
        Err(_) if !zeros.is_empty() => {
            let sentence = "Signals with no initial value start at U, not at zero, since lcdtb cannot write a zero for one of their types.";
            [build(&[])?, vec![sentence.to_owned()]].concat()
        }
        outcome => outcome?,
    };
    wiring.warnings.extend(warnings.into_iter().chain(misleading(rtl, &header)));
    Ok(wiring)
}

/// A sentence for a design file that chooses bits of a vector whose own indexes are not those of a netlist.
fn misleading(rtl: &Rtl, header: &Header) -> Option<String> {
    let assigned =
        rtl.ties.iter().chain(rtl.stimuli.iter().map(|stimulus| &stimulus.change)).map(|change| &change.to);
    let signals = rtl.pins.values().chain(&rtl.clocks).chain(&rtl.resets).chain(assigned);
    let chosen: Vec<_> =
        signals.flat_map(|signal| &signal.parts).filter(|bits| bits.range.is_some()).collect();
    let mut odd = header
        .named()
        .filter(|port| port.kind.vector_of().is_some() && port.bounds != [port.width() as i64 - 1, 0]);
    let port = odd.find(|port| chosen.iter().any(|bits| bits.port.eq_ignore_ascii_case(&port.name)))?;
    Some(format!(
        "A design file counts a VHDL vector's bits from the right, so \"{0}[0]\" is {0}({1}).",
        port.name, port.bounds[1]
    ))
}

impl<'a> Sources<'a> {
    fn new(rtl: &'a Rtl, workspace: &'a Workspace, library: &'a Library) -> Result<Self> {
        let unknown =
            || Error::unknown("top entity", &rtl.top, rtl.units(Language::Vhdl).unwrap_or_default());
        let top = library.unit(Kind::Entity, &rtl.top).ok_or_else(unknown)?;
        Ok(Self { rtl, workspace, library, types: Types::of(library), order: library.order(top), top })
    }

    fn header(&self, compiler: &mut dyn Compiler, guesses: bool) -> Result<Header<'a>> {
        let mut header = Header::new(self.library, &self.types, self.top, self.rtl, guesses)?;
        let printed = compiler.measure(&self.write(&[], &[], &header.measuring_bench())?)?;
        if header.take_bounds(&printed) {
            return Ok(header);
        }
        let headline =
            format!("the simulator did not run the bench that reads the ports of `{}`", self.rtl.top);
        Err(super::tools::quoting(&headline, printed.iter().map(String::as_str)))
    }

    /// Writes every file of a build. `own` has the name and the text of those that the design's copies need.
    fn write(&self, own: &[(&str, &str)], insertions: &[&Insertion], bench: &str) -> Result<Vec<PathBuf>> {
        let mut files = vec![self.workspace.write("lcdtb_values.vhd", include_str!("lcdtb_values.vhd"))?];
        for (name, text) in own.iter().filter(|(_, text)| !text.is_empty()) {
            files.push(self.workspace.write(name, text)?);
        }
        for index in &self.order {
            let file = &self.library.files[*index];
            let copy =
                copies::copy(file, insertions.iter().copied().filter(|insertion| insertion.file == *index));
            let path = self.workspace.write(&format!("lcdtb_source{index}.vhd"), copy)?;
            self.workspace.show_as(&path, &file.path);
            files.push(path);
        }
        files.push(self.workspace.write("lcdtb_bench.vhd", encoded(bench))?);
        Ok(files)
    }
}
