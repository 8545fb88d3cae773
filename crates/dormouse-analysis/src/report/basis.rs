//! What every part of a report is built from.

use std::collections::BTreeSet;
use std::slice;

use dormouse_core::Stage;

use crate::architecture::{Measure, Measures};
use crate::channel::Channel;
use crate::design::{Group, Grouping, Sample};
use crate::figure::{Figure, Panel};
use crate::measure::Timeline;
use crate::notes::Notes;
use crate::stats::Moments;
use crate::wording::counted;
use crate::{Error, NamedBand, Presentation, Scale, Study};

pub(super) struct Basis<'a> {
    pub study: &'a Study,
    pub presentation: &'a Presentation,
    pub everyone: Group,
    pub grouping: Option<Grouping>,
    pub scale: Scale,
    pub channels: Vec<Channel>,
    pub bands: Vec<NamedBand>,
    /// The species' stages, and any others that were scored.
    pub stages: Vec<Stage>,
    pub timeline: Timeline,
    /// One for each recording.
    measures: Vec<Measures>,
}

impl<'a> Basis<'a> {
    pub(super) fn new(
        study: &'a Study,
        presentation: &'a Presentation,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (summaries, species) = (&study.summaries, study.species);
        let grouping =
            presentation.by.as_deref().map(|column| Grouping::by(column, study, notes)).transpose()?;
        let scale = presentation.scale.unwrap_or(study.usual_scale());
        let scored = summaries.iter().flat_map(|summary| &summary.bouts).map(|bout| bout.stage);
        let stages: BTreeSet<Stage> =
            scored.filter(|stage| stage.is_state()).chain(species.stages().iter().copied()).collect();
        let stages = Vec::from_iter(stages);
        let timeline = match summaries.iter().all(|summary| summary.timing.cycle.is_some()) {
            true if summaries.len() > 1 => Timeline::FoldedZeitgeber,
            true => Timeline::Zeitgeber,
            false => Timeline::Elapsed,
        };
        Ok(Self {
            study,
            presentation,
            everyone: Group::everyone(study),
            grouping,
            scale,
            channels: Channel::all(study, scale, presentation.keep_dead_channels, notes),
            bands: study.protocol.bands(species),
            measures: summaries
                .iter()
                .map(|summary| Measures::of(summary, species, &stages, timeline))
                .collect(),
            stages,
            timeline,
        })
    }

    /// With one subject, spread and tests can only be among epochs, and describe that subject alone.
    pub(super) fn is_single(&self) -> bool {
        self.everyone.samples.len() == 1
    }

    /// What the unit of statistics is called.
    pub(super) fn noun(&self) -> &'static str {
        if self.study.species.is_clinical() { "subject" } else { "animal" }
    }

    /// The groups that are compared, or else everyone as one.
    pub(super) fn groups(&self) -> &[Group] {
        self.grouping.as_ref().map_or(slice::from_ref(&self.everyone), |grouping| &grouping.groups)
    }

    /// Every measure that any recording has, in the order of tables.
    pub(super) fn measures(&self) -> BTreeSet<Measure> {
        self.measures.iter().flat_map(|measures| measures.0.keys().copied()).collect()
    }

    /// The mean over the sample's recordings; NaN if none has the measure.
    pub(super) fn value(&self, sample: &Sample, measure: Measure) -> f64 {
        let values = sample.recordings.iter().filter_map(|&index| self.measures[index].0.get(&measure));
        values.copied().collect::<Moments>().mean()
    }

    /// Over the group's subjects.
    pub(super) fn moments(&self, group: &Group, measure: Measure) -> Moments {
        group.samples.iter().map(|sample| self.value(sample, measure)).collect()
    }

    /// `n = 20 animals`.
    pub(super) fn n(&self, count: usize) -> String {
        format!("n = {}", counted(count, self.noun()))
    }

    /// A figure whose caption ends by saying whose data it shows.
    pub(super) fn figure(&self, name: &str, title: &str, caption: &str, panels: Vec<Panel>) -> Figure {
        let simulated = self.study.summaries.iter().any(|summary| summary.simulated);
        let title = format!("{title}{}", if simulated { " (simulated data)" } else { "" });
        let caption = format!("{caption} {}", self.presentation.credit.trim());
        Figure::new(name, title, caption.trim().to_owned(), panels)
    }
}
