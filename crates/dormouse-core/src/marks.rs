//! A scoring's marks, in pages that its snapshots share.
//!
//! The saver and the review queue each take a snapshot at every key. Were the marks one piece, the next key would
//! copy them all, which for ten days takes longer than a frame.

use std::sync::Arc;

use crate::{Epoch, EpochRange, Mark};

const PAGE: usize = 1024;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Marks(Vec<Arc<[Mark]>>);

impl Marks {
    pub(crate) fn new(marks: &[Mark]) -> Self {
        Self(marks.chunks(PAGE).map(Arc::from).collect())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Mark> + Clone {
        self.0.iter().flat_map(|page| page.iter())
    }

    pub(crate) fn get(&self, Epoch(epoch): Epoch) -> Option<&Mark> {
        self.0.get(epoch / PAGE)?.get(epoch % PAGE)
    }

    pub(crate) fn get_mut(&mut self, Epoch(epoch): Epoch) -> Option<&mut Mark> {
        Arc::make_mut(self.0.get_mut(epoch / PAGE)?).get_mut(epoch % PAGE)
    }

    /// From the first page that it does not share with `other` to the last.
    pub(crate) fn unshared(&self, other: &Self) -> EpochRange {
        let differs =
            |&page: &usize| other.0.get(page).is_none_or(|other| !Arc::ptr_eq(&self.0[page], other));
        let pages = || (0..self.0.len()).filter(differs);
        pages()
            .next()
            .zip(pages().next_back())
            .map_or(0..0, |(first, last)| first * PAGE..last * PAGE + self.0[last].len())
            .into()
    }
}
