//! Placing one camera's clips on a recording's time line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context as _, bail, ensure};
use chrono::{DateTime, Local, NaiveDateTime};
use dormouse_core::{
    Annotation, Assignment, Lead, Progress, Pulses, Recording, Role, VideoLink, VideoSync, names_a_camera,
};
use dormouse_formats::{EmbeddedVideo, FrameTimes, read_frame_times};

use crate::clip::{Clip, Media, Timing};
use crate::ffmpeg::Ffmpeg;
use crate::find::{self, Cameras, folder_of};
use crate::name_time::start_in;
use crate::probe::Header;

#[non_exhaustive]
pub struct Video {
    /// How its frames got their times.
    pub sync: VideoSync,
    /// That in a few words, as `Synced by the time in each clip's name`.
    pub how: String,
    /// What was assumed, or is doubtful.
    pub warnings: Vec<String>,
    /// The one that is shown, among all that were found.
    pub camera: String,
    pub cameras: Vec<String>,
    /// By their starts.
    pub(crate) clips: Vec<Clip>,
    pub(crate) ffmpeg: Ffmpeg,
}

impl Video {
    /// `None` if the recording has none. `annotations` are its own.
    pub fn of(
        path: &Path,
        recording: &Arc<Recording>,
        annotations: &[Annotation],
        link: &VideoLink,
        progress: &Progress,
    ) -> anyhow::Result<Option<Self>> {
        let embedded = if link.path.is_none() { EmbeddedVideo::all_in(path)? } else { Vec::new() };
        if !embedded.is_empty() {
            return Self::embedded(embedded, link).map(Some);
        }
        let mut found = match &link.path {
            Some(chosen) => Cameras::at(&folder_of(path).join(chosen))?,
            None => Cameras::beside(path, recording),
        };
        let cameras: Vec<String> = found.clips.keys().cloned().collect();
        let Some(camera) = chosen(&cameras, link) else { return Ok(None) };
        let paths = found.clips.remove(&camera).unwrap_or_default();
        let ffmpeg = Ffmpeg::find()?;
        let mut placing = Placing {
            paths: &paths,
            recording,
            annotations,
            link,
            ffmpeg: &ffmpeg,
            progress,
            warnings: Vec::new(),
        };
        if link.camera.as_ref() != Some(&camera) && (cameras.len() > 1 || found.are_doubtful) {
            placing
                .warnings
                .push(format!("Check that \"{camera}\" shows this animal, and confirm it under Sync."));
        }
        let (sync, how, timings) = placing.place()?;
        let warnings = placing.warnings;
        let clip = |(path, timing): (PathBuf, Option<Timing>)| {
            Some(Clip::new(find::name(&path), Media::File(path), shifted(timing?, link.offset_s)))
        };
        let mut clips: Vec<Clip> = paths.into_iter().zip(timings).filter_map(clip).collect();
        clips.sort_by(|a, b| a.start_s().total_cmp(&b.start_s()));
        Ok(Some(Self {
            sync,
            how: with_corrections(how, sync, link),
            warnings,
            camera,
            cameras,
            clips,
            ffmpeg,
        }))
    }

    fn embedded(mut videos: Vec<EmbeddedVideo>, link: &VideoLink) -> anyhow::Result<Self> {
        let cameras: Vec<String> = videos.iter().map(|video| video.name.clone()).collect();
        let camera = chosen(&cameras, link).unwrap_or_default();
        let video = videos.swap_remove(cameras.iter().position(|own| *own == camera).unwrap_or(0));
        let timing = shifted(Timing::Each(video.times_s.clone()), link.offset_s);
        let clips = vec![Clip::new(camera.clone(), Media::Embedded(Arc::new(video)), timing)];
        let sync = VideoSync::Timestamps;
        let how = with_corrections("Synced by the recording's own frame times".to_owned(), sync, link);
        Ok(Self { sync, how, warnings: Vec::new(), camera, cameras, clips, ffmpeg: Ffmpeg::find()? })
    }

