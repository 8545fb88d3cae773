//! Support vector machines with a Gaussian kernel, by linfa: one for each pair of classes.

use linfa::prelude::{Dataset, Fit};
use ndarray::{Array1, Array2};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::logistic::Planes;
use crate::scale::{Reduction, rounded};
use crate::{Examples, FitError, Table, Watcher};

const MAX_COLUMNS: usize = 20;
const MIN_IN_CLASS: usize = 5;
const USUAL_ROWS_OF_CLASS: usize = 1000;

/// One example in so many is kept back to turn margins into probabilities, up to the second number.
const KEPT_BACK_EVERY: usize = 5;
const MAX_KEPT_BACK: usize = 3000;

/// The solver stops when no example breaks its margin by more than this.
const TOLERANCE: f32 = 1e-2;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SvmSettings {
    /// The price of an example on the wrong side of the margin, usually called C.
    pub cost: f32,
    /// The kernel's squared width, in units of the examples' total variance.
    pub reach: f32,
    /// The most examples of each class, since time and memory grow with their square. A thousand if unlisted.
    pub most_rows: Vec<usize>,
}

impl Default for SvmSettings {
    fn default() -> Self {
        Self { cost: 4.0, reach: 1.0, most_rows: Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Svm {
    pub(crate) reduction: Reduction,
    pub(crate) machines: Machines,
    /// From the machines' margins to logits. They also undo what subsampling did to the classes' shares.
    pub(crate) planes: Planes,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Machines {
    pub(crate) squared_width: f32,
    /// Each one's offset.
    pub(crate) offsets: Vec<f32>,
    /// Each support vector, and its weight in each machine.
    pub(crate) supports: Vec<(Vec<f32>, Vec<f32>)>,
}

impl Svm {
    pub(crate) fn fit(
        examples: &Examples,
        settings: &SvmSettings,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Self, FitError> {
        let (sample, kept_back) = divided(examples, settings, seed)?;
        let reduction = Reduction::of(&sample.table, MAX_COLUMNS, seed, watch)?;
        let machines =
            Machines::fit(&rounded(reduction.apply(&sample.table)), &sample.classes, settings, watch)?;
        let margins = machines.margins(&reduction.apply(&kept_back.table));
        let planes = Planes::fit(&margins, &kept_back.classes, examples.class_count, 1.0)?;
        Ok(Self { reduction, machines, planes })
    }

    pub(crate) fn width(&self) -> usize {
        self.reduction.width()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.planes.class_count()
    }

    pub(crate) fn is_sound(&self) -> bool {
        let Machines { squared_width, offsets, supports } = &self.machines;
        let fits = |(vector, weights): &(Vec<f32>, Vec<f32>)| {
            Some(vector.len()) == self.reduction.reduced_width() && weights.len() == offsets.len()
        };
        self.reduction.reduced_width().is_some()
            && *squared_width > 0.0
            && !offsets.is_empty()
            && supports.iter().all(fits)
            && self.planes.reads(offsets.len())
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        self.planes.logits(&self.machines.margins(&self.reduction.apply(table)))
    }
}

/// The subsample of each class, and other examples in the classes' true shares.
fn divided(examples: &Examples, settings: &SvmSettings, seed: u64) -> Result<(Examples, Examples), FitError> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let every = KEPT_BACK_EVERY.max(examples.len() / MAX_KEPT_BACK);
    let (mut sample, mut kept_back, mut usable) = (Vec::new(), Vec::new(), 0);
    for class in 0..examples.class_count {
        let mut rows: Vec<usize> =
            (0..examples.len()).filter(|&row| examples.classes[row] == class).collect();
        if rows.len() >= MIN_IN_CLASS {
            rows.shuffle(&mut random);
            let (back, rest) = rows.split_at(rows.len().div_ceil(every));
            let most = settings.most_rows.get(class).copied().unwrap_or(USUAL_ROWS_OF_CLASS);
            sample.extend(rest.iter().take(most.max(1)));
            kept_back.extend(back);
            usable += 1;
        }
    }
    if usable < 2 {
        return Err(FitError::TooFew(MIN_IN_CLASS));
    }
    Ok((examples.select(sample.into_iter()), examples.select(kept_back.into_iter())))
}

impl Machines {
    /// The examples of a class lie together.
    fn fit(
        table: &Table,
        classes: &[usize],
        settings: &SvmSettings,
        watch: Watcher<'_>,
    ) -> Result<Self, FitError> {
        let variance: f32 = table.moments().iter().map(|(_, deviation)| deviation * deviation).sum();
        let squared_width = (settings.reach * variance).max(1e-3);
        let mut present = classes.to_vec();
        present.dedup();
        let pairs: Vec<[usize; 2]> = present
            .iter()
            .flat_map(|&first| {
                present.iter().filter(move |&&second| second > first).map(move |&second| [first, second])
            })
            .collect();
        let (mut offsets, mut weights) = (Vec::new(), Table::filled(table.height(), pairs.len(), 0.0));
        for (machine, pair) in pairs.iter().enumerate() {
            if !watch(0.25 + 0.75 * machine as f32 / pairs.len() as f32) {
                return Err(FitError::Stopped);
            }
            let rows: Vec<usize> = (0..classes.len()).filter(|&row| pair.contains(&classes[row])).collect();
            let records = Array2::from_shape_fn((rows.len(), table.width()), |(row, column)| {
                table.row(rows[row])[column]
            });
            let is_first: Array1<bool> = rows.iter().map(|&row| classes[row] == pair[0]).collect();
            let solver = linfa_svm::Svm::<f32, bool>::params()
                .pos_neg_weights(settings.cost, settings.cost)
                .gaussian_kernel(squared_width)
                .eps(TOLERANCE);
            let fitted = solver
                .fit(&Dataset::new(records, is_first))
                .map_err(|cause| FitError::Solver(cause.to_string()))?;
            rows.iter().zip(&fitted.alpha).for_each(|(&row, &weight)| weights.row_mut(row)[machine] = weight);
            // It is infinite when no example lies on the margin, and the planes have a bias of their own.
            offsets.push(if fitted.rho.is_finite() { -fitted.rho } else { 0.0 });
        }
        let weights = rounded(weights);
        let supports = table
            .rows()
            .zip(weights.rows())
            .filter(|(_, weights)| weights.iter().any(|&weight| weight != 0.0));
        let supports = supports.map(|(vector, weights)| (vector.to_vec(), weights.to_vec())).collect();
        Ok(Self { squared_width, offsets, supports })
    }

    fn margins(&self, table: &Table) -> Table {
        let margins = table.values().par_chunks(table.width()).with_min_len(64).flat_map_iter(|row| {
            let mut margins = self.offsets.clone();
            for (vector, weights) in &self.supports {
                let distance: f32 = row.iter().zip(vector).map(|(a, b)| (a - b) * (a - b)).sum();
                let likeness = (-distance / self.squared_width).exp();
                margins.iter_mut().zip(weights).for_each(|(margin, weight)| *margin += weight * likeness);
            }
            margins
        });
        Table::new(self.offsets.len(), margins.collect())
    }
}
