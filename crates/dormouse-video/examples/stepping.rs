//! The benchmark of stepping through a recording's video: `stepping RECORDING EPOCH_SECONDS`.
//!
//! It asks for frames as the window does, and prints how long each kind of move waits for its own.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Context as _, ensure};
use dormouse_core::{Progress, VideoLink};
use dormouse_video::{Player, Shot, Video};

/// A quick technician's pace.
const BETWEEN_KEYS: Duration = Duration::from_millis(250);

fn main() -> anyhow::Result<()> {
    let mut arguments = std::env::args().skip(1);
    let path = PathBuf::from(arguments.next().context("name a recording")?);
    let epoch_s: f64 = arguments.next().context("give the epoch length")?.parse()?;
    let recording = Arc::new(dormouse_formats::open_recording(&path)?);
    let video = Video::of(&path, &recording, &[], &VideoLink::default(), &Progress::default())?
        .context("it has no video")?;
    let (sender, news) = mpsc::channel();
    let player = Player::new(video, move || sender.send(()).unwrap_or_default());
    let wait_s = |epoch: usize, is_forward: bool| -> anyhow::Result<f64> {
        let (began, stride_s) = (Instant::now(), if is_forward { epoch_s } else { -epoch_s });
        player.want((0..64).map(|steps| epoch as f64 * epoch_s + f64::from(steps) * stride_s).collect(), 6);
        while player.shot(epoch as f64 * epoch_s).is_none() {
            news.recv()?;
        }
        let waited = began.elapsed();
        ensure!(
            matches!(player.shot(epoch as f64 * epoch_s), Some(Shot::Frame(_))),
            "epoch {epoch} has no frame"
        );
        std::thread::sleep(BETWEEN_KEYS.saturating_sub(waited));
        Ok(waited.as_secs_f64())
    };
    let epochs = (recording.duration_s / epoch_s) as usize;
    let jumps: Vec<(usize, bool)> = (1..12).map(|index| (index * 5 % 12 * epochs / 12, true)).collect();
    let forward = (epochs / 2..epochs).take(100).map(|epoch| (epoch, true)).collect();
    let back = (0..epochs / 2).rev().take(50).map(|epoch| (epoch, false)).collect();
    for (name, moves) in [("jump", jumps), ("step forward", forward), ("step back", back)] {
        // The first move of each kind is a jump to where it begins.
        wait_s(moves[0].0, moves[0].1)?;
        std::thread::sleep(4 * BETWEEN_KEYS);
        let mut waits_s = moves[1..]
            .iter()
            .map(|&(epoch, is_forward)| wait_s(epoch, is_forward))
            .collect::<anyhow::Result<Vec<f64>>>()?;
        waits_s.sort_by(f64::total_cmp);
        let [median, most, worst] = [50, 95, 100].map(|percent| waits_s[(waits_s.len() - 1) * percent / 100]);
        println!("{name}: median {median:.3} s, 95% within {most:.3} s, worst {worst:.3} s");
    }
    Ok(())
}
