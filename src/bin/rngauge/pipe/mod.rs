//! Pipes and devices, read with a limit on the wait.

#[cfg(target_os = "linux")]
mod polled;
#[cfg(any(test, not(target_os = "linux")))]
mod relayed;

#[cfg(target_os = "linux")]
pub(crate) use polled::Pipe;
#[cfg(not(target_os = "linux"))]
pub(crate) use relayed::Pipe;
