//! Processor time and memory of this process.

use std::time::Duration;

/// Processor time, which other work on the machine hardly affects.
#[cfg(unix)]
pub fn now() -> Duration {
    let mut time = std::mem::MaybeUninit::<libc::timespec>::zeroed();
    // SAFETY: the pointer is to a `timespec`, for which zeroes are valid should the call fail.
    let time = unsafe {
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, time.as_mut_ptr());
        time.assume_init()
    };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Elapsed time stands in for processor time.
#[cfg(not(unix))]
pub fn now() -> Duration {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed()
}

/// The most resident memory since it was made. Only Linux lets a process start that count again.
pub struct PeakMemory {
    is_counting: bool,
}

impl PeakMemory {
    pub fn start() -> Self {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        // SAFETY: it only hands memory that is free back to the system.
        unsafe {
            libc::malloc_trim(0);
        }
        Self { is_counting: cfg!(target_os = "linux") && std::fs::write("/proc/self/clear_refs", "5").is_ok() }
    }

    pub fn megabytes(&self) -> Option<f64> {
        let status = std::fs::read_to_string("/proc/self/status").ok().filter(|_| self.is_counting)?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        let kibibytes: f64 = line.trim().strip_suffix("kB")?.trim().parse().ok()?;
        Some(kibibytes * 1024.0 / 1e6)
    }
}
