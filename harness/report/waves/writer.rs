//! Sorts a dump's lines by time and writes them. In a long run this is done on a background thread.

use super::reorder::ReorderBuffer;
use crate::parallel::Worker;
use std::io::{self, Write};

const BATCH_BYTES: usize = 1 << 17;

/// Lines in order of arrival. `runs` has the time and the start of each group of lines with one time.
#[derive(Default)]
pub(super) struct Batch {
    text: Vec<u8>,
    runs: Vec<(u64, usize)>,
}

impl Batch {
    /// The text to append lines of this time to.
    #[inline]
    pub(super) fn at(&mut self, stamp: u64) -> &mut Vec<u8> {
        if self.runs.last().is_none_or(|(last, _)| *last != stamp) {
            self.runs.push((stamp, self.text.len()));
        }
        &mut self.text
    }

    #[inline]
    pub(super) fn take_if_full(&mut self) -> Option<Self> {
        (self.text.len() >= BATCH_BYTES).then(|| {
            let (text, runs) =
                (Vec::with_capacity(self.text.capacity()), Vec::with_capacity(self.runs.capacity()));
            std::mem::replace(self, Self { text, runs })
        })
    }
}

pub(super) struct DumpWriter<W> {
    pub(super) buffer: ReorderBuffer,
    /// After a failure, further lines are dropped.
    file: io::Result<W>,
}

impl<W: Write> DumpWriter<W> {
    pub(super) fn new(file: W) -> Self {
        Self { buffer: ReorderBuffer::default(), file: Ok(file) }
    }

    /// Straight to the file, ahead of the lines that the buffer still holds.
    pub(super) fn write(&mut self, write: impl FnOnce(&mut W) -> io::Result<()>) {
        attempt(&mut self.file, write);
    }

    /// Writes the remaining lines, extends the dump to `end`, and returns the file.
    pub(super) fn finish(&mut self, end: u64) -> io::Result<W> {
        self.buffer.advance_to(end);
        let mut file = std::mem::replace(&mut self.file, Err(io::ErrorKind::BrokenPipe.into()))?;
        file.write_all(self.buffer.rest()).map(|()| file)
    }
}

impl<W: Write + Send + 'static> Worker for DumpWriter<W> {
    type Job = Batch;

    fn process(&mut self, Batch { text, runs }: Batch) {
        let ends = runs.iter().skip(1).map(|(_, start)| *start).chain([text.len()]);
        for (&(stamp, start), end) in runs.iter().zip(ends) {
            self.buffer.add(stamp, &text[start..end]);
        }
        self.buffer.drain_closed(|closed| attempt(&mut self.file, |file| file.write_all(closed)));
    }
}

fn attempt<W>(file: &mut io::Result<W>, write: impl FnOnce(&mut W) -> io::Result<()>) {
    if let Ok(Err(error)) = file.as_mut().map(write) {
        *file = Err(error);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_is_reported_at_the_end() {
        let (mut writer, mut batch) = (DumpWriter::new(io::Cursor::new([0; 50])), Batch::default());
        (0..1000).for_each(|stamp| batch.at(stamp).extend(b"1!\n"));
        writer.process(batch);
        assert_eq!(writer.finish(1000).unwrap_err().kind(), io::ErrorKind::WriteZero);
    }
}
