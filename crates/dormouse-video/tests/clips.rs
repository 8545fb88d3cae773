//! Clips that ffmpeg makes, in which each frame shows its own number as 16 black or white bars.
#![cfg(test)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use chrono::NaiveDate;
use dormouse_core::{Body, Channel, MemorySamples, Progress, Recording, VideoLink, VideoSync};
use dormouse_video::{Player, Shot, Video};

const TRUE_HZ: f64 = 29.9927;
const DAY_S: f64 = 86_400.0;
/// A long clip repeats so many frames, since encoding all of a day would take minutes.
const CYCLE: usize = 4000;

struct Lab(tempfile::TempDir);

impl Lab {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn ffmpeg(&self, line: &str, name: &str) {
        let made = self.path(&format!("made.{}", name.rsplit('.').next().unwrap()));
        let mut command = Command::new("ffmpeg");
        command.current_dir(self.0.path()).args(["-v", "error", "-nostdin"]).args(line.split(' ')).arg(&made);
        assert!(command.status().expect("ffmpeg is installed").success(), "{line}");
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::rename(made, self.path(name)).unwrap();
    }

    fn clip(&self, name: &str, hz: &str, frames: usize, options: &str) {
        let bars =
            "format=gray,geq=lum=255*mod(floor(N/pow(2\\,X))\\,2),scale=128:16:flags=neighbor,format=yuv420p";
        self.ffmpeg(&format!("-f lavfi -i nullsrc=s=16x2:r={hz},{bars} -frames:v {frames} {options}"), name);
    }

    fn day(&self, name: &str, hz: &str, ticks_hz: u32) {
        let timescale = format!("-video_track_timescale {ticks_hz}");
        self.clip("cycle.mov", hz, CYCLE, &format!("-c:v libx264 -preset ultrafast -g 100 {timescale}"));
        self.ffmpeg(
            &format!("-stream_loop -1 -i cycle.mov -c copy -frames:v {} {timescale}", day_frames()),
            name,
        );
        fs::remove_file(self.path("cycle.mov")).unwrap();
    }

    fn try_video(&self, recording: Recording, link: &VideoLink) -> anyhow::Result<Option<Video>> {
        Video::of(&self.path("mouse.edf"), &Arc::new(recording), &[], link, &Progress::default())
    }

    fn video(&self, link: &VideoLink) -> Video {
        self.try_video(recording(Vec::new()), link).unwrap().unwrap()
    }
}

fn day_frames() -> usize {
    (DAY_S * TRUE_HZ) as usize
}

/// It begins at 07:00, and has one channel at 200 Hz.
fn recording(samples: Vec<f32>) -> Recording {
    let (label, stored_samples) =
        (if samples.is_empty() { "EEG" } else { "Camera TTL" }.to_owned(), samples.len() as u64);
    let channel =
        Channel { label, unit: "V".into(), rate_hz: 200.0, stored_samples, limits: None, usable: true };
    let mut recording = Recording::new(
        "mouse",
        DAY_S + 100.0,
        vec![channel],
        Body::Signals(Arc::new(MemorySamples(vec![samples]))),
    );
    recording.start = NaiveDate::from_ymd_opt(2024, 3, 1).unwrap().and_hms_opt(7, 0, 0);
    recording
}

struct Viewer(Player, mpsc::Receiver<()>);

impl Viewer {
    fn of(video: Video) -> Self {
        let (sender, news) = mpsc::channel();
        Self(Player::new(video, move || sender.send(()).unwrap_or_default()), news)
    }

    fn shot(&self, times_s: &[f64]) -> Shot {
        self.0.want(times_s.to_vec(), 6);
        loop {
            if let Some(shot) = self.0.shot(times_s[0]) {
                return shot;
            }
            self.1.recv_timeout(Duration::from_secs(300)).expect("the player answers");
        }
    }

    /// The number that is drawn in the frame for the first of `times_s`.
    fn number(&self, times_s: &[f64]) -> Option<usize> {
        match self.shot(times_s) {
            Shot::Frame(frame) => Some(
                (0..16).map(|bit| usize::from(frame.rgb[3 * (8 * 128 + 8 * bit + 4)] > 128) << bit).sum(),
            ),
            Shot::Gap => None,
            Shot::Failed(cause) => panic!("{cause}"),
        }
    }
}

