//! Merges a simulator's dump of the design's own signals into a run's waves.
//!
//! Both files have one statement a line, so lines are copied. The `vcd` crate's parser would refuse
//! the `struct` and `interface` scopes of a SystemVerilog design.

use super::view::{self, BINARY, HEX, view_among};
use crate::error::{Error, Result, excerpt};
use crate::files::{OutputFile, write_whole};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Lines, Write};
use std::path::{Path, PathBuf};
use vcd::TimescaleUnit;

/// More signals than this are in the file, but not in the view.
const MOST_IN_VIEW: usize = 400;
/// Ends each of the design's identifiers. Those of the bus have one character, so none can clash.
const SUFFIX: char = '!';

/// `files` are those that `Waves` wrote. `internals` is a VCD that counts from the same moment.
pub(crate) fn add_internals(files: &[PathBuf], internals: &Path) -> Result<()> {
    let Some(view_path) = view_among(files) else { return Ok(()) };
    let dump_path = view_path.with_extension("vcd");
    // These are this program's own files, which `files::open_input` would forbid it to replace.
    let open =
        |path: &Path| File::open(path).map(BufReader::new).map_err(|error| Error::io("read", path, &error));
    let (bus, mut output) = (open(&dump_path)?, OutputFile::create(&dump_path)?);
    let mut design = Design::new(open(internals)?);
    merge(bus, &mut design, &mut output)
        .map_err(|error| Error::io("add the design's signals to", &dump_path, &error))?;
    let view = fs::read_to_string(view_path).map_err(|error| Error::io("read", view_path, &error))?;
    output.finish()?;
    write_whole(view_path, view::with_groups(&view, &design.groups()))
}

fn merge(bus: impl BufRead, design: &mut Design<impl BufRead>, output: &mut impl Write) -> io::Result<()> {
    let mut written_until = None;
    for line in bus.lines() {
        let line = line?;
        if line.starts_with("$enddefinitions") {
            design.declare(output)?;
        } else if let Some(stamp) = line.strip_prefix('#').and_then(|digits| digits.parse().ok()) {
            design.copy_before(stamp, &mut written_until, output)?;
            written_until = Some(stamp);
        }
        writeln!(output, "{line}")?;
    }
    design.copy_before(u64::MAX, &mut written_until, output)
}

struct Design<R> {
    lines: Lines<R>,
    /// Femtoseconds in one of its time units.
    unit: u128,
    /// The time of its next changes, in picoseconds.
    now: u64,
    /// For each identifier, how to write that its value is unknown.
    unknowns: BTreeMap<String, &'static str>,
    /// The lines of the view, for each scope.
    traces: Vec<(String, Vec<String>)>,
    drained: bool,
    ended: bool,
}

impl<R: BufRead> Design<R> {
    fn new(dump: R) -> Self {
        let lines = dump.lines();
        Self {
            lines,
            unit: 1_000,
            now: 0,
            unknowns: BTreeMap::new(),
            traces: Vec::new(),
            drained: false,
            ended: false,
        }
    }

