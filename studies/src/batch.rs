//! Runs many solves side by side.

use std::sync::Mutex;

/// Told the name of each solve as it ends.
pub type Progress<'a> = &'a (dyn Fn(&str) + Sync);

/// `work` on each item, `jobs` at a time, with the results in order. Whole solves share a machine better than
/// their inner loops do, so each job gets its own share of the threads.
pub fn map<T: Sync, R: Send>(items: &[T], jobs: Option<usize>, work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let available = rayon::current_num_threads();
    let wanted = jobs.unwrap_or(available);
    let jobs = wanted.clamp(1, items.len().max(1));
    let (queue, done) = (Mutex::new(items.iter().enumerate()), Mutex::new(Vec::new()));
    let next = || queue.lock().expect("no job panics with the queue held").next();
    let serve = || {
        while let Some((n, item)) = next() {
            let result = work(item);
            done.lock().expect("no job panics with the results held").push((n, result));
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..jobs {
            scope.spawn(|| match rayon::ThreadPoolBuilder::new().num_threads(wanted.max(1) / jobs).build() {
                Ok(pool) => pool.install(serve),
                Err(_) => serve(),
            });
        }
    });
    let mut done = done.into_inner().expect("no job panics with the results held");
    done.sort_by_key(|(n, _)| *n);
    done.into_iter().map(|(_, result)| result).collect()
}