    /// When each clip begins, in order.
    pub fn starts_s(&self) -> Vec<f64> {
        self.clips.iter().map(Clip::start_s).collect()
    }
}

fn chosen(cameras: &[String], link: &VideoLink) -> Option<String> {
    link.camera.clone().filter(|camera| cameras.contains(camera)).or(cameras.first().cloned())
}

fn shifted(timing: Timing, by_s: f64) -> Timing {
    match timing {
        Timing::From { start_s, true_hz } => Timing::From { start_s: start_s + by_s, true_hz },
        Timing::Each(times_s) => Timing::Each(times_s.into_iter().map(|time_s| time_s + by_s).collect()),
    }
}

fn with_corrections(mut how: String, sync: VideoSync, link: &VideoLink) -> String {
    if link.offset_s != 0.0 && sync != VideoSync::Offset {
        how += &format!(", moved by {} s", link.offset_s);
    }
    if let (Some(rate_hz), VideoSync::Name | VideoSync::Offset) = (link.rate_hz, sync) {
        how += &format!(", at {rate_hz} frames a second");
    }
    how
}

/// For each clip; `None` for one that cannot be placed.
type Timings = Vec<Option<Timing>>;

struct Placing<'a> {
    paths: &'a [PathBuf],
    recording: &'a Arc<Recording>,
    annotations: &'a [Annotation],
    link: &'a VideoLink,
    ffmpeg: &'a Ffmpeg,
    progress: &'a Progress,
    warnings: Vec<String>,
}

