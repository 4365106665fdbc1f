//! Work divided among threads, with results in the order of the items.

mod background;

pub(crate) use background::{Background, Worker};

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// Items are started in order, so the slowest should come first.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], jobs: usize, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claims.map_while(|index| Some((index, work(items.get(index)?)))).collect::<Vec<(usize, R)>>()
    };
    let mut results = thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let helpers = (1..jobs.min(items.len()))
            .filter_map(|_| thread::Builder::new().spawn_scoped(scope, worker).ok());
        let helpers: Vec<_> = helpers.collect();
        let mut results = worker();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// How many batches the producer may be ahead of the consumer.
const BATCHES_AHEAD: usize = 4;

/// Takes each batch in order while another thread makes the next. Ends at the first error of `take`,
/// after the producer has finished its current batch.
pub(crate) fn pipeline<T: Send, E>(
    batches: impl Iterator<Item = T> + Send,
    take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let batches = Mutex::new(batches);
    let claim = || batches.lock().unwrap_or_else(PoisonError::into_inner);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(BATCHES_AHEAD);
        let make = move || _ = claim().try_for_each(|batch| sender.send(batch));
        match thread::Builder::new().spawn_scoped(scope, make) {
            Ok(_) => receiver.into_iter().try_for_each(take),
            Err(_) => claim().try_for_each(take),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pipeline_keeps_order_and_stops_an_endless_producer() {
        let mut taken = Vec::new();
        let outcome = pipeline(0.., |batch| {
            taken.push(batch);
            if batch < 99 { Ok(()) } else { Err(batch) }
        });
        assert_eq!((outcome, taken), (Err(99), Vec::from_iter(0..100)));
    }

    #[test]
    #[should_panic]
    fn a_producers_panic_is_not_taken_for_the_end() {
        let _ = pipeline((0..).inspect(|batch| assert!(*batch < 3)), |_| Ok::<(), ()>(()));
    }
}
