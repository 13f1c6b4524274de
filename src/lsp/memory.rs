//! Keeps a server that runs all day small, and its protocol thread free.

use std::sync::LazyLock;
use std::sync::mpsc::{self, Sender};

use crate::session;

/// Drops a value on another thread. A large tree or model takes milliseconds to free.
pub fn discard(value: impl Send + 'static) {
    static BIN: LazyLock<Sender<Box<dyn Send>>> = LazyLock::new(|| {
        let (bin, discarded) = mpsc::channel();
        session::spawn("discard", move || discarded.into_iter().for_each(drop));
        bin
    });
    // If that thread has gone, the value comes back and is dropped here.
    let _ = BIN.send(Box::new(value));
}

/// Left to itself, glibc comes to keep up to 64 MB of free memory for each thread that has ever run a solver.
pub fn keep_little_in_reserve() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these calls have no preconditions, and only set thresholds.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 << 20);
    }
}

/// Hands the free memory between live blocks back to the system.
pub fn release() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call has no preconditions, and touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}
