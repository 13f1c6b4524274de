//! Ctrl-C and other requests to end.

use std::sync::atomic::{AtomicBool, Ordering};

static IS_RAISED: AtomicBool = AtomicBool::new(false);

/// From now on the first request lets the run write what it has learned, and a second ends it at once.
pub fn catch() {
    // Without a handler the process just ends, and the answers are safe all the same.
    let _ = ctrlc::set_handler(|| {
        if IS_RAISED.swap(true, Ordering::Relaxed) {
            let _ = crossterm::terminal::disable_raw_mode();
            std::process::exit(1);
        }
    });
    #[cfg(unix)]
    {
        extern "C" fn raise(_signal: libc::c_int) {
            IS_RAISED.store(true, Ordering::Relaxed);
        }
        // `ctrlc` would catch SIGHUP along with it, and so defeat `nohup`.
        // SAFETY: the handler only stores to an atomic.
        unsafe { libc::signal(libc::SIGTERM, raise as *const () as libc::sighandler_t) };
    }
}

pub fn is_raised() -> bool {
    IS_RAISED.load(Ordering::Relaxed)
}
