//! Frames on demand. The caller says which moments it wants and looks for them later, so it never waits.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use dormouse_core::Cancelled;

use crate::Video;
use crate::clip::Place;
use crate::decode::{Decoded, Decoder, Next};

/// Frames that are kept although they are no longer wanted.
const SPARE_FRAMES: usize = 12;
/// Decoding through more video than this takes longer than starting anew.
const LONGEST_STRIDE_S: f64 = 12.0;
/// How many moments one run decodes for someone who steps backward.
const BACKWARD_BATCH: usize = 6;
/// A key that is held down must not start a process for every step.
const BETWEEN_STARTS: Duration = Duration::from_millis(100);
const LOOK_AGAIN: Duration = Duration::from_millis(10);

#[derive(Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Width and height.
    pub size: [usize; 2],
    pub rgb: Arc<[u8]>,
    /// Its own time in the recording.
    pub time_s: f64,
    pub clip: String,
    /// What is doubtful about that clip.
    pub warning: Option<String>,
}

/// What the video has for a moment.
#[derive(Clone, Debug)]
pub enum Shot {
    Frame(Arc<Frame>),
    /// Nothing was filmed.
    Gap,
    Failed(String),
}

#[derive(Default)]
struct State {
    wanted_s: Vec<f64>,
    /// So many of those are decoded before they are asked for.
    ahead: usize,
    /// The oldest first.
    shots: VecDeque<(f64, Shot)>,
    /// The clip whose frames are being counted.
    counting: Option<String>,
    is_closed: bool,
}

impl State {
    fn shot(&self, time_s: f64) -> Option<&Shot> {
        self.shots.iter().find(|(own_s, _)| *own_s == time_s).map(|(_, shot)| shot)
    }

    fn first_missing(&self) -> Option<usize> {
        self.wanted_s.iter().take(self.ahead).position(|&time_s| self.shot(time_s).is_none())
    }
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Dropping it ends its thread and its process.
pub struct Player(Arc<Shared>);

impl Player {
    /// `wake` is called, from another thread, when there is news of the first moment that is wanted.
    pub fn new(video: Video, wake: impl Fn() + Send + 'static) -> Self {
        let shared = Arc::<Shared>::default();
        let mut worker =
            Worker { video, shared: Arc::clone(&shared), wake: Box::new(wake), run: None, started: None };
        std::thread::spawn(move || worker.serve());
        Self(shared)
    }

    /// The moment to show now, and those that are likely to follow, rising or falling. The first `ahead` are decoded at once.
    pub fn want(&self, times_s: Vec<f64>, ahead: usize) {
        let mut state = self.0.state();
        if (&state.wanted_s, state.ahead) != (&times_s, ahead) {
            state.wanted_s = times_s;
            state.ahead = ahead;
            self.0.changed.notify_one();
        }
    }

    /// `None` until it is known.
    pub fn shot(&self, time_s: f64) -> Option<Shot> {
        self.0.state().shot(time_s).cloned()
    }

    /// The clip whose frames have to be counted before any can be shown.
    pub fn counting(&self) -> Option<String> {
        self.0.state().counting.clone()
    }
}

impl Drop for Player {
    fn drop(&mut self) {
        self.0.state().is_closed = true;
        self.0.changed.notify_one();
    }
}

/// A decoder, and the moments that it has yet to give.
struct Run {
    decoder: Decoder,
    clip: usize,
    pending: VecDeque<(f64, Place)>,
    /// The moment for which it was started.
    cause_s: f64,
}

struct Worker {
    video: Video,
    shared: Arc<Shared>,
    wake: Box<dyn Fn() + Send>,
    run: Option<Run>,
    started: Option<Instant>,
}

impl Worker {
    fn serve(&mut self) {
        loop {
            let is_idle = |state: &mut State| !state.is_closed && state.first_missing().is_none();
            let state = self
                .shared
                .changed
                .wait_while(self.shared.state(), is_idle)
                .unwrap_or_else(PoisonError::into_inner);
            let Some(first) = state.first_missing().filter(|_| !state.is_closed) else { return };
            let missing_s: Vec<f64> =
                state.wanted_s[first..].iter().copied().filter(|&own| state.shot(own).is_none()).collect();
            drop(state);
            let (time_s, is_shown) = (missing_s[0], first == 0);
            let is_coming = self.run.as_ref().is_some_and(|run| {
                run.pending.iter().any(|&(own_s, _)| own_s == time_s)
                    && (!is_shown || run.cause_s == time_s || time_s - run.pending[0].0 <= LONGEST_STRIDE_S)
            });
            if is_coming {
                self.receive();
            } else if self.started.is_some_and(|then| then.elapsed() < BETWEEN_STARTS) && self.run.is_some() {
                std::thread::sleep(LOOK_AGAIN);
            } else {
                self.start(missing_s, is_shown);
            }
        }
    }

