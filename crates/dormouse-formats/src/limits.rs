//! The most that any file may claim. Readers check these before they set memory aside.

use crate::error::{Fault, refuse};

pub(crate) const CHANNELS: usize = 512;
pub(crate) const RATE_HZ: f64 = 200_000.0;
pub(crate) const DAYS: f64 = 60.0;
pub(crate) const DURATION_S: f64 = DAYS * 86_400.0;
/// Sixty days of two-second epochs.
pub(crate) const EPOCHS: usize = 2_592_000;
pub(crate) const ANNOTATIONS: usize = EPOCHS;
pub(crate) const STAGES: usize = 32;
/// For files that are read whole: scores, cohorts and power tables.
pub(crate) const TEXT_BYTES: u64 = 512 << 20;

pub(crate) fn check_duration(duration_s: f64) -> Result<(), Fault> {
    if duration_s.is_nan() || duration_s > DURATION_S {
        refuse!("it spans more than {DAYS} days, which is the limit");
    }
    Ok(())
}

pub(crate) fn check_epochs(epochs: usize) -> Result<(), Fault> {
    if epochs > EPOCHS {
        refuse!("it has {epochs} epochs, and the limit is {EPOCHS}");
    }
    Ok(())
}

pub(crate) fn check_channels(channels: usize) -> Result<(), Fault> {
    if channels > CHANNELS {
        refuse!("it has {channels} channels, and the limit is {CHANNELS}");
    }
    Ok(())
}

pub(crate) fn check_rate(rate_hz: f64) -> Result<(), Fault> {
    if !(rate_hz > 0.0 && rate_hz <= RATE_HZ) {
        refuse!("a sampling rate must be above 0 and at most {RATE_HZ} Hz, not {rate_hz} Hz");
    }
    Ok(())
}