#[track_caller]
fn assert_follows_the_day(video: Video, sync: VideoSync, start_s: f64) {
    assert_eq!((video.sync, &video.warnings), (sync, &Vec::new()), "{}", video.how);
    let viewer = Viewer::of(video);
    for time_s in [86_396.0, 43_210.5, start_s + 0.01] {
        let (shown, due) =
            (viewer.number(&[time_s]).unwrap(), ((time_s - start_s) * TRUE_HZ) as usize % CYCLE);
        assert!(shown.abs_diff(due) <= 1, "{sync:?} at {time_s} s: frame {shown}, not {due}");
    }
    assert_eq!(viewer.number(&[start_s - 2.0]), None);
    assert_eq!(viewer.number(&[start_s + DAY_S + 5.0]), None);
}

#[test]
#[ignore = "needs ffmpeg"]
fn after_a_day_a_clip_that_states_its_true_rate_is_right_by_its_name_and_by_an_offset() {
    let lab = Lab::new();
    lab.day("mouse_2024-03-01_07-00-12.mp4", "299927/10000", 299_927);
    assert_follows_the_day(lab.video(&VideoLink::default()), VideoSync::Name, 12.0);
    let mut link = VideoLink::default();
    (link.sync, link.offset_s) = (Some(VideoSync::Offset), 33.25);
    assert_follows_the_day(lab.video(&link), VideoSync::Offset, 33.25);
}

#[test]
#[ignore = "needs ffmpeg"]
fn after_a_day_a_clip_that_states_30_is_right_by_pulses_by_frame_times_and_by_a_given_rate() {
    let lab = Lab::new();
    lab.day("mouse.mp4", "30", 30_000);
    let times_s = |start_s: f64| (0..day_frames()).map(move |frame| start_s + frame as f64 / TRUE_HZ);

    let mut link = VideoLink::default();
    (link.offset_s, link.rate_hz) = (5.0, Some(TRUE_HZ));
    assert_follows_the_day(lab.video(&link), VideoSync::Offset, 5.0);

    let mut line = vec![0.0; 200 * (DAY_S as usize + 100)];
    times_s(20.0).for_each(|time_s| line[(200.0 * time_s).ceil() as usize..][..2].fill(5.0));
    assert_follows_the_day(
        lab.try_video(recording(line), &VideoLink::default()).unwrap().unwrap(),
        VideoSync::Pulses,
        20.0,
    );

    let text: String = times_s(7.5).map(|time_s| format!("{time_s:.4}\r\n")).collect();
    fs::write(lab.path("mouse_timestamps.csv"), text).unwrap();
    assert_follows_the_day(lab.video(&VideoLink::default()), VideoSync::Timestamps, 7.5);
}

