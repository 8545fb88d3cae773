//! Gradient-boosted trees on histograms, with a softmax loss: a tree for each class in each round.

mod bins;
mod grow;
mod masks;
mod split;
mod tree;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use self::bins::Binned;
use self::grow::Grower;
use self::masks::ROWS;
use self::split::Sums;
pub(crate) use self::tree::Tree;
use crate::{Examples, FitError, Table, Watcher, softmax};

/// The order in which a tree grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Growth {
    /// Always splits the leaf that gains most.
    LeafWise,
    /// Splits every leaf that gains, down to one depth.
    DepthWise,
    /// Makes the same split in all leaves of a level, however few rows they have.
    Oblivious,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoostSettings {
    pub growth: Growth,
    pub rounds: usize,
    pub learning_rate: f32,
    /// The most leaves of a tree. Where it grows by depth, this is rounded up to a power of two.
    pub leaves: usize,
    pub fewest_rows_in_leaf: usize,
    /// The L2 penalty on leaf values.
    pub ridge: f32,
    /// The share of the columns that each tree may use.
    pub column_share: f32,
    /// The most bins of a column, up to 255.
    pub bins: usize,
}

/// The same as LightGBM's, but for a small ridge.
impl Default for BoostSettings {
    fn default() -> Self {
        Self {
            growth: Growth::LeafWise,
            rounds: 100,
            learning_rate: 0.1,
            leaves: 31,
            fewest_rows_in_leaf: 20,
            ridge: 1.0,
            column_share: 1.0,
            bins: 255,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Booster {
    pub(crate) width: usize,
    pub(crate) classes: Vec<Class>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Class {
    pub(crate) bias: f32,
    pub(crate) trees: Vec<Tree>,
}

impl Booster {
    /// Without trees: it knows only how common each class is.
    pub(crate) fn of_shares(examples: &Examples) -> Self {
        let classes = examples.shares().into_iter().map(Class::with_share).collect();
        Self { width: examples.table.width(), classes }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn class_count(&self) -> usize {
        self.classes.len()
    }

    pub(crate) fn is_sound(&self) -> bool {
        let sound = |class: &Class| {
            class.bias.is_finite() && class.trees.iter().all(|tree| tree.width() <= self.width)
        };
        !self.classes.is_empty() && self.classes.iter().all(sound)
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        let (width, classes) = (table.width(), self.class_count());
        let mut logits = Table::filled(table.height(), classes, 0.0);
        let blocks = table.values().par_chunks(ROWS * width);
        blocks.zip(logits.values_mut().par_chunks_mut(ROWS * classes)).for_each(|(rows, logits)| {
            let mut columns = vec![[0.0; ROWS]; width];
            for (index, row) in rows.chunks(width).enumerate() {
                columns.iter_mut().zip(row).for_each(|(column, &value)| column[index] = value);
            }
            for (index, class) in self.classes.iter().enumerate() {
                let mut sums = [class.bias; ROWS];
                dormouse_signal::vectorised(
                    #[inline(always)]
                    || {
                        for tree in &class.trees {
                            tree.add_values(rows, &columns, &mut sums);
                        }
                    },
                );
                logits[index..].iter_mut().step_by(classes).zip(sums).for_each(|(logit, sum)| *logit = sum);
            }
        });
        logits
    }

    /// With `settings.rounds` more rounds, fitted to what it still gets wrong, and what each column gained in them.
    pub(crate) fn grown(
        mut self,
        examples: &Examples,
        settings: &BoostSettings,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<(Self, Vec<f64>), FitError> {
        if examples.is_empty() {
            return Err(FitError::NoExamples);
        }
        if examples.table.width() != self.width() || examples.class_count < self.class_count() {
            return Err(FitError::Mismatch);
        }
        let known = self.class_count();
        self.classes.extend(examples.shares().into_iter().skip(known).map(Class::with_share));

        let binned = Binned::new(&examples.table, settings.bins);
        let start = self.logits(&examples.table);
        let mut logits: Vec<Vec<f32>> =
            (0..start.width()).map(|class| start.column(class).collect()).collect();
        let mut probabilities = start;
        let mut growers: Vec<Grower<'_>> = logits.iter().map(|_| Grower::new(&binned, settings)).collect();
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        for round in 0..settings.rounds {
            if !watch(round as f32 / settings.rounds as f32) {
                return Err(FitError::Stopped);
            }
            for (index, row) in probabilities.rows_mut().enumerate() {
                row.iter_mut().zip(&logits).for_each(|(value, logits)| *value = logits[index]);
                softmax(row);
            }
            let columns: Vec<Vec<usize>> =
                logits.iter().map(|_| some_columns(&binned, settings.column_share, &mut random)).collect();
            (&mut self.classes, &mut growers, &mut logits, columns).into_par_iter().enumerate().for_each(
                |(index, (class, grower, logits, columns))| {
                    let slopes = slopes(examples, &probabilities, index);
                    class.trees.push(grower.grow(&slopes, &columns, logits));
                },
            );
        }
        let gains = (0..self.width()).map(|column| growers.iter().map(|grower| grower.gains[column]).sum());
        let gains = gains.collect();
        Ok((self, gains))
    }
}

/// Each column's share of all that the splits gain when trees are boosted on `examples`.
pub fn importance(
    examples: &Examples,
    settings: &BoostSettings,
    seed: u64,
    watch: Watcher<'_>,
) -> Result<Vec<f64>, FitError> {
    let (_, gains) = Booster::of_shares(examples).grown(examples, settings, seed, watch)?;
    let total = gains.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    Ok(gains.into_iter().map(|gain| gain / total).collect())
}

impl Class {
    fn with_share(share: f32) -> Self {
        Self { bias: share.ln(), trees: Vec::new() }
    }
}

fn some_columns(binned: &Binned, share: f32, random: &mut ChaCha8Rng) -> Vec<usize> {
    let mut columns: Vec<usize> = binned.splittable().collect();
    columns.shuffle(random);
    columns.truncate(((columns.len() as f32 * share).ceil() as usize).max(1));
    columns.sort_unstable();
    columns
}

/// Each row's first and second derivative of the loss by the logit of `class`.
fn slopes(examples: &Examples, probabilities: &Table, class: usize) -> Vec<Sums> {
    // All classes step at once, though one logit is redundant; this shortens each step to match.
    let redundancy = examples.class_count as f32 / (examples.class_count as f32 - 1.0).max(1.0);
    let rows = probabilities.column(class).zip(&examples.classes).zip(&examples.weights);
    rows.map(|((p, &truth), weight)| {
        Sums::of_row(weight * (p - f32::from(truth == class)), weight * redundancy * p * (1.0 - p))
    })
    .collect()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use crate::{
        BoostSettings, Classifier, Examples, FitError, Growth, Learner, importance, most_likely, softmax,
    };

    /// Three classes that no straight line separates, and a column of noise.
    fn chequers(seed: u64, class_count: usize) -> Examples {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut examples = Examples::new(3, class_count);
        for _ in 0..2000 {
            let row: [f32; 3] = std::array::from_fn(|_| random.random_range(-1.0..1.0));
            let class = if row[0] > 0.6 { 2 } else { usize::from(row[0] * row[1] > 0.0) };
            if class < class_count {
                examples.push(&row, class, 1.0);
            }
        }
        examples
    }

    fn learner() -> Learner {
        Learner::Boost(BoostSettings { rounds: 40, column_share: 0.9, ..BoostSettings::default() })
    }

    fn fit(examples: &Examples) -> Classifier {
        learner().fit(examples, 1, &|_| true).unwrap()
    }

    fn accuracy(classifier: &Classifier, examples: &Examples) -> f64 {
        let logits = classifier.logits(&examples.table);
        let right = logits.rows().zip(&examples.classes).filter(|&(row, &class)| most_likely(row) == class);
        right.count() as f64 / examples.len() as f64
    }

    #[test]
    fn learns_what_holds_on_new_rows_and_does_so_alike_each_time() {
        let classifier = fit(&chequers(1, 3));
        assert!(accuracy(&classifier, &chequers(2, 3)) > 0.98);
        assert_eq!(classifier, fit(&chequers(1, 3)));
    }

    /// The columns that the first tree splits on, level by level.
    fn levels(growth: Growth) -> Vec<Vec<i64>> {
        let settings = BoostSettings { growth, leaves: 8, rounds: 60, ..BoostSettings::default() };
        let classifier = Learner::Boost(settings).fit(&chequers(1, 3), 1, &|_| true).unwrap();
        assert!(accuracy(&classifier, &chequers(2, 3)) > 0.95, "{growth:?}");
        let stored = serde_json::to_value(&classifier).unwrap();
        let (mut levels, mut waiting) = (Vec::new(), vec![0]);
        for column in stored["boost"]["classes"][0]["trees"][0]["columns"].as_array().unwrap() {
            let (column, depth) = (column.as_i64().unwrap(), waiting.pop().unwrap());
            if column >= 0 {
                levels.resize(levels.len().max(depth + 1), Vec::new());
                levels[depth].push(column);
                waiting.extend([depth + 1; 2]);
            }
        }
        levels
    }

    #[test]
    fn each_growth_gives_its_own_shape_of_tree() {
        assert!(levels(Growth::LeafWise).concat().len() <= 7);
        assert_eq!(levels(Growth::DepthWise).len(), 3);
        let oblivious = levels(Growth::Oblivious);
        assert_eq!(oblivious.iter().map(Vec::len).collect::<Vec<_>>(), [1, 2, 4]);
        assert!(oblivious.iter().all(|level| level.iter().all(|column| *column == level[0])));
    }

    #[test]
    fn a_column_of_noise_has_no_importance() {
        let shares = importance(&chequers(1, 3), &BoostSettings::default(), 1, &|_| true).unwrap();
        assert!(shares[0] > 0.2 && shares[1] > 10.0 * shares[2] && shares[2] < 0.01, "{shares:?}");
        assert!((shares.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    }

    #[test]
    fn weights_set_the_probabilities() {
        let mut examples = Examples::new(1, 2);
        (0..200).for_each(|row| examples.push(&[0.0], row % 2, if row % 2 == 0 { 3.0 } else { 1.0 }));
        let mut row = fit(&examples).logits(&examples.table).row(0).to_vec();
        softmax(&mut row);
        assert!((row[0] - 0.75).abs() < 0.005, "{row:?}");
    }

    #[test]
    fn a_missing_value_goes_the_way_that_training_showed() {
        for missing_class in 0..2 {
            let mut examples = Examples::new(1, 2);
            for row in 0..300 {
                let (value, class) = [(-1.0, 0), (1.0, 1), (f32::NAN, missing_class)][row % 3];
                examples.push(&[value], class, 1.0);
            }
            assert_eq!(accuracy(&fit(&examples), &examples), 1.0);
        }
    }

    #[test]
    fn refining_adds_a_class() {
        let refined = learner().refine(&fit(&chequers(1, 2)), &chequers(3, 3), 1, &|_| true).unwrap();
        assert!(accuracy(&refined, &chequers(2, 3)) > 0.97);
    }

    #[test]
    fn stops_when_told_to() {
        assert_eq!(learner().fit(&chequers(1, 3), 1, &|done| done < 0.1), Err(FitError::Stopped));
    }

    #[test]
    fn is_stored_exactly_and_damage_is_refused() {
        let classifier = fit(&chequers(1, 3));
        let text = serde_json::to_string(&classifier).unwrap();
        assert_eq!(serde_json::from_str::<Classifier>(&text).unwrap(), classifier);
        for (from, to) in
            [("\"width\":3", "\"width\":1"), ("\"columns\":[", "\"columns\":[0,"), (",-1]", ",0]")]
        {
            assert!(serde_json::from_str::<Classifier>(&text.replacen(from, to, 1)).is_err(), "{to}");
        }
    }
}
