//! Ctrl-C, SIGTERM and SIGHUP ask the solves to save and stop. A second signal ends the program at once.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

const SIGHUP: i32 = 1;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Whether the program was started with a signal ignored, as `nohup` does it; `None` where the system does not say.
fn is_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}

pub fn listen() {
    let hangup = (is_ignored(SIGHUP) == Some(false)).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup) {
        // Without a handler a signal still leaves every file whole, so failing to set one is no error.
        let _ = flag::register_conditional_shutdown(signal, 1, REQUESTED.clone());
        let _ = flag::register(signal, REQUESTED.clone());
    }
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
