//! Writes a long file's blocks on a thread of their own, while the next are being made.

use std::io::{self, Write};
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

const MOST_WAITING_BLOCKS: usize = 8;

/// After a failure, further blocks are dropped.
type Sink<W> = Mutex<io::Result<W>>;

pub(crate) struct WriteBehind<W> {
    sink: Arc<Sink<W>>,
    /// Begun at the first block, so that a short file needs none.
    writer: Option<(SyncSender<Vec<u8>>, JoinHandle<()>)>,
}

fn put(sink: &Sink<impl Write>, block: &[u8]) {
    let mut sink = sink.lock().unwrap_or_else(PoisonError::into_inner);
    if let Ok(Err(error)) = sink.as_mut().map(|file| file.write_all(block)) {
        *sink = Err(error);
    }
}

impl<W: Write + Send + 'static> WriteBehind<W> {
    pub(crate) fn new(file: W) -> Self {
        Self { sink: Arc::new(Mutex::new(Ok(file))), writer: None }
    }

    /// A failure shows only in `finish`.
    pub(crate) fn write(&mut self, block: Vec<u8>) {
        if self.writer.is_none() {
            let (sink, (sender, blocks)) = (Arc::clone(&self.sink), mpsc::sync_channel(MOST_WAITING_BLOCKS));
            let work = move || blocks.into_iter().for_each(|block: Vec<u8>| put(&sink, &block));
            self.writer = thread::Builder::new().spawn(work).ok().map(|thread| (sender, thread));
        }
        match &self.writer {
            // Only a panic ends the thread early, and `finish` passes that on.
            Some((sender, _)) => _ = sender.send(block),
            None => put(&self.sink, &block),
        }
    }

    /// Gives the file back once every block is in it, with `last` at the end.
    pub(crate) fn finish(self, last: &[u8]) -> io::Result<W> {
        if let Some((sender, thread)) = self.writer {
            drop(sender);
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        put(&self.sink, last);
        let mut sink = self.sink.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut sink, Err(io::ErrorKind::BrokenPipe.into()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count_to_100<W: Write + Send + 'static>(file: W) -> io::Result<W> {
        let mut behind = WriteBehind::new(file);
        (0..100).for_each(|count| behind.write(vec![count]));
        behind.finish(&[100])
    }

    #[test]
    fn blocks_keep_their_order() {
        assert_eq!(count_to_100(Vec::new()).unwrap(), Vec::from_iter(0..=100));
    }

    #[test]
    fn a_full_disk_is_reported_at_the_end() {
        assert_eq!(count_to_100(io::Cursor::new([0; 50])).unwrap_err().kind(), io::ErrorKind::WriteZero);
    }
}
