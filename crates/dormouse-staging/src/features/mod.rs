//! From measurements to the columns that a classifier reads.
//!
//! A [`Recipe`] says which channels and bands, and has a file here that makes its [`Features`], mostly from `powers`.
//! Each column has a [`Meaning`]. `local` is no recipe: it serves learning within one recording.

mod bands;
mod contrasts;
mod extras;
mod lfp;
mod local;
mod meaning;
mod mls;
mod nap;
mod night;
mod powers;
mod psd90;
mod recipe;

use dormouse_core::Progress;
use dormouse_learn::Table;

pub(crate) use self::extras::{ExtraColumns, Extras};
pub(crate) use self::lfp::{Encoder, Front, Lfp};
pub(crate) use self::local::local_features;
pub(crate) use self::meaning::{Aspect, Meaning, Quantity, Topic};
pub(crate) use self::mls::{Mls, masks};
pub(crate) use self::night::Night;
pub(crate) use self::powers::Powers;
pub(crate) use self::recipe::{LeadBands, Recipe};
use crate::Error;
use crate::measure::{RowReader, Waves};
use crate::series::Series;

/// What a classifier sees of an epoch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// The epoch in detail, with its neighbours: for epochs about as long as those trained on.
    InContext,
    /// The epoch's broad bands alone: for shorter epochs, whose neighbours in training are unknown.
    Alone,
    /// The epoch with its neighbours, in a recording too short to be a night.
    Nap,
}

/// Columns too many to keep for a whole recording, which are read from its file when they are wanted.
struct OnDemand {
    width: usize,
    /// An epoch may be judged in several segments.
    rows_per_epoch: usize,
    read: RowReader,
}

/// The features of a recording. A row has them in the order of these fields.
#[derive(Default)]
pub(crate) struct Features {
    on_demand: Option<OnDemand>,
    /// Each lead's, and the widths of their two parts. All leads' coefficients come before any descriptors.
    waves: (Vec<Waves>, [usize; 2]),
    by_epoch: Vec<(Meaning, Series)>,
    of_recording: Vec<(Meaning, f32)>,
}

impl Features {
    fn add(&mut self, topic: Topic, columns: impl IntoIterator<Item = (Aspect, Series)>) {
        self.by_epoch.extend(columns.into_iter().map(|(aspect, series)| (Meaning { topic, aspect }, series)));
    }

    fn add_constant(&mut self, topic: Topic, aspect: Aspect, value: f32) {
        self.of_recording.push((Meaning { topic, aspect }, value));
    }

    /// Of the columns after those on demand and the wavelets'.
    fn meanings(&self) -> impl Iterator<Item = Meaning> {
        self.by_epoch
            .iter()
            .map(|(meaning, _)| *meaning)
            .chain(self.of_recording.iter().map(|(meaning, _)| *meaning))
    }

    pub(crate) fn width(&self) -> usize {
        let (leads, [coefficients, descriptors]) = &self.waves;
        self.on_demand.as_ref().map_or(0, |own| own.width)
            + leads.len() * (coefficients + descriptors)
            + self.by_epoch.len()
            + self.of_recording.len()
    }

    pub(crate) fn rows_per_epoch(&self) -> usize {
        self.on_demand.as_ref().map_or(1, |own| own.rows_per_epoch)
    }

    /// The epoch that each row of [`Self::rows`] is of.
    pub(crate) fn epochs_of_rows(&self, epochs: &[usize]) -> Vec<usize> {
        epochs.iter().flat_map(|&epoch| std::iter::repeat_n(epoch, self.rows_per_epoch())).collect()
    }

    pub(crate) fn rows(&self, epochs: &[usize], progress: &Progress) -> Result<Table, Error> {
        let (read, read_width) = match &self.on_demand {
            Some(own) => ((own.read)(epochs, progress)?, own.width),
            None => (Vec::new(), 0),
        };
        let mut values = Vec::with_capacity(epochs.len() * self.rows_per_epoch() * self.width());
        for (row, epoch) in self.epochs_of_rows(epochs).into_iter().enumerate() {
            values.extend(&read[row * read_width..][..read_width]);
            for (part, width) in self.waves.1.into_iter().enumerate() {
                values.extend(self.waves.0.iter().flat_map(|lead| &lead[part][epoch * width..][..width]));
            }
            values.extend(self.by_epoch.iter().map(|(_, series)| series[epoch]));
            values.extend(self.of_recording.iter().map(|(_, value)| value));
        }
        Ok(Table::new(self.width(), values))
    }
}