    fn declare(&mut self, output: &mut impl Write) -> io::Result<()> {
        let mut path = vec!["design".to_owned()];
        writeln!(output, "$scope module {} $end", path[0])?;
        while let Some(line) = self.lines.next().transpose()? {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["$enddefinitions", ..] => break,
                ["$timescale", ref words @ .., "$end"] => {
                    self.unit = femtoseconds(&words.concat()).ok_or_else(|| malformed(&line))?;
                }
                ["$scope", _, name, "$end"] => {
                    path.push(plain(name));
                    writeln!(output, "$scope module {} $end", plain(name))?;
                }
                ["$upscope", ..] if path.len() > 1 => {
                    path.pop();
                    writeln!(output, "$upscope $end")?;
                }
                ["$var", kind, width, id, name, ref range @ .., "$end"] => {
                    // Viewers differ on what a vector of one bit is called.
                    let range = if width == "1" { String::new() } else { range.concat() };
                    writeln!(output, "$var {kind} {width} {id}{SUFFIX} {} {range} $end", plain(name))?;
                    if !["real", "string", "event"].contains(&kind) {
                        self.unknowns.insert(id.to_owned(), if width == "1" { "x" } else { "bx " });
                        self.add_trace(path.join("."), &plain(name), &range);
                    }
                }
                _ => {}
            }
        }
        path.iter().try_for_each(|_| writeln!(output, "$upscope $end"))
    }

    fn add_trace(&mut self, scope: String, name: &str, range: &str) {
        let count: usize = self.traces.iter().map(|(_, lines)| lines.len()).sum();
        // These would crowd out everything else: the words of a memory, and a translation's own nets.
        if name.contains('[') || is_named_by_ghdl(name) || count == MOST_IN_VIEW {
            return;
        }
        let line = format!("{}\n{scope}.{name}{range}\n", if range.is_empty() { BINARY } else { HEX });
        match self.traces.iter_mut().find(|(known, _)| *known == scope) {
            Some((_, lines)) => lines.push(line),
            None => self.traces.push((scope, vec![line])),
        }
    }

    /// One group a scope, less the generated wrapper round the design. Only the first is open.
    fn groups(&self) -> String {
        let within =
            |scope: &str| format!("{scope}.").find(".dut.").map(|start| scope[start + 1..].to_owned());
        let is_wrapped = self.traces.iter().any(|(scope, _)| within(scope).is_some());
        let shown = self.traces.iter().filter(|(scope, _)| !is_wrapped || within(scope).is_some());
        let group = |(index, (scope, lines)): (usize, &(String, Vec<String>))| {
            // A dump does not mark parameters, but their names are usually in capitals.
            let is_capitals =
                |line: &String| !line.rsplit('.').take(1).any(|name| name.contains(char::is_lowercase));
            let mut lines = lines.clone();
            lines.sort_by_key(is_capitals);
            view::group(&within(scope).unwrap_or(scope.clone()), &lines.concat(), index == 0)
        };
        shown.enumerate().map(group).collect()
    }

    fn copy_before(
        &mut self,
        limit: u64,
        written_until: &mut Option<u64>,
        output: &mut impl Write,
    ) -> io::Result<()> {
        while self.now < limit && !self.ended {
            let line = self.lines.next().transpose()?;
            // The last values stay readable at their own time, which may be the fault's.
            if line.is_none() && !std::mem::replace(&mut self.drained, true) {
                self.now = self.now.saturating_add(1);
                continue;
            }
            let line = line.as_deref().map(str::trim);
            if let Some(digits) = line.and_then(|line| line.strip_prefix('#')) {
                let count: u64 = digits.parse().map_err(|_| malformed(digits))?;
                self.now = (u128::from(count) * self.unit / 1_000).try_into().unwrap_or(u64::MAX);
                continue;
            } else if line.is_some_and(|line| line.is_empty() || line.starts_with('$')) {
                continue;
            }
            if *written_until < Some(self.now) {
                *written_until = Some(self.now);
                writeln!(output, "#{}", self.now)?;
            }
            match line {
                Some(change) => writeln!(output, "{change}{SUFFIX}")?,
                None => self.end(output)?,
            }
        }
        Ok(())
    }

    /// After the window, the last values would pass for steady ones.
    fn end(&mut self, output: &mut impl Write) -> io::Result<()> {
        self.ended = true;
        self.unknowns.iter().try_for_each(|(id, unknown)| writeln!(output, "{unknown}{id}{SUFFIX}"))
    }
}

/// Such as `n52_o`.
fn is_named_by_ghdl(name: &str) -> bool {
    let parts = name.strip_prefix('n').and_then(|rest| rest.split_once('_'));
    parts.is_some_and(|(number, kind)| number.parse::<u32>().is_ok() && ["o", "q", "data"].contains(&kind))
}

/// An escaped Verilog name may hold anything, but a view gives meaning to braces, dots and more.
fn plain(name: &str) -> String {
    name.replace(|letter: char| !letter.is_ascii_alphanumeric() && !"[]-".contains(letter), "_")
}

/// Of a timescale such as `10ps`.
fn femtoseconds(timescale: &str) -> Option<u128> {
    let (count, unit) = timescale.split_at(timescale.find(char::is_alphabetic)?);
    let each = TimescaleUnit::FS.divisor() / unit.parse::<TimescaleUnit>().ok()?.divisor();
    Some(u128::from(count.parse::<u8>().ok()?) * u128::from(each))
}

fn malformed(text: &str) -> io::Error {
    io::Error::other(format!("the simulator's dump has a malformed time, `{}`", excerpt(text)))
}
