//! Takes a simulator's VCD from a pipe, and keeps the design's signals within a window, in the bus's time.
//!
//! GHDL cannot start a dump late, and a whole run's dump could fill a disk.

use super::pipes::pipe_to_read;
use crate::datasheet::Time;
use rustc_hash::FxHashMap;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::thread::{self, JoinHandle};

/// In the simulator's working folder.
pub(in crate::sim) const PIPE: &str = "lcdtb_dump.vcd";

/// By a signal's identifier.
type LastChanges = FxHashMap<Vec<u8>, Vec<u8>>;

pub(super) struct Dump {
    /// Keeps the reader from seeing an end before the simulator has opened the pipe.
    placeholder: File,
    reader: JoinHandle<()>,
}

impl Dump {
    /// `zero` is the simulator's time at the end of reset.
    pub(super) fn start(folder: &Path, to: &Path, window: [Time; 2], zero: Time) -> io::Result<Self> {
        let mut input = BufReader::with_capacity(1 << 16, pipe_to_read(&folder.join(PIPE))?);
        let placeholder = OpenOptions::new().write(true).open(folder.join(PIPE))?;
        let mut output = BufWriter::new(File::create(to)?);
        let reader = thread::Builder::new().spawn(move || {
            // The simulator must be able to write on, whatever happens to the copy.
            let _ = copy(&mut input, &mut output, window, zero).and_then(|()| output.flush());
            let _ = io::copy(&mut input, &mut io::sink());
        })?;
        Ok(Self { placeholder, reader })
    }

    /// Call once the simulator has ended.
    pub(super) fn finish(self) {
        drop(self.placeholder);
        let _ = self.reader.join();
    }
}

/// Returns the femtoseconds in a unit of time, and the identifiers of the design's signals.
fn copy_header(input: &mut impl BufRead, output: &mut impl Write) -> io::Result<(i128, LastChanges)> {
    let (mut unit, mut values, mut scopes) = (1, LastChanges::default(), Vec::new());
    let mut statement = Vec::new();
    writeln!(output, "$timescale 1ps $end")?;
    while input.read_until(b'\n', &mut statement)? > 0 {
        if !statement.trim_ascii_end().ends_with(b"$end") {
            continue;
        }
        let text = String::from_utf8_lossy(&std::mem::take(&mut statement)).into_owned();
        let words: Vec<&str> = text.split_whitespace().collect();
        let in_design = scopes.iter().any(|scope| scope == "dut");
        match words[..] {
            ["$enddefinitions", ..] => break,
            ["$timescale", ref scale @ .., _] => {
                let scale = scale.concat();
                let count: i128 = scale.trim_end_matches(char::is_alphabetic).parse().unwrap_or(1);
                unit = count * if scale.ends_with("fs") { 1 } else { 1_000 };
            }
            ["$scope", _, name, _] => {
                scopes.push(name.to_owned());
                if in_design || name == "dut" {
                    writeln!(output, "$scope module {name} $end")?;
                }
            }
            ["$upscope", ..] if scopes.pop().is_some() && in_design => writeln!(output, "$upscope $end")?,
            ["$var", kind, width, id, ref name @ .., _] if in_design => {
                // GHDL joins a vector's range to its name.
                let name = name.concat();
                let (name, range) =
                    name.split_at(name.rfind('[').filter(|_| name.contains(':')).unwrap_or(name.len()));
                writeln!(output, "$var {kind} {width} {id} {name} {range} $end")?;
                values.insert(id.as_bytes().to_vec(), Vec::new());
            }
            _ => {}
        }
    }
    writeln!(output, "$enddefinitions $end")?;
    Ok((unit, values))
}

fn copy(
    input: &mut impl BufRead,
    output: &mut impl Write,
    [from, to]: [Time; 2],
    zero: Time,
) -> io::Result<()> {
    let (unit, mut values) = copy_header(input, output)?;
    let (from, mut line, mut has_begun) = (from.max(Time::ZERO).as_ps(), Vec::new(), false);
    loop {
        line.clear();
        let has_ended = input.read_until(b'\n', &mut line)? == 0;
        let change = line.trim_ascii();
        let stamp =
            change.strip_prefix(b"#").and_then(|digits| str::from_utf8(digits).ok()?.parse::<i128>().ok());
        let now = stamp.map(|stamp| (stamp * unit / 1_000) as i64 - zero.as_ps());
        if !has_begun && (has_ended || now.is_some_and(|now| now > from)) {
            has_begun = true;
            writeln!(output, "#{from}")?;
            let mut first: Vec<&Vec<u8>> = values.values().filter(|change| !change.is_empty()).collect();
            first.sort();
            first.into_iter().try_for_each(|change| write_change(change, output))?;
        }
        if has_ended || now.is_some_and(|now| now > to.as_ps()) {
            return Ok(());
        }
        match (now, values.get_mut(&change[value_length(change)..])) {
            (Some(now), _) if has_begun => writeln!(output, "#{now}")?,
            (None, Some(_)) if has_begun => write_change(change, output)?,
            (None, Some(last)) => change.clone_into(last),
            _ => {}
        }
    }
}

/// The identifier comes after this many bytes.
fn value_length(change: &[u8]) -> usize {
    change.iter().rposition(|byte| *byte == b' ').map_or(change.len().min(1), |blank| blank + 1)
}

/// VCD has four of `std_logic`'s nine values.
fn write_change(change: &[u8], output: &mut impl Write) -> io::Result<()> {
    let (value, id) = change.split_at(value_length(change));
    let level = |byte: &u8| match byte {
        _ if value.starts_with(b"r") => *byte,
        b'U' | b'W' | b'-' | b'X' => b'x',
        b'L' => b'0',
        b'H' => b'1',
        other => other.to_ascii_lowercase(),
    };
    output.write_all(&value.iter().map(level).chain(id.iter().copied()).chain([b'\n']).collect::<Vec<u8>>())
}
