//! Keeps a server that runs all day small, and its protocol thread free.

use tokio::runtime::Handle;

/// Drops a value in the background. A large tree or model takes milliseconds to free.
pub fn discard(value: impl Send + 'static) {
    if let Ok(runtime) = Handle::try_current() {
        runtime.spawn_blocking(move || drop(value));
    }
}

/// Hands free memory back to the system. glibc would keep a solver's worth for each thread that has ever run one.
pub fn release() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call has no preconditions, and touches only memory that is free.
    unsafe {
        libc::malloc_trim(0);
    }
}