    fn clip_at(&self, time_s: f64) -> Option<usize> {
        self.video.clips.partition_point(|clip| clip.start_s() <= time_s + 1e-6).checked_sub(1)
    }

    /// Begins on the first of `missing_s`, and on as many of the others as lie on the way.
    fn start(&mut self, mut missing_s: Vec<f64>, is_shown: bool) {
        let cause_s = missing_s[0];
        let Some(index) = self.clip_at(cause_s) else { return self.keep(cause_s, Shot::Gap) };
        match self.probe(index, cause_s) {
            Err(error) if error.is::<Cancelled>() => return,
            Err(error) => {
                return self
                    .keep(cause_s, Shot::Failed(format!("{}: {error:#}", self.video.clips[index].name)));
            }
            Ok(()) => {}
        }
        if missing_s.get(1).is_some_and(|&next_s| next_s < cause_s) {
            missing_s.truncate(if is_shown { 1 } else { BACKWARD_BATCH });
        }
        let clip = &self.video.clips[index];
        let near_s = missing_s.chunk_by(|a, b| (a - b).abs() <= LONGEST_STRIDE_S).next().unwrap_or_default();
        let place = |&time_s: &f64| {
            Some((time_s, clip.place(time_s).filter(|_| self.clip_at(time_s) == Some(index))?))
        };
        let mut pending: Vec<(f64, Place)> = near_s.iter().map_while(place).collect();
        pending.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(probed) = clip.probed.as_ref().filter(|_| !pending.is_empty()) else {
            return self.keep(cause_s, Shot::Gap);
        };
        let stored_s: Vec<f64> = pending.iter().map(|(_, place)| place.stored_s).collect();
        self.run = None;
        self.started = Some(Instant::now());
        match Decoder::start(&self.video.ffmpeg, &clip.media, &probed.header, &stored_s) {
            Ok(decoder) => self.run = Some(Run { decoder, clip: index, pending: pending.into(), cause_s }),
            Err(error) => self.keep(cause_s, Shot::Failed(format!("{error:#}"))),
        }
    }

    /// Gives up counting frames once the caller has gone on to another clip.
    fn probe(&mut self, index: usize, time_s: f64) -> anyhow::Result<()> {
        let Self { video, shared, wake, .. } = self;
        let own_s = video.clips[index].start_s().min(time_s)
            ..video.clips.get(index + 1).map_or(f64::INFINITY, |next| next.start_s());
        let name = video.clips[index].name.clone();
        let may_count = || {
            if shared.state().counting.replace(name.clone()).is_none() {
                wake();
            }
            let state = shared.state();
            !state.is_closed && state.wanted_s.iter().take(state.ahead).any(|time_s| own_s.contains(time_s))
        };
        let outcome = video.clips[index].probe(&video.ffmpeg, &may_count);
        shared.state().counting = None;
        outcome
    }

    fn receive(&mut self) {
        let Some(mut run) = self.run.take() else { return };
        let clip = &self.video.clips[run.clip];
        match run.decoder.next(LOOK_AGAIN) {
            Next::NotYet => {}
            Next::Frame(Decoded { stored_s, size, rgb }) => {
                while let Some((time_s, place)) =
                    run.pending.pop_front_if(|(_, place)| place.stored_s <= stored_s + 2e-6)
                {
                    let warning = clip.probed.as_ref().and_then(|probed| probed.warning.clone());
                    let frame = |time_s| Frame {
                        size,
                        rgb: Arc::clone(&rgb),
                        time_s,
                        clip: clip.name.clone(),
                        warning,
                    };
                    self.keep(
                        time_s,
                        clip.time_of(place, stored_s)
                            .map_or(Shot::Gap, |own_s| Shot::Frame(Arc::new(frame(own_s)))),
                    );
                }
            }
            Next::End(complaint) => {
                let shot = complaint.map_or(Shot::Gap, |text| {
                    Shot::Failed(format!("{}: ffmpeg cannot decode it ({text})", clip.name))
                });
                run.pending.drain(..).for_each(|(time_s, _)| self.keep(time_s, shot.clone()));
            }
        }
        self.run = Some(run).filter(|run| !run.pending.is_empty());
    }

    fn keep(&self, time_s: f64, shot: Shot) {
        let mut state = self.shared.state();
        let State { wanted_s, shots, .. } = &mut *state;
        shots.push_back((time_s, shot));
        let mut excess =
            shots.iter().filter(|(own_s, _)| !wanted_s.contains(own_s)).count().saturating_sub(SPARE_FRAMES);
        shots.retain(|(own_s, _)| {
            let is_dropped = excess > 0 && !wanted_s.contains(own_s);
            excess -= usize::from(is_dropped);
            !is_dropped
        });
        let is_shown = wanted_s.first() == Some(&time_s);
        drop(state);
        if is_shown {
            (self.wake)();
        }
    }
}
