//! A run as a VCD, with rows of decoded text, and a GTKWave view of it.

mod decoded;
mod dump;
mod header;
mod internals;
mod reorder;
mod view;
mod viewer;
mod words;
mod writer;

pub(crate) use internals::add_internals;
pub(crate) use view::view_among;
pub(crate) use viewer::open;

use crate::bus::{Monitor, Sample, Width};
use crate::datasheet::{LcdModule, Rule, Time};
use crate::error::Result;
use crate::files::{self, OutputFile};
use crate::finding::Finding;
use decoded::Decoder;
use dump::Dump;
use header::Layout;
use std::path::{Path, PathBuf};

/// Streams to disk, so that a recording of any length takes the same memory.
pub(crate) struct Waves {
    dump: Dump,
    decoder: Decoder,
    view_path: PathBuf,
}

impl Waves {
    /// Writes `<folder>/<name>.vcd` and `<name>.gtkw` when the stream ends. If either is an input
    /// of this run, both get another name.
    pub(crate) fn create(folder: &Path, name: &str, module: &LcdModule, wiring: Width) -> Result<Self> {
        // A view quotes the name on one line, and has no escapes.
        let mut name = name.replace(|character: char| character.is_control() || character == '"', "_");
        let paths = |name: &str| ["vcd", "gtkw"].map(|extension| folder.join(format!("{name}.{extension}")));
        while paths(&name).iter().any(|path| files::is_input(path)) {
            name += "-decoded";
        }
        let [dump_path, view_path] = paths(&name);
        let layout = Layout { wiring, size: module.size };
        let file = OutputFile::create(&dump_path);
        let dump = Dump::new(file.map_err(|error| error.help("choose another folder with --waves"))?, layout);
        Ok(Self { dump, decoder: Decoder::new(module.rom), view_path })
    }

    /// Call after the monitor has taken `sample`.
    pub(crate) fn add_sample(&mut self, sample: Sample, monitor: &Monitor) {
        self.decoder.catch_up(sample.time, &mut self.dump);
        self.dump.pins(sample, monitor);
        self.decoder.sample(sample.time, monitor, &mut self.dump);
    }

    pub(crate) fn fault(&mut self, finding: &Finding) {
        self.decoder.fault(finding, &mut self.dump);
    }

    /// Returns the files written.
    pub(crate) fn close(mut self, end: Time, findings: &[Finding]) -> Result<Vec<PathBuf>> {
        self.decoder.finish(end, findings, &mut self.dump);
        let traffic = self.decoder.traffic.unwrap_or([end; 2]);
        let focus = view::focus(findings, traffic);
        let (dump_path, text) =
            (self.dump.path().to_owned(), view::text(&self.dump, findings, focus, traffic[1]));
        // A fault often ends the run, and its text needs room on the right. Hidden text is found at
        // the very end, so more room would move it when these waves are checked in turn.
        let may_extend = findings.iter().all(|finding| finding.kind != Rule::HiddenText);
        self.dump.finish(if may_extend { end.max(focus[1]) } else { end })?;
        files::write_whole(&self.view_path, text)?;
        Ok(vec![dump_path, self.view_path])
    }
}

#[cfg(test)]
mod tests;
