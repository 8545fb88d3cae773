//! Runs a few large pieces of work at once, each on its own share of the cores.
//!
//! One pool for all would start any number of them while others wait, each with its examples in memory, and
//! would spread a small network's every product over all cores, which is slower than one.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::Error;

/// Each piece may hold a gigabyte.
const MAX_AT_ONCE: usize = 4;

/// The results of `work` for each index below `count`, in order. After a failure no further piece is begun.
pub(crate) fn parallel_map<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let cores = rayon::current_num_threads();
    let next = AtomicUsize::new(0);
    let workers = count.min(cores).min(MAX_AT_ONCE);
    let pools =
        (0..workers).map(|_| rayon::ThreadPoolBuilder::new().num_threads(cores / workers).build().ok());
    let Some(pools) = (workers > 1).then(|| pools.collect::<Option<Vec<_>>>()).flatten() else {
        return (0..count).map(work).collect();
    };
    let work_through = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < count);
        indices
            .map(|index| (index, work(index).inspect_err(|_| next.store(count, Ordering::Relaxed))))
            .collect::<Vec<_>>()
    };
    let mut results: Vec<(usize, Result<T, Error>)> = thread::scope(|scope| {
        let threads: Vec<_> = pools.iter().map(|pool| scope.spawn(|| pool.install(work_through))).collect();
        threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
