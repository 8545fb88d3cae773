//! Evening out the classes of training examples: making more of a rare one, or keeping fewer of a common one.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::{Examples, Table};

const NEIGHBOURS: usize = 5;
/// Neighbours are sought among no more rows than this, which keeps the search linear in a cohort's size.
const MAX_CANDIDATES: usize = 2000;
/// The noise's spread, in standard deviations of its column.
const NOISE: f32 = 0.05;

/// How new examples are made from those of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Oversampling {
    /// As SMOTE, but more of them around examples that lie among other classes.
    Adasyn,
    /// At a random point between an example and a near neighbour of its class.
    Smote,
    /// A copy with Gaussian noise.
    Noise,
}

impl Examples {
    /// Makes each of `classes` about `factor` times as common.
    pub fn oversample(&mut self, classes: &[usize], factor: usize, method: Oversampling, seed: u64) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let spreads: Vec<f32> = self.table.moments().into_iter().map(|(_, spread)| spread).collect();
        let originals = self.len();
        for &class in classes {
            let members: Vec<usize> = (0..originals).filter(|&row| self.classes[row] == class).collect();
            let mut near = |pool: &[usize]| {
                let candidates: Vec<usize> = pool.sample(&mut random, MAX_CANDIDATES).copied().collect();
                neighbours(&self.table, &spreads, &members, &candidates)
            };
            let kin = if method == Oversampling::Noise { Vec::new() } else { near(&members) };
            let mut needs = vec![1; members.len()];
            if method == Oversampling::Adasyn {
                let strangers =
                    |rows: Vec<usize>| rows.into_iter().filter(|&row| self.classes[row] != class).count();
                let hardness: Vec<usize> =
                    near(&(0..originals).collect::<Vec<_>>()).into_iter().map(strangers).collect();
                if hardness.iter().any(|&strangers| strangers > 0) {
                    needs = hardness;
                }
            }
            let lots: Vec<usize> = needs
                .iter()
                .enumerate()
                .flat_map(|(member, &need)| std::iter::repeat_n(member, need))
                .collect();
            let wanted = members.len() * factor.saturating_sub(1);
            for member in (0..wanted).map(|made| lots[made * lots.len() / wanted]) {
                let neighbour =
                    kin.get(member).and_then(|kin| kin.choose(&mut random)).map(|&row| self.table.row(row));
                let row = offspring(self.table.row(members[member]), neighbour, &spreads, &mut random);
                self.push(&row, class, self.weights[members[member]]);
            }
        }
    }

    /// Keeps a random `share` of the examples of `class`; without one, as many as the commonest other class has.
    pub fn undersample(&mut self, class: usize, share: Option<f32>, seed: u64) {
        let count = |class: usize| self.classes.iter().filter(|&&own| own == class).count();
        let rival = (0..self.class_count).filter(|&other| other != class).map(count).max().unwrap_or(0);
        let kept = share.map_or(rival, |share| (count(class) as f32 * share).ceil() as usize).max(1);
        let mut keeps: Vec<bool> = (0..count(class)).map(|index| index < kept).collect();
        keeps.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        *self = self.relabelled(self.class_count, |_, own| {
            (own != class || keeps.pop() == Some(true)).then_some(own)
        });
    }
}

/// The nearest of `candidates` to each of `rows`, itself apart, with every column counting alike.
fn neighbours(table: &Table, spreads: &[f32], rows: &[usize], candidates: &[usize]) -> Vec<Vec<usize>> {
    let scales: Vec<f32> =
        spreads.iter().map(|&spread| if spread > 0.0 { spread.recip() } else { 0.0 }).collect();
    let distance = |a: usize, b: usize| {
        let apart = table
            .row(a)
            .iter()
            .zip(table.row(b))
            .zip(&scales)
            .map(|((a, b), scale)| ((a - b) * scale).powi(2));
        // `max` drops the NaN of a missing value.
        apart.map(|square| square.max(0.0)).sum::<f32>()
    };
    let nearest = |&row: &usize| {
        let mut others: Vec<(f32, usize)> = candidates
            .iter()
            .filter(|&&other| other != row)
            .map(|&other| (distance(row, other), other))
            .collect();
        if others.len() > NEIGHBOURS {
            others.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
        }
        others.into_iter().take(NEIGHBOURS).map(|(_, other)| other).collect()
    };
    rows.par_iter().map(nearest).collect()
}

fn offspring(
    parent: &[f32],
    neighbour: Option<&[f32]>,
    spreads: &[f32],
    random: &mut ChaCha8Rng,
) -> Vec<f32> {
    match neighbour {
        Some(neighbour) => {
            let way: f32 = random.random();
            parent
                .iter()
                .zip(neighbour)
                .map(|(&own, &other)| if other.is_nan() { own } else { own + way * (other - own) })
                .collect()
        }
        None => {
            let noise = |spread: f32, random: &mut ChaCha8Rng| {
                NOISE * spread * random.sample::<f32, _>(rand_distr::StandardNormal)
            };
            parent.iter().zip(spreads).map(|(&own, &spread)| own + noise(spread, random)).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Class 0 at 0 to 59. Class 1 in a clear patch from 100, and in a patch from 30 that class 0 crowds.
    fn examples() -> Examples {
        let mut examples = Examples::new(1, 2);
        (0..60).for_each(|at| examples.push(&[at as f32], 0, 1.0));
        (0..20).for_each(|at| examples.push(&[if at < 10 { 30.5 } else { 90.5 } + at as f32], 1, 1.0));
        examples
    }

    fn made_in_the_crowd(method: Oversampling) -> usize {
        let mut examples = examples();
        examples.oversample(&[1], 3, method, 1);
        assert_eq!((examples.len(), &examples.classes[80..]), (120, &[1; 40][..]));
        let made: Vec<f32> = examples.table.column(0).skip(80).collect();
        assert!(made.iter().all(|at| (24.0..46.0).contains(at) || (94.0..116.0).contains(at)), "{made:?}");
        made.iter().filter(|&&at| at < 60.0).count()
    }

    #[test]
    fn only_adasyn_favours_the_examples_among_another_class() {
        assert_eq!(
            [Oversampling::Adasyn, Oversampling::Smote, Oversampling::Noise].map(made_in_the_crowd),
            [40, 20, 20]
        );
    }

    #[test]
    fn undersampling_keeps_a_share_or_matches_the_next_class() {
        for (share, left) in [(None, 20), (Some(0.5), 30)] {
            let mut examples = examples();
            examples.undersample(0, share, 1);
            assert_eq!(
                (examples.classes.iter().filter(|&&class| class == 0).count(), examples.len()),
                (left, left + 20)
            );
        }
    }
}
