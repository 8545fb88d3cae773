//! Where a technician should look next, and how good the scoring is by now.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use dormouse_core::{Epoch, EpochRange, Scoring, Spectra, Stage};
use dormouse_staging::{AccuracyEstimate, Doubt};

use super::{Overview, Revision, Runs, Track};
use crate::jobs::{Job, Jobs, Outcome};
use crate::message::{Message, Outbox};

type StageMeans = Vec<(Stage, Vec<f32>)>;

/// What takes a pass over the whole scoring to know, and so is worked out in the background.
#[derive(Default)]
struct ReviewState {
    queue: Vec<Doubt>,
    pending: Runs,
    accuracy: Option<AccuracyEstimate>,
    /// By the lead's name.
    stage_means: Vec<(String, StageMeans)>,
}

#[derive(Default)]
pub(crate) struct Review {
    state: ReviewState,
    /// The scoring that `state` is of, or will be once `job` ends.
    revision: Option<Revision>,
    job: Option<Job<ReviewState>>,
    /// The stretches visited, oldest first.
    visited: Vec<Doubt>,
    /// Those visited from this index on are not offered again, so that a stretch can be skipped.
    round_start: usize,
}

impl Review {
    /// The epochs in the queue.
    pub(crate) fn pending(&self) -> &Runs {
        &self.state.pending
    }

    pub(crate) fn stretches(&self) -> usize {
        self.state.queue.len()
    }

    pub(crate) fn accuracy(&self) -> Option<AccuracyEstimate> {
        self.state.accuracy
    }

    /// Each stage's mean spectrum, artifacts left out.
    pub(crate) fn stage_means(&self, lead: &str) -> &[(Stage, Vec<f32>)] {
        self.state.stage_means.iter().find(|(name, _)| name == lead).map_or(&[], |(_, means)| means)
    }

    pub(crate) fn stretch_at(&self, epoch: Epoch) -> Option<&Doubt> {
        self.state.queue.iter().find(|doubt| doubt.epochs.contains(epoch))
    }

    pub(super) fn outdate(&mut self) {
        self.revision = None;
    }

    pub(super) fn poll(
        &mut self,
        scoring: &Scoring,
        revision: Revision,
        tracks: &[Track],
        jobs: &Jobs,
        outbox: &mut Outbox,
    ) {
        match Job::take(&mut self.job) {
            Some(Outcome::Done(state)) => self.state = state,
            Some(Outcome::Failed(cause)) => {
                outbox.send(Message::Warning(format!("The review queue is out of date: {cause}")))
            }
            _ => {}
        }
        if self.job.is_none() && self.revision != Some(revision) {
            let spectra = |track: &Track| match &track.overview {
                Some(Overview::Spectra { spectra: Some(spectra), .. }) => {
                    Some((track.lead.name().to_owned(), Arc::clone(spectra)))
                }
                _ => None,
            };
            let (scoring, spectra): (_, Vec<_>) =
                (scoring.clone(), tracks.iter().filter_map(spectra).collect());
            self.revision = Some(revision);
            self.job = Some(jobs.start_quietly(move |_| Ok(review_state(&scoring, spectra))));
        }
    }

    /// The first unlabelled epoch of the next stretch. Once all have been visited, the round starts again.
    pub(super) fn next_stretch(
        &mut self,
        scoring: &Scoring,
        at: Epoch,
        in_time_order: bool,
    ) -> Option<Epoch> {
        if self.state.queue.is_empty() {
            // Just after scoring, an empty queue may only be late.
            let deadline = Instant::now() + Duration::from_millis(100);
            if let Some(Outcome::Done(state)) = Job::take_by(&mut self.job, deadline) {
                self.state = state;
            }
        }
        // The queue may be a few keys behind the scoring.
        let first_open = |doubt: &Doubt| doubt.epochs.iter().find(|&epoch| scoring.label(epoch).is_none());
        let open = self.state.queue.iter().filter(|doubt| first_open(doubt).is_some());
        let next = if in_time_order {
            open.min_by_key(|doubt| (doubt.epochs.start <= at, doubt.epochs.start))
        } else {
            let overlap = |a: EpochRange, b: EpochRange| a.start < b.end && b.start < a.end;
            let visited = &self.visited[self.round_start.min(self.visited.len())..];
            let unvisited =
                open.clone().find(|doubt| visited.iter().all(|seen| !overlap(seen.epochs, doubt.epochs)));
            unvisited.or_else(|| {
                self.round_start = self.visited.len();
                open.clone().next()
            })
        }?;
        self.visited.push(*next);
        first_open(next)
    }

    /// The start of the stretch last visited, or of the one before if the cursor is there already.
    pub(super) fn previous_stretch(&mut self, at: Epoch) -> Option<Epoch> {
        self.visited.pop_if(|doubt| doubt.epochs.start == at);
        self.visited.last().map(|doubt| doubt.epochs.start)
    }
}

/// The epochs of `queue` that nobody has labelled.
pub(crate) fn pending_epochs(scoring: &Scoring, queue: &[Doubt]) -> Runs {
    let mut pending: Vec<Epoch> = queue
        .iter()
        .flat_map(|doubt| doubt.epochs.iter())
        .filter(|&epoch| scoring.label(epoch).is_none())
        .collect();
    pending.sort_unstable();
    pending.dedup();
    pending.into_iter().collect()
}

fn review_state(scoring: &Scoring, spectra: Vec<(String, Arc<Spectra>)>) -> ReviewState {
    let queue = dormouse_staging::review_queue(scoring);
    ReviewState {
        pending: pending_epochs(scoring, &queue),
        queue,
        accuracy: dormouse_staging::estimate_accuracy(scoring),
        stage_means: spectra
            .into_iter()
            .map(|(name, spectra)| (name, stage_means(scoring, &spectra)))
            .collect(),
    }
}

fn stage_means(scoring: &Scoring, spectra: &Spectra) -> StageMeans {
    let mut sums: BTreeMap<Stage, (Vec<f64>, u32)> = BTreeMap::new();
    for (epoch, row) in scoring.grid().all().iter().zip(spectra.rows()) {
        let stage = scoring.stage(epoch);
        if stage.is_state() && !scoring.is_artifact(epoch) && row.iter().all(|power| power.is_finite()) {
            let (sum, count) = sums.entry(stage).or_insert_with(|| (vec![0.0; row.len()], 0));
            sum.iter_mut().zip(row).for_each(|(sum, &power)| *sum += f64::from(power));
            *count += 1;
        }
    }
    let mean =
        |(sum, count): (Vec<f64>, u32)| sum.into_iter().map(|sum| (sum / f64::from(count)) as f32).collect();
    sums.into_iter().map(|(stage, sum)| (stage, mean(sum))).collect()
}
