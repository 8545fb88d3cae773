//! Which epochs of a recording become examples, and in what order.

use std::collections::BTreeMap;

use dormouse_core::Stage;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

/// Scattered labels may take this many times their number in rows of context.
const MAX_ROWS_PER_LABEL: usize = 32;
/// But only while that stays under this many rows.
const ROOM_FOR_CONTEXT: usize = 4096;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sampler {
    /// Epochs are drawn in runs of this many that follow each other, with labels or without.
    pub run: usize,
    pub rebalance: bool,
}

impl Sampler {
    /// Whether any labelled epoch is as good as any other.
    pub(super) fn is_plain(self) -> bool {
        self.run == 1 && !self.rebalance
    }

    /// Epochs at random, about `most` of them labelled.
    pub(super) fn draw(self, labels: &[Option<Stage>], most: usize, random: &mut ChaCha8Rng) -> Vec<usize> {
        let mut order: Vec<usize> =
            if self.rebalance { rebalanced(labels) } else { (0..labels.len()).collect() };
        if self.run == 1 || order.is_empty() {
            order.retain(|&epoch| labels[epoch].is_some());
            order.shuffle(random);
            order.truncate(most);
            return order;
        }
        let offset = random.random_range(0..self.run);
        let last_start = order.len().saturating_sub(self.run);
        let starts = (0..order.len() + offset)
            .step_by(self.run)
            .map(|start| start.saturating_sub(offset).min(last_start));
        let mut starts: Vec<usize> = starts.collect();
        starts.dedup();
        starts.shuffle(random);
        let (mut drawn, mut labelled) = (Vec::new(), 0);
        let room = (MAX_ROWS_PER_LABEL * most).min(ROOM_FOR_CONTEXT).max(2 * most);
        for start in starts {
            // A recording shorter than a run stays on its last epoch.
            let run = (start..start + self.run).map(|place| order[place.min(order.len() - 1)]);
            let own = run.clone().filter(|&epoch| labels[epoch].is_some()).count();
            if own > 0 && labelled < most && drawn.len() < room {
                drawn.extend(run);
                labelled += own;
            }
        }
        drawn
    }
}

/// The labelled epochs as Jiang et al. rebalance them: a bout longer than its stage's mean is trimmed to that, and
/// then goes round until each stage has as many epochs as the commonest.
fn rebalanced(labels: &[Option<Stage>]) -> Vec<usize> {
    let labelled: Vec<(usize, Stage)> =
        labels.iter().enumerate().filter_map(|(epoch, label)| Some((epoch, (*label)?))).collect();
    let mut bouts: Vec<&[(usize, Stage)]> = labelled.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1).collect();
    let totals = |bouts: &[&[(usize, Stage)]]| {
        let mut totals = BTreeMap::<Stage, (usize, usize)>::new();
        for bout in bouts {
            let (epochs, count) = totals.entry(bout[0].1).or_default();
            (*epochs, *count) = (*epochs + bout.len(), *count + 1);
        }
        totals
    };
    let whole = totals(&bouts);
    for bout in &mut bouts {
        let (epochs, count) = whole[&bout[0].1];
        *bout = &bout[..bout.len().min(epochs.div_ceil(count))];
    }
    let trimmed = totals(&bouts);
    let largest = trimmed.values().map(|(epochs, _)| *epochs).max().unwrap_or(0);
    let (mut order, mut passed) = (Vec::new(), BTreeMap::<Stage, usize>::new());
    for bout in bouts {
        let passed = passed.entry(bout[0].1).or_default();
        let due = |epochs: usize| epochs * largest / trimmed[&bout[0].1].0;
        order.extend(
            bout.iter().map(|(epoch, _)| epoch).cycle().take(due(*passed + bout.len()) - due(*passed)),
        );
        *passed += bout.len();
    }
    order
}

#[cfg(test)]
mod tests {
    use dormouse_core::Stage::{Nrem, Rem, Wake};
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn long_bouts_are_trimmed_and_rare_stages_repeated_until_all_are_level() {
        let bouts = [(Wake, 7), (Nrem, 3), (Rem, 2), (Wake, 1)];
        let labels: Vec<Option<Stage>> =
            bouts.into_iter().flat_map(|(stage, epochs)| vec![Some(stage); epochs]).collect();
        assert_eq!(rebalanced(&labels), [0, 1, 2, 3, 7, 8, 9, 7, 8, 10, 11, 10, 11, 10, 12]);
    }

    #[test]
    fn runs_are_consecutive_and_each_holds_a_label() {
        let mut labels = vec![None; 100];
        (labels[3], labels[60]) = (Some(Wake), Some(Rem));
        let drawn = Sampler { run: 8, rebalance: false }.draw(&labels, 4, &mut ChaCha8Rng::seed_from_u64(1));
        assert!(drawn.contains(&3) && drawn.contains(&60));
        for run in drawn.chunks(8) {
            assert!(run[7] == run[0] + 7 && run.iter().any(|&epoch| labels[epoch].is_some()), "{run:?}");
        }
    }
}
