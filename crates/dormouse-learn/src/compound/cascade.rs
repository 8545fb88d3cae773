//! First which of two groups of classes, and then which class within the group.

use super::fit_part;
use crate::{Classifier, Examples, FitError, Learner, Table, Watcher, softmax};

#[derive(Clone, Debug, PartialEq)]
pub struct Cascade {
    pub(crate) gate: Classifier,
    /// Each group's classes, and what tells them apart if there are several.
    pub(crate) groups: [(Vec<usize>, Option<Classifier>); 2],
}

impl Cascade {
    /// With no example of one group there is nothing to gate, and the result is a plain classifier.
    pub(crate) fn fit(
        learner: &Learner,
        second: &[usize],
        examples: &Examples,
        seed: u64,
        watch: Watcher<'_>,
    ) -> Result<Classifier, FitError> {
        let group_of = |class: usize| usize::from(second.contains(&class));
        if (0..2).any(|group| examples.classes.iter().all(|&class| group_of(class) != group)) {
            return learner.fit(examples, seed, watch);
        }
        let gate = fit_part(
            learner,
            &examples.relabelled(2, |_, class| Some(group_of(class))),
            seed,
            watch,
            (0, 3),
        )?;
        let within = |group: usize| {
            let classes: Vec<usize> =
                (0..examples.class_count).filter(|&class| group_of(class) == group).collect();
            let own =
                examples.relabelled(classes.len(), |_, class| classes.iter().position(|&own| own == class));
            let classifier =
                (classes.len() > 1).then(|| fit_part(learner, &own, seed, watch, (group + 1, 3)));
            Ok((classes, classifier.transpose()?))
        };
        Ok(Classifier::Cascade(Box::new(Self { gate, groups: [within(0)?, within(1)?] })))
    }

    pub(crate) fn width(&self) -> usize {
        self.gate.width()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.groups.iter().map(|(classes, _)| classes.len()).sum()
    }

    pub(crate) fn is_sound(&self) -> bool {
        let fits = |classifier: &Classifier, classes: usize| {
            classifier.is_sound() && (classifier.width(), classifier.class_count()) == (self.width(), classes)
        };
        let is_grouped = |class: usize| self.groups.iter().any(|(classes, _)| classes.contains(&class));
        self.gate.is_sound()
            && self.gate.class_count() == 2
            && (0..self.class_count()).all(is_grouped)
            && self.groups.iter().all(|(classes, within)| {
                within.as_ref().map_or(classes.len() == 1, |within| fits(within, classes.len()))
            })
    }

    pub(crate) fn logits(&self, table: &Table) -> Table {
        let gate = probabilities(&self.gate, table);
        let mut logits = Table::filled(table.height(), self.class_count(), 0.0);
        for (group, (classes, within)) in self.groups.iter().enumerate() {
            let within = within
                .as_ref()
                .map_or_else(|| Table::filled(table.height(), 1, 1.0), |within| probabilities(within, table));
            for ((logits, of_group), within) in logits.rows_mut().zip(gate.column(group)).zip(within.rows()) {
                classes
                    .iter()
                    .zip(within)
                    .for_each(|(&class, p)| logits[class] = (of_group * p).max(f32::MIN_POSITIVE).ln());
            }
        }
        logits
    }
}

fn probabilities(classifier: &Classifier, table: &Table) -> Table {
    let mut rows = classifier.logits(table);
    rows.rows_mut().for_each(softmax);
    rows
}
