//! What a clip says of itself, and the times at which it stores its frames.

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context as _, bail, ensure};
use serde_json::Value;

use crate::ffmpeg::{self, Ffmpeg, Process};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    /// What the decoder calls the first frame's time. Other times here count from it.
    pub origin_s: f64,
    /// From where seeking counts to the first frame.
    pub lead_s: f64,
    /// `None` for a clip that was never closed.
    pub duration_s: Option<f64>,
    pub frames: Option<usize>,
    /// Of the grid on which its frames lie, with or without holes.
    pub nominal_hz: f64,
    pub mean_hz: f64,
    /// Whether it has no index, so that a seek can land after the key frame that is needed.
    pub seeks_roughly: bool,
}

impl Header {
    pub(crate) fn read(ffmpeg: &Ffmpeg, path: &Path) -> anyhow::Result<Self> {
        let entries = "stream=r_frame_rate,avg_frame_rate,duration,nb_frames:format=format_name,start_time,duration:frame=best_effort_timestamp_time";
        let mut command =
            probing(ffmpeg, path, &["-read_intervals", "%+#8", "-of", "json", "-show_entries", entries])?;
        let output = command.output().context("ffprobe cannot be started")?;
        if !output.status.success() {
            let text = String::from_utf8_lossy(&output.stderr);
            bail!(
                "it is no video that ffmpeg can read ({})",
                text.trim().rsplit(": ").next().unwrap_or_default()
            );
        }
        let found: Value = serde_json::from_slice(&output.stdout)?;
        let (stream, format) = (&found["streams"][0], &found["format"]);
        let number = |value: &Value| value.as_str()?.parse::<f64>().ok();
        let rate = |key: &str| {
            let (over, under) = stream[key].as_str()?.split_once('/')?;
            Some(over.parse::<f64>().ok()? / under.parse::<f64>().ok()?).filter(|hz| hz.is_normal())
        };
        let (nominal_hz, mean_hz) = (rate("r_frame_rate"), rate("avg_frame_rate"));
        let mean_hz = mean_hz.or(nominal_hz).context("it holds no video")?;
        let container = format["format_name"].as_str().unwrap_or_default();
        let start_s = number(&format["start_time"]).unwrap_or(0.0);
        // With B-frames in an AVI, this is later than the stream's stated start.
        let origin_s = number(&found["frames"][0]["best_effort_timestamp_time"]).unwrap_or(start_s);
        Ok(Self {
            origin_s,
            lead_s: if container == "avi" { 0.0 } else { origin_s - start_s },
            duration_s: number(&stream["duration"]).or(number(&format["duration"])).filter(|&own| own > 0.0),
            frames: number(&stream["nb_frames"]).map(|count| count as usize).filter(|&count| count > 0),
            // An AVI has only one rate, which ffprobe gives rounded as the nominal one.
            nominal_hz: nominal_hz.filter(|_| container != "avi").unwrap_or(mean_hz),
            mean_hz,
            seeks_roughly: container.starts_with("mpeg"),
        })
    }

    /// Whether so many frames fill it at its nominal rate, so that frame `n` is stored at `n` periods.
    pub(crate) fn is_filled_by(&self, frames: usize) -> bool {
        self.duration_s.is_some_and(|duration_s| (duration_s * self.nominal_hz - frames as f64).abs() < 0.9)
    }
}

/// Each frame's stored time from the first one's. It reads all of the file, for as long as that `is_wanted`.
pub(crate) fn stored_times(
    ffmpeg: &Ffmpeg,
    path: &Path,
    is_wanted: &dyn Fn() -> bool,
) -> anyhow::Result<Vec<f64>> {
    let mut command =
        probing(ffmpeg, path, &["-of", "csv=p=0", "-show_entries", "packet=pts_time,dts_time"])?;
    let mut process = Process(command.stderr(Stdio::null()).spawn()?);
    let mut times_s = Vec::new();
    for line in BufReader::new(process.0.stdout.take().context("ffprobe has no output")?).lines() {
        ensure!(times_s.len() % 1000 != 0 || is_wanted(), dormouse_core::Cancelled);
        times_s.extend(line?.split(',').find_map(|time| time.trim().parse::<f64>().ok()));
    }
    times_s.sort_by(f64::total_cmp);
    let first_s = *times_s.first().context("it has no frames")?;
    Ok(times_s.into_iter().map(|time_s| time_s - first_s).collect())
}

/// ffprobe, for the stream that is decoded.
fn probing(ffmpeg: &Ffmpeg, path: &Path, options: &[&str]) -> io::Result<Command> {
    let mut command = ffmpeg.command("ffprobe");
    command.args(["-v", "error", "-select_streams", "v:0"]).args(options).args(ffmpeg::input(path)?);
    Ok(command)
}
