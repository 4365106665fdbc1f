//! Runs jobs in order on a background thread. The caller waits only when it needs the result.

use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

const MOST_WAITING: usize = 8;

pub(crate) trait Worker: Send + 'static {
    type Job: Send;

    fn process(&mut self, job: Self::Job);
}

pub(crate) struct Background<W: Worker> {
    worker: Arc<Mutex<W>>,
    /// Started at the first job, so that a short run needs none.
    thread: Option<(SyncSender<W::Job>, JoinHandle<()>)>,
}

fn with<W, T>(worker: &Mutex<W>, work: impl FnOnce(&mut W) -> T) -> T {
    work(&mut worker.lock().unwrap_or_else(PoisonError::into_inner))
}

impl<W: Worker> Background<W> {
    pub(crate) fn new(worker: W) -> Self {
        Self { worker: Arc::new(Mutex::new(worker)), thread: None }
    }

    /// Where no thread can be started, the job is done at once.
    pub(crate) fn submit(&mut self, job: W::Job) {
        if self.thread.is_none() {
            let (worker, (sender, jobs)) = (Arc::clone(&self.worker), mpsc::sync_channel(MOST_WAITING));
            let work = move || with(&worker, |worker| jobs.into_iter().for_each(|job| worker.process(job)));
            self.thread = thread::Builder::new().spawn(work).ok().map(|thread| (sender, thread));
        }
        match &self.thread {
            // Only a panic ends the thread early, and `wait_then` passes that on.
            Some((sender, _)) => _ = sender.send(job),
            None => with(&self.worker, |worker| worker.process(job)),
        }
    }

    /// Waits for every job so far, then runs `work` on the calling thread.
    pub(crate) fn wait_then<T>(&mut self, work: impl FnOnce(&mut W) -> T) -> T {
        if let Some((sender, thread)) = self.thread.take() {
            drop(sender);
            thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
        with(&self.worker, work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Worker for Vec<u8> {
        type Job = u8;

        fn process(&mut self, job: u8) {
            assert_ne!(job, u8::MAX);
            self.push(job);
        }
    }

    #[test]
    fn jobs_keep_their_order_across_a_wait() {
        let mut background = Background::new(Vec::new());
        (0..50).for_each(|job| background.submit(job));
        assert_eq!(background.wait_then(|done| done.len()), 50);
        (50..100).for_each(|job| background.submit(job));
        assert_eq!(background.wait_then(std::mem::take), Vec::from_iter(0..100));
    }

    #[test]
    #[should_panic]
    fn a_workers_panic_is_not_lost() {
        let mut background = Background::new(Vec::new());
        (0..=u8::MAX).rev().for_each(|job| background.submit(job));
        background.wait_then(|_| ());
    }
}