impl Placing<'_> {
    /// By the way that the user chose, or else by the most exact one that there is.
    fn place(&mut self) -> anyhow::Result<(VideoSync, String, Timings)> {
        for sync in self
            .link
            .sync
            .map_or(vec![VideoSync::Timestamps, VideoSync::Pulses, VideoSync::Name], |sync| vec![sync])
        {
            let (placed, lacking) = match sync {
                VideoSync::Timestamps => (
                    self.by_timestamps()?,
                    "no clip has a file of frame times, such as NAME_timestamps.npy or .csv",
                ),
                VideoSync::Pulses => {
                    (self.by_pulses()?, "no channel or marker with the camera's pulses is chosen")
                }
                VideoSync::Name => (
                    self.by_name(),
                    "no clip has a date and a time in its name, or the recording does not say when it began",
                ),
                _ => break,
            };
            let Some((how, timings)) = placed else {
                ensure!(self.link.sync.is_none(), "The video cannot be synced in the chosen way: {lacking}");
                continue;
            };
            if let left_out @ 1.. = timings.iter().filter(|timing| timing.is_none()).count() {
                self.warnings.push(format!(
                    "{left_out} of {} clips cannot be placed in this way, and are left out.",
                    timings.len()
                ));
            }
            return Ok((sync, format!("Synced by {how}"), timings));
        }
        let how = if self.link.sync.is_none() && self.link.offset_s == 0.0 {
            self.warnings.push(
                "Nothing says when the video began, so it is taken to start with the recording.".to_owned(),
            );
            "Not synced".to_owned()
        } else {
            format!("Synced by an offset of {} s", self.link.offset_s)
        };
        Ok((VideoSync::Offset, how, self.one_after_another()?))
    }

    fn named_start(path: &Path) -> Option<NaiveDateTime> {
        Some(start_in(&path.file_stem()?.to_string_lossy())?.0)
    }

    fn since_start(&self, moment: NaiveDateTime) -> Option<f64> {
        Some((moment - self.recording.start?).as_seconds_f64())
    }

    fn starting(&self, start_s: f64) -> Timing {
        Timing::From { start_s, true_hz: self.link.rate_hz }
    }

    fn header(&self, path: &Path) -> anyhow::Result<Header> {
        self.progress.check()?;
        Header::read(self.ffmpeg, path).with_context(|| find::name(path))
    }

    fn by_name(&self) -> Option<(String, Timings)> {
        let timings: Timings = self
            .paths
            .iter()
            .map(|path| Some(self.starting(self.since_start(Self::named_start(path)?)?)))
            .collect();
        timings.iter().any(Option::is_some).then(|| ("the time in the clip's name".to_owned(), timings))
    }

    /// From zero. Times in the clips' names still give the gaps between them.
    fn one_after_another(&mut self) -> anyhow::Result<Timings> {
        let named: Option<Vec<NaiveDateTime>> =
            self.paths.iter().map(|path| Self::named_start(path)).collect();
        if let Some((starts, &first)) = named.as_ref().and_then(|starts| Some((starts, starts.iter().min()?)))
        {
            return Ok(starts
                .iter()
                .map(|&start| Some(self.starting((start - first).as_seconds_f64())))
                .collect());
        }
        let mut starts_s = vec![0.0];
        for path in &self.paths[..self.paths.len() - 1] {
            let header = self.header(path)?;
            let duration_s = header
                .duration_s
                .with_context(|| format!("{} does not say how long it is", find::name(path)))?;
            starts_s.push(
                starts_s[starts_s.len() - 1]
                    + duration_s * self.link.rate_hz.map_or(1.0, |true_hz| header.mean_hz / true_hz),
            );
        }
        let number = |path: &Path| {
            let stem = path.file_stem()?.to_str()?;
            stem[stem.trim_end_matches(|letter: char| letter.is_ascii_digit()).len()..].parse::<u64>().ok()
        };
        let skips = |pair: &&[PathBuf]| {
            number(&pair[0]).zip(number(&pair[1])).is_some_and(|(a, b)| b.saturating_sub(a) > 1)
        };
        if let Some(pair) = self.paths.windows(2).find(skips) {
            self.warnings.push(format!(
                "A clip seems to be missing before {}. If so, all from there on is shown too early.",
                find::name(&pair[1])
            ));
        } else if starts_s.len() > 1 {
            self.warnings
                .push(format!("The {} clips are taken to follow each other without gaps.", starts_s.len()));
        }
        Ok(starts_s.into_iter().map(|start_s| Some(self.starting(start_s))).collect())
    }

    fn by_timestamps(&mut self) -> anyhow::Result<Option<(String, Timings)>> {
        let (mut timings, mut siblings, mut first) = (Timings::new(), BTreeMap::new(), None);
        for (index, path) in self.paths.iter().enumerate() {
            self.progress.advance(index as f32 / self.paths.len() as f32)?;
            let siblings = siblings
                .entry(folder_of(path))
                .or_insert_with(|| Vec::from_iter(find::entries(folder_of(path))));
            let times = match find::frame_times_of(path, siblings) {
                Some((file, true)) => Some(read_frame_times(&file)?),
                // A table of the clip's own name can be anything, so only dates and times count there.
                Some((file, false)) => read_frame_times(&file).ok().filter(|times| times.origin.is_some()),
                None => None,
            };
            timings.push(
                times.map(|times| self.on_time_line(times, path, &mut first)).transpose()?.map(Timing::Each),
            );
        }
        self.warnings.dedup();
        Ok(timings.iter().any(Option::is_some).then(|| ("each frame's time".to_owned(), timings)))
    }

    /// `first` remembers the first clip's start on a clock that says nothing of the recording.
    fn on_time_line(
        &mut self,
        times: FrameTimes,
        clip: &Path,
        first: &mut Option<f64>,
    ) -> anyhow::Result<Vec<f64>> {
        /// No recording lasts this long, and every clock since 2001 has counted further.
        const UNIX_S: f64 = 1e9;
        let FrameTimes { mut origin, mut values, .. } = times;
        if origin.is_none() {
            let mut steps: Vec<f64> = values.windows(2).take(1000).map(|pair| pair[1] - pair[0]).collect();
            steps.sort_by(f64::total_cmp);
            // Seconds, or else the smaller unit in which a camera's period comes to at most two seconds.
            let Some(unit_s) = [1.0, 1e-3, 1e-6, 1e-9]
                .into_iter()
                .find(|unit_s| (1e-3..=2.0).contains(&(steps[steps.len() / 2] * unit_s)))
            else {
                bail!("the frame times of {} do not rise as a camera's do", find::name(clip))
            };
            values.iter_mut().for_each(|value| *value *= unit_s);
        }
        let start = values[0];
        if origin.is_none() && start > UNIX_S {
            origin = DateTime::from_timestamp_micros((start * 1e6) as i64)
                .map(|utc| utc.with_timezone(&Local).naive_local());
            self.warnings.push(
                "The frame times are Unix times, which are read in this computer's time zone.".to_owned(),
            );
        }
        let named_s = Self::named_start(clip).and_then(|named| self.since_start(named));
        let is_own_clock = origin.is_some() || start.abs() > self.recording.duration_s;
        let start_s = match (origin.and_then(|origin| self.since_start(origin)), named_s) {
            (Some(start_s), _) => start_s,
            // Times that begin at about zero count from the clip's own start.
            (None, Some(named_s)) if is_own_clock || start.abs() < 1.0 => named_s,
            (None, _) if is_own_clock => {
                self.warnings.push("The frame times cannot be set against the recording's start, so the first frame is taken to be at the offset.".to_owned());
                let on_clock = origin.map_or(start, |own| own.and_utc().timestamp_micros() as f64 / 1e6);
                on_clock - *first.get_or_insert(on_clock)
            }
            (None, _) if start.abs() < 1.0 && first.replace(start).is_some() => {
                bail!(
                    "the frame times of several clips begin at zero, and their names do not say when that was"
                )
            }
            (None, _) => start,
        };
        Ok(values.into_iter().map(|value| value - start + start_s).collect())
    }

    fn by_pulses(&mut self) -> anyhow::Result<Option<(String, Timings)>> {
        let labels = self.recording.channels.iter().map(|channel| &channel.label);
        let markers = self.annotations.iter().map(|own| &own.text);
        let is_repeated =
            |text: &&String| self.annotations.iter().filter(|own| own.text == **text).nth(100).is_some();
        let guessed = || {
            labels
                .clone()
                .find(|label| names_a_camera(label))
                .or_else(|| markers.take(1000).filter(|text| names_a_camera(text)).find(is_repeated))
        };
        let Some(name) = self.link.pulses.as_ref().or_else(guessed) else { return Ok(None) };
        let onsets_s: Vec<f64> = match Lead::bind(self.recording, &Assignment::new(Role::Other, name)) {
            Ok(lead) => lead
                .pulses(2.0 * Pulses::USUAL_THRESHOLD, self.progress)?
                .spans
                .iter()
                .map(|own| own.onset_s)
                .collect(),
            Err(_) => {
                self.annotations.iter().filter(|own| own.text == *name).map(|own| own.onset_s).collect()
            }
        };
        if onsets_s.len() < 100 && self.link.pulses.is_none() {
            return Ok(None);
        }
        ensure!(onsets_s.len() > 1, "\"{name}\" has no pulses by which to sync the video");
        let bursts: Vec<&[f64]> = onsets_s.chunk_by(|a, b| b - a < 1.5).collect();
        let mut timings = Timings::new();
        let mut rest = &onsets_s[..];
        for (index, path) in self.paths.iter().enumerate() {
            let count = if bursts.len() == self.paths.len() {
                bursts[index].len()
            } else if index + 1 == self.paths.len() {
                rest.len()
            } else {
                let header = self.header(path)?;
                header
                    .frames
                    .unwrap_or((header.duration_s.unwrap_or(0.0) * header.mean_hz).round() as usize)
                    .min(rest.len())
            };
            let own = rest.split_off(..count).filter(|own| !own.is_empty());
            timings.push(own.map(|own| Timing::Each(own.to_vec())));
        }
        Ok(Some((format!("the pulses of \"{name}\""), timings)))
    }
}
