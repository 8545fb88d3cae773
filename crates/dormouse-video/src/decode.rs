//! One run of ffmpeg, which decodes straight through a clip and hands over only the frames that were asked for.
//!
//! It is held back by its pipe, so it works ahead no further than its frames are taken.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::Context as _;
use dormouse_formats::EmbeddedVideo;

use crate::clip::{EMBEDDED_HZ, Media};
use crate::ffmpeg::{self, Ffmpeg, Process};
use crate::probe::Header;

/// Larger frames are scaled down to fit this square, which bounds the memory that they take.
const LONGEST_SIDE: usize = 800;
/// How much earlier a clip without an index is entered. Few have key frames further apart.
const ROUGH_SEEK_S: f64 = 12.0;

pub(crate) struct Decoded {
    /// From the clip's first frame.
    pub stored_s: f64,
    pub size: [usize; 2],
    pub rgb: Arc<[u8]>,
}

pub(crate) enum Next {
    Frame(Decoded),
    NotYet,
    /// With ffmpeg's complaint, if it failed.
    End(Option<String>),
}

pub(crate) struct Decoder {
    process: Process,
    frames: Receiver<Result<Decoded, String>>,
}

impl Decoder {
    /// For the first frame at or after each of `stored_s`, which rise.
    pub(crate) fn start(
        ffmpeg: &Ffmpeg,
        media: &Media,
        header: &Header,
        stored_s: &[f64],
    ) -> anyhow::Result<Self> {
        let (first_s, origin_s) = (stored_s[0].max(0.0), header.origin_s);
        let mut command = ffmpeg.command("ffmpeg");
        command.args(["-nostdin", "-nostats", "-loglevel", "info", "-threads", "2", "-copyts"]);
        match media {
            Media::File(path) => {
                let seek_s = header.lead_s + first_s
                    - if header.seeks_roughly { ROUGH_SEEK_S } else { 3.0 / header.mean_hz };
                if seek_s > 1.0 {
                    command.args(["-noaccurate_seek", "-ss", &format!("{seek_s:.6}")]);
                }
                command.args(ffmpeg::input(path)?)
            }
            Media::Embedded(_) => command.args(["-f", "ivf", "-i", "pipe:0"]).stdin(Stdio::piped()),
        };
        let end_s = origin_s + stored_s[stored_s.len() - 1] + 2.0 + 3.0 / header.mean_hz;
        let times_s: Vec<f64> = stored_s.iter().map(|time_s| origin_s + time_s).collect();
        // The log prints seconds to six digits only, so the times are made whole microseconds.
        let filters = format!(
            "trim=end={end_s:.6},select='{}',scale=w='max(1,min(iw*sar,{LONGEST_SIDE}*min(1,dar)))':h='max(1,ow/dar)':flags=bilinear,format=rgb24,settb=AVTB,showinfo",
            any_of(&times_s)
        );
        command.args(["-map", "0:v:0", "-vf", &filters, ffmpeg.timing_option, "passthrough"]);
        command.args(["-c:v", "ppm", "-f", "image2pipe", "-flush_packets", "1", "pipe:1"]);
        let mut process = Process(command.spawn().context("ffmpeg cannot be started")?);
        let (output, log) =
            process.0.stdout.take().zip(process.0.stderr.take()).context("ffmpeg has no output")?;
        if let (Media::Embedded(video), Some(input)) = (media, process.0.stdin.take()) {
            let (video, first) = (Arc::clone(video), (first_s * f64::from(EMBEDDED_HZ)).ceil() as usize);
            thread::Builder::new().spawn(move || feed(&video, first, input))?;
        }
        let (time_sender, times) = mpsc::channel();
        let complaint = thread::Builder::new().spawn(move || read_log(log, &time_sender))?;
        let (sender, frames) = mpsc::sync_channel(0);
        thread::Builder::new().spawn(move || {
            let mut output = BufReader::new(output);
            while let Some(((size, rgb), time_s)) =
                read_picture(&mut output).and_then(|picture| Some((picture, times.recv().ok()?)))
            {
                if sender.send(Ok(Decoded { stored_s: time_s - origin_s, size, rgb })).is_err() {
                    return;
                }
            }
            drop(output);
            let _ = sender.send(Err(complaint.join().unwrap_or_default()));
        })?;
        Ok(Self { process, frames })
    }

    pub(crate) fn next(&mut self, within: Duration) -> Next {
        match self.frames.recv_timeout(within) {
            Ok(Ok(frame)) => Next::Frame(frame),
            Ok(Err(complaint)) => {
                Next::End((!self.process.0.wait().is_ok_and(|status| status.success())).then_some(complaint))
            }
            Err(RecvTimeoutError::Timeout) => Next::NotYet,
            Err(RecvTimeoutError::Disconnected) => Next::End(None),
        }
    }
}

/// In halves, since ffmpeg limits how deep an expression may be.
fn any_of(times_s: &[f64]) -> String {
    match times_s {
        [time_s] => format!("gt(gte(t,{time_s:.6}),gte(prev_t,{time_s:.6}))"),
        _ => {
            let (earlier, later) = times_s.split_at(times_s.len() / 2);
            format!("({}+{})", any_of(earlier), any_of(later))
        }
    }
}

/// Sends each frame's time, and returns the last line that was of something else.
fn read_log(log: impl Read, times: &mpsc::Sender<f64>) -> String {
    let mut last = String::new();
    for line in BufReader::new(log).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        if !line.starts_with("[Parsed_showinfo") {
            line.trim().clone_into(&mut last);
        } else if let Some((_, rest)) = line.split_once(" pts:") {
            let micros = rest.split_whitespace().next().and_then(|number| number.parse::<i64>().ok());
            let _ = times.send(micros.map_or(f64::NAN, |micros| micros as f64 / 1e6));
        }
    }
    last
}

/// A PPM picture, whose header is three lines.
fn read_picture(output: &mut impl BufRead) -> Option<([usize; 2], Arc<[u8]>)> {
    let mut header = String::new();
    for _ in 0..3 {
        output.take(32).read_line(&mut header).ok()?;
    }
    let mut sides = header
        .strip_prefix("P6")?
        .split_whitespace()
        .map(|side| side.parse().ok().filter(|&side| side <= 2 * LONGEST_SIDE));
    let size = [sides.next()??, sides.next()??];
    let mut rgb = vec![0; 3 * size[0] * size[1]];
    output.read_exact(&mut rgb).ok()?;
    Some((size, rgb.into()))
}

/// Writes VP8 frames as an IVF stream, from the key frame at or before `first` until nobody reads any more.
fn feed(video: &EmbeddedVideo, first: usize, mut input: impl Write) -> io::Result<()> {
    let is_key = |&index: &usize| {
        video.frame(index).is_some_and(|frame| frame.first().is_some_and(|tag| tag & 1 == 0))
    };
    let start = (first.saturating_sub(10_000)..=first).rev().find(is_key).unwrap_or(first);
    let [width, height] = video.size.map(|side| (side as u16).to_le_bytes());
    input.write_all(
        &[
            &b"DKIF\0\0\x20\0VP80"[..],
            &width,
            &height,
            &EMBEDDED_HZ.to_le_bytes(),
            &1_u32.to_le_bytes(),
            &[0; 8],
        ]
        .concat(),
    )?;
    for (index, frame) in (start..).map_while(|index| Some((index, video.frame(index)?))) {
        input.write_all(
            &[&(frame.len() as u32).to_le_bytes()[..], &(index as u64).to_le_bytes(), &frame].concat(),
        )?;
    }
    Ok(())
}
