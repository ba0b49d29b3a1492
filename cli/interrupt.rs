//! Ctrl-C, SIGTERM and SIGHUP ask the solves to save and stop. Another signal, a little later, ends the program.

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

const SIGHUP: i32 = 1;
/// Signals this close count as one: `timeout` signals the process and then its group.
const GRACE: Duration = Duration::from_millis(500);

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Whether the program was started with a signal ignored, as `nohup` does it; `None` where the system does not say.
fn is_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}

pub fn listen() {
    let is_armed = Arc::new(AtomicBool::new(false));
    // Where the system does not say, only SIGHUP is taken to be ignored, so that `nohup` holds.
    for signal in [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&n| !is_ignored(n).unwrap_or(n == SIGHUP)) {
        // Without a handler a signal still leaves every file whole, so failing to set one is no error.
        let _ = flag::register_conditional_shutdown(signal, 1, is_armed.clone());
        let _ = flag::register(signal, REQUESTED.clone());
    }
    std::thread::spawn(move || {
        while !is_requested() {
            std::thread::sleep(GRACE / 4);
        }
        std::thread::sleep(GRACE);
        is_armed.store(true, Ordering::Relaxed);
    });
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
