//! The rates of a MATLAB file's signals, where it states them for some or for none.

use super::spool::Spool;
use super::timebase::{Sampling, check_given_rate};
use crate::error::Fault;
use crate::text::listing;

/// A decoded channel, and when its samples were taken if the file says.
pub(super) struct Signal {
    pub(super) spool: Spool,
    pub(super) samples: u64,
    pub(super) sampling: Option<Sampling>,
}

/// Gives each signal its rate, and leaves out what cannot be a signal of the same recording.
pub(super) fn share_rates(
    signals: Vec<Signal>,
    given_hz: Option<f64>,
    repairs: &mut Vec<String>,
) -> Result<Vec<(Spool, Sampling)>, Fault> {
    let stated = || signals.iter().filter_map(|signal| Some(signal.sampling.as_ref()?.rate_hz));
    if let Some(nearest_hz) = given_hz
        .and_then(|given_hz| stated().min_by(|a, b| (a - given_hz).abs().total_cmp(&(b - given_hz).abs())))
    {
        repairs.extend(check_given_rate(nearest_hz, given_hz, "the file")?);
    }
    // A rate that is given, or stated once for all, is that of the first long signal.
    let longest = signals.iter().map(|signal| signal.samples).max().unwrap_or(0);
    let long = || signals.iter().filter(|signal| signal.samples * 16 >= longest);
    let Some(main) = long().find(|signal| signal.sampling.is_some()).or(long().next()) else {
        return Ok(Vec::new());
    };
    let main_hz = main.sampling.clone().map_or_else(|| Sampling::given(given_hz), Ok)?.rate_hz;
    let (main_samples, main_label) = (main.samples as f64, main.spool.label().to_owned());
    let (mut kept, mut left_out) = (Vec::new(), Vec::new());
    for Signal { spool, samples, sampling } in signals {
        let ratio = samples as f64 / main_samples;
        let factor = if ratio >= 1.0 { ratio.round() } else { 1.0 / (1.0 / ratio).round() };
        let is_multiple = (ratio / factor - 1.0).abs() < 1e-3 && (1.0 / 16.0..=16.0).contains(&factor);
        match sampling {
            Some(own) if own.rate_hz != main_hz || (ratio - 1.0).abs() < 0.1 => kept.push((spool, own)),
            None if (ratio - 1.0).abs() < 0.1 => kept.push((spool, Sampling::even(main_hz))),
            _ if is_multiple => {
                let rate_hz = main_hz * factor;
                repairs.push(format!(
                    "{} is taken to last as long as {main_label}, and so to have {rate_hz} Hz.",
                    spool.label()
                ));
                kept.push((spool, Sampling::even(rate_hz)));
            }
            _ => left_out.push(spool.label().to_owned()),
        }
    }
    if !left_out.is_empty() {
        repairs.push(format!(
            "Left out for not being as long as {main_label} at any known rate: {}.",
            listing(left_out)
        ));
    }
    Ok(kept)
}
