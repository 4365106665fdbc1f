//! The interface of a format's reader, and the choice of one by the file's first bytes.

use super::lines::{Lines, Signal, Tap};
use super::{Options, csv, sigrok, vcd, waves};
use crate::datasheet::{Frequency, Time};
use crate::error::{Error, Result};
use crate::files::{decode_stream, open_input};
use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

/// The lines from `time` on. Steps may share a time, and may change nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) time: Time,
    pub(super) lines: Lines,
    /// How long an edge of E that ends here took, in a recording in volts.
    pub(super) edge: Option<Time>,
}

/// What a reader learns besides the levels.
#[derive(Debug, Default)]
pub(super) struct Facts {
    pub(super) period: Option<Time>,
    pub(super) in_volts: bool,
    pub(super) answers_may_be_missing: bool,
    pub(super) end: Time,
    pub(super) notes: Vec<String>,
}

impl Facts {
    /// Takes the file's own rate, unless the user gave one.
    pub(super) fn sampled_at(&mut self, rate: Frequency) {
        self.period.get_or_insert(rate.period());
    }

    pub(super) fn cut_off(&mut self, line: u64) {
        self.notes.push(format!("The file is cut off in line {line}; the rest of that line is left out."));
    }
}

pub(super) trait Source: Send {
    /// Says which bits to follow. Called once, before the first step.
    fn connect(&mut self, taps: &[Tap], facts: &mut Facts) -> Result<()>;
    fn next_step(&mut self, facts: &mut Facts) -> Result<Option<Step>>;
}

pub(super) type Stream = Box<dyn Read + Send>;
pub(super) type Opened = (Vec<Signal>, Box<dyn Source>);

pub(super) fn unreadable(error: io::Error) -> Error {
    Error::new(format!("cannot read it: {error}"))
}

/// Opens a file, or standard input for `-`.
pub(super) fn open(path: &Path, options: &Options, facts: &mut Facts) -> Result<Opened> {
    if path == Path::new("-") {
        return open_stream(Box::new(io::stdin()), None, options, facts);
    }
    let file = open_input(path)?;
    let seekable = file.try_clone().ok().filter(|file| file.metadata().is_ok_and(|about| about.is_file()));
    open_stream(Box::new(file), seekable, options, facts)
}

/// `file` is the stream's own file, if it has one that can seek.
pub(super) fn open_stream(
    stream: Stream,
    file: Option<File>,
    options: &Options,
    facts: &mut Facts,
) -> Result<Opened> {
    let (head, stream) = peek(stream, 16)?;
    let whole = |stream| seekable(stream, file).map_err(unreadable);
    match head[..] {
        [b'P', b'K', 3 | 5, ..] => sigrok::open(whole(stream)?, options, facts),
        // An FST file opens with its header block, or with a block that wraps it in gzip.
        [0 | 0xFE, 0, 0, 0, ..] => waves::open(whole(stream)?, "FST", facts),
        _ if head.starts_with(b"GHDLwave") => waves::open(whole(stream)?, "GHW", facts),
        _ if head.starts_with(b"<SALEAE>") => Err(Error::new("this is Saleae's own binary format")
            .help("in Logic, choose File, Export Data, and CSV")),
        [0x1F, 0x8B, ..] => open_text(Box::new(MultiGzDecoder::new(stream)), options, facts),
        _ => open_text(stream, options, facts),
    }
}

fn open_text(stream: Stream, options: &Options, facts: &mut Facts) -> Result<Opened> {
    let (head, text) = peek(Box::new(decode_stream(stream).map_err(unreadable)?), 1 << 14)?;
    let opens_with_keyword = |line: &[u8]| {
        let keywords = ["$date", "$version", "$comment", "$timescale", "$scope", "$var", "$enddefinitions"];
        keywords.iter().any(|keyword| line.trim_ascii_start().starts_with(keyword.as_bytes()))
    };
    if head.len() < 1 << 14 && head.trim_ascii().is_empty() {
        Err(Error::new("the file is empty"))
    } else if head.split(|byte| matches!(byte, b'\n' | b'\r')).any(opens_with_keyword) {
        vcd::open(text, options, facts)
    } else if head.iter().take(256).any(|byte| *byte < 8) {
        Err(Error::new("this is not a format that lcdtb reads").help(FORMATS))
    } else {
        csv::open(text, options, facts)
    }
}

pub(super) const FORMATS: &str = "a recording is a VCD, FST, GHW, sigrok .sr or CSV file";

/// The first bytes of a stream, and the whole stream again.
fn peek(mut stream: Stream, count: u64) -> Result<(Vec<u8>, Stream)> {
    let mut head = Vec::new();
    stream.by_ref().take(count).read_to_end(&mut head).map_err(unreadable)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// The binary formats keep their index at the end, so a pipe is first copied to a nameless file.
fn seekable(mut stream: Stream, file: Option<File>) -> io::Result<File> {
    let mut file = match file {
        Some(file) => file,
        None => {
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut stream, &mut copy)?;
            copy
        }
    };
    file.rewind()?;
    Ok(file)
}
