//! One clip on a recording's time line, and the way from a moment to the frame that shows it.

use std::path::PathBuf;
use std::sync::Arc;

use dormouse_formats::EmbeddedVideo;

use crate::ffmpeg::Ffmpeg;
use crate::probe::{self, Header};

/// A frame stands for no moment that is further from it than this, or than three frames.
const STALE_S: f64 = 1.0;
/// The made-up rate at which a recording's own frames are handed to ffmpeg.
pub(crate) const EMBEDDED_HZ: u32 = 100;

pub(crate) enum Media {
    File(PathBuf),
    Embedded(Arc<EmbeddedVideo>),
}

pub(crate) enum Timing {
    /// The frames keep their stored times from this start on, stretched if the true rate is another than the stated one.
    From { start_s: f64, true_hz: Option<f64> },
    /// Each frame's time. There is at least one.
    Each(Vec<f64>),
}

pub(crate) struct Clip {
    pub name: String,
    pub media: Media,
    pub timing: Timing,
    /// Once it has been needed: a folder can hold thousands.
    pub probed: Option<Probed>,
}

pub(crate) struct Probed {
    pub header: Header,
    /// Each frame's stored time, where frames are counted and their number does not give it.
    stored_s: Option<Vec<f64>>,
    pub warning: Option<String>,
}

/// The first frame that is stored at or after `stored_s` is the one for a moment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub stored_s: f64,
    /// That frame's time in the recording, if it has its own.
    time_s: Option<f64>,
}

impl Clip {
    pub(crate) fn new(name: String, media: Media, timing: Timing) -> Self {
        Self { name, media, timing, probed: None }
    }

    pub(crate) fn start_s(&self) -> f64 {
        match &self.timing {
            Timing::From { start_s, .. } => *start_s,
            Timing::Each(times_s) => times_s[0],
        }
    }

    /// Counting frames can take minutes. It goes on for as long as `may_count` says so.
    pub(crate) fn probe(&mut self, ffmpeg: &Ffmpeg, may_count: &dyn Fn() -> bool) -> anyhow::Result<()> {
        if self.probed.is_some() {
            return Ok(());
        }
        let Media::File(path) = &self.media else {
            let hz = f64::from(EMBEDDED_HZ);
            let header = Header {
                origin_s: 0.0,
                lead_s: 0.0,
                duration_s: None,
                frames: None,
                nominal_hz: hz,
                mean_hz: hz,
                seeks_roughly: false,
            };
            self.probed = Some(Probed { header, stored_s: None, warning: None });
            return Ok(());
        };
        let mut probed = Probed { header: Header::read(ffmpeg, path)?, stored_s: None, warning: None };
        if let Timing::Each(times_s) = &self.timing {
            let mut frames = probed.header.frames.unwrap_or(times_s.len());
            // A stated number can include frames that were dropped, so one that disagrees is checked too.
            if frames.abs_diff(times_s.len()) > 1 || !probed.header.is_filled_by(frames) {
                frames = probed.stored_s.insert(probe::stored_times(ffmpeg, path, may_count)?).len();
            }
            let (name, times, apart) = (&self.name, times_s.len(), frames.abs_diff(times_s.len()));
            probed.warning = (apart > 1)
                .then(|| format!("{name} has {frames} frames, but there are times for {times}. They are matched from the first, and may be {apart} frames off."));
        }
        self.probed = Some(probed);
        Ok(())
    }

    /// That of the last frame at or before `time_s`; `None` if the clip shows nothing of that moment, or is not probed.
    pub(crate) fn place(&self, time_s: f64) -> Option<Place> {
        let Probed { header, stored_s, .. } = self.probed.as_ref()?;
        match &self.timing {
            Timing::From { start_s, .. } => {
                let at_s = (time_s - start_s) / self.stretch(header);
                let is_within = at_s > -1e-6 && header.duration_s.is_none_or(|duration_s| at_s < duration_s);
                // The millisecond allows for containers that round their times.
                is_within.then_some(Place { stored_s: at_s - header.mean_hz.recip() + 1e-3, time_s: None })
            }
            Timing::Each(times_s) => {
                let frame = times_s.partition_point(|&own| own <= time_s + 1e-6).checked_sub(1)?;
                let period_s = (times_s[times_s.len() - 1] - times_s[0]) / times_s.len() as f64;
                let stored_s = match stored_s {
                    Some(all) => all.get(frame)? - 1e-3,
                    None => (frame as f64 - 0.5) / header.nominal_hz,
                };
                (time_s - times_s[frame] <= STALE_S.max(3.0 * period_s))
                    .then_some(Place { stored_s, time_s: Some(times_s[frame]) })
            }
        }
    }

    /// The time of the frame that was found for `place`; `None` if that is too far on, as after a pause in the clip.
    pub(crate) fn time_of(&self, place: Place, found_s: f64) -> Option<f64> {
        let header = &self.probed.as_ref()?.header;
        let is_near = found_s - place.stored_s <= STALE_S.max(3.0 / header.mean_hz);
        is_near.then(|| place.time_s.unwrap_or(self.start_s() + found_s * self.stretch(header)))
    }

    fn stretch(&self, header: &Header) -> f64 {
        match self.timing {
            Timing::From { true_hz: Some(true_hz), .. } => header.mean_hz / true_hz,
            _ => 1.0,
        }
    }
}
