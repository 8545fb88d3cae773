//! What turns rows of features into probabilities, whichever learner it came from.

use dormouse_learn::{Classifier, Table, softmax};
use dormouse_neural::Network;

/// The logit of a stage that a classifier does not know.
pub(crate) const RULED_OUT: f32 = -30.0;

/// It has a classifier, a network, or both with equal weight.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Predictor {
    /// The features that it reads, if not all.
    pub columns: Option<Vec<usize>>,
    pub classifier: Option<Classifier>,
    pub network: Option<Network>,
}

impl Predictor {
    pub(crate) fn class_count(&self) -> usize {
        let of_network = self.network.as_ref().map(Network::class_count);
        self.classifier.as_ref().map(Classifier::class_count).or(of_network).unwrap_or(0)
    }

    /// Whether it can read rows of `width` features, which one from a damaged file may not.
    pub(crate) fn is_sound(&self, width: usize) -> bool {
        let read = self.columns.as_ref().map_or(width, Vec::len);
        self.columns.iter().flatten().all(|&column| column < width)
            && read > 0
            && self.class_count() > 0
            && self.classifier.as_ref().is_none_or(|own| own.is_sound() && own.width() == read)
            && self
                .network
                .as_ref()
                .is_none_or(|own| own.is_sound(read) && own.class_count() == self.class_count())
    }

    /// The rows are of epochs in order of time.
    pub(crate) fn log_probabilities(&self, table: &Table) -> Table {
        let selected = self.columns.as_ref().map(|columns| table.select_columns(columns));
        let table = selected.as_ref().unwrap_or(table);
        let mut logits = Table::filled(table.height(), self.class_count(), 0.0);
        let weight = if self.classifier.is_some() && self.network.is_some() { 0.5 } else { 1.0 };
        for own in self
            .classifier
            .iter()
            .map(|own| own.logits(table))
            .chain(self.network.iter().map(|own| own.logits(table)))
        {
            logits.values_mut().iter_mut().zip(own.values()).for_each(|(sum, logit)| *sum += weight * logit);
        }
        logits.rows_mut().for_each(softmax);
        logits.values_mut().iter_mut().for_each(|p| *p = p.ln().max(RULED_OUT));
        logits
    }
}