#[test]
#[ignore = "needs ffmpeg"]
fn each_kind_of_clip_steps_forward_and_back() {
    for (name, options) in [
        ("mouse.mp4", "-c:v libx264"),
        ("MOUSE.AVI", "-c:v libx264"),
        ("mouse.avi", "-c:v mjpeg"),
        ("mouse.mkv", "-c:v libx264"),
        ("mouse.webm", "-c:v libvpx"),
        ("mouse.ts", "-c:v libx264"),
        ("mouse.wmv", "-c:v wmv2"),
    ] {
        let lab = Lab::new();
        lab.clip(name, "25", 1000, options);
        let viewer = Viewer::of(lab.video(&VideoLink::default()));
        let (forward, back) = ([20.02, 24.02, 28.02, 32.02], [17.02, 13.02, 9.02, 0.02]);
        for times_s in (0..4).map(|step| &forward[step..]).chain((0..4).map(|step| &back[step..])) {
            assert_eq!(
                viewer.number(times_s),
                Some((25.0 * times_s[0]) as usize),
                "{name} at {} s",
                times_s[0]
            );
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_folder_of_clips_has_gaps_and_a_broken_one_says_so() {
    let lab = Lab::new();
    lab.clip("Videos/cam1_2024-03-01_06-59-50.mp4", "10", 300, "-g 20");
    lab.clip("Videos/cam1_2024-03-01_07-10-00.mp4", "10", 300, "-g 20");
    fs::write(lab.path("Videos/cam1_2024-03-01_07-20-00.mp4"), "cut short").unwrap();
    fs::write(lab.path("Videos/._cam1_2024-03-01_07-05-00.mp4"), "macOS's").unwrap();
    let video = lab.video(&VideoLink::default());
    assert_eq!(video.starts_s(), [-10.0, 600.0, 1200.0]);
    let viewer = Viewer::of(video);
    let numbers = [0.05, 19.95, 24.0, 599.0, 612.05, 640.0].map(|time_s| viewer.number(&[time_s]));
    assert_eq!(numbers, [Some(100), Some(299), None, None, Some(120), None]);
    assert!(
        matches!(viewer.shot(&[1201.0]), Shot::Failed(cause) if cause.contains("07-20-00.mp4: it is no video"))
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn frames_that_the_camera_dropped_do_not_move_the_later_ones() {
    let lab = Lab::new();
    lab.clip("all.mov", "10", 300, "-g 20");
    lab.ffmpeg("-i all.mov -vf select=not(between(n\\,100\\,149)) -vsync vfr", "mouse.mp4");
    let kept = (0..100).chain(150..300);
    let text: String =
        kept.map(|frame| format!("2024-03-01T07:01:{:04.1}\n", f64::from(frame) / 10.0)).collect();
    fs::write(lab.path("mouse_timestamps.csv"), text).unwrap();
    let viewer = Viewer::of(lab.video(&VideoLink::default()));
    assert_eq!([65.05, 73.0, 85.05].map(|time_s| viewer.number(&[time_s])), [Some(50), None, Some(250)]);
}

#[test]
#[cfg(unix)]
#[ignore = "needs ffmpeg"]
fn a_name_is_only_a_name() {
    for name in ["-i.mp4", "concat:a|b.mp4", "100%d '小鼠' $HOME;.mp4"] {
        let (lab, mut link) = (Lab::new(), VideoLink::default());
        lab.clip(name, "10", 30, "-g 20");
        link.path = Some(name.into());
        assert_eq!(Viewer::of(lab.video(&link)).number(&[2.05]), Some(20), "{name}");
    }
    // A list of other files under a clip's name is not followed.
    let lab = Lab::new();
    lab.clip("other/a.mp4", "10", 30, "-g 20");
    fs::write(lab.path("mouse.mp4"), "ffconcat version 1.0\nfile other/a.mp4\n").unwrap();
    assert!(matches!(Viewer::of(lab.video(&VideoLink::default())).shot(&[1.0]), Shot::Failed(_)));
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_clip_of_another_name_and_a_missing_number_are_warned_of() {
    let lab = Lab::new();
    lab.clip("m10_1.mp4", "10", 30, "-g 20");
    lab.clip("m10_3.mp4", "10", 30, "-g 20");
    let warnings = lab.video(&VideoLink::default()).warnings.join(" ");
    assert!(
        warnings.contains("shows this animal") && warnings.contains("missing before m10_3.mp4"),
        "{warnings}"
    );
}

#[test]
fn another_recordings_clip_is_not_shown() {
    let lab = Lab::new();
    fs::write(lab.path("mouse2.edf"), "").unwrap();
    fs::write(lab.path("mouse2.mp4"), "").unwrap();
    assert!(lab.try_video(recording(Vec::new()), &VideoLink::default()).unwrap().is_none());
}

#[test]
#[ignore = "needs ffmpeg, and the files of scripts/prepare_rig_data.py"]
fn sirenias_file_has_its_own_video() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/rigs/tests/video.pvfs");
    let recording = Arc::new(dormouse_formats::open_recording(&path).unwrap());
    let video =
        Video::of(&path, &recording, &[], &VideoLink::default(), &Progress::default()).unwrap().unwrap();
    let (start_s, viewer) = (video.starts_s()[0], Viewer::of(video));
    let [first, later] = [start_s + 0.1, start_s + 3.0].map(|time_s| match viewer.shot(&[time_s]) {
        Shot::Frame(frame) if (0.0..0.2).contains(&(time_s - frame.time_s)) => frame,
        other => panic!("at {time_s} s: {other:?}"),
    });
    assert!(first.size[0] >= 320 && first.rgb != later.rgb);
}
