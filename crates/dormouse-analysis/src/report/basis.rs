//! What every part of a report is built from.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::slice;

use dormouse_core::Stage;

use crate::architecture::{Measure, Measures};
use crate::channel::Channel;
use crate::design::{Group, Grouping, Sample};
use crate::event_measures::StudiedKind;
use crate::figure::{Figure, Panel};
use crate::measure::{Summary, Timeline};
use crate::notes::Notes;
use crate::stats::{self, Comparison, Moments};
use crate::wording::counted;
use crate::{Baseline, Error, NamedBand, Presentation, ReferenceHours, Scale, Study};

/// What a family of tests asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Question {
    Stages,
    PowerByGroup,
    SleepByGroup,
    Course,
    GroupsInBins,
    EventsByGroup,
}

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
    pub kinds: Vec<StudiedKind>,
    /// One for each recording.
    measures: Vec<Measures>,
    /// The tests that have been made, by name, so that the methods describe those and no others.
    tests: RefCell<BTreeMap<Question, BTreeSet<String>>>,
}

impl<'a> Basis<'a> {
    pub(super) fn new(
        study: &'a Study,
        presentation: &'a Presentation,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let (summaries, species) = (&study.summaries, study.species);
        let baseline = study.baseline();
        let by = presentation.by.as_deref().or(baseline.map(|baseline| baseline.column.as_str()));
        let grouping = by.map(|by| Grouping::by(by, study, notes)).transpose()?;
        let everyone = Group::everyone(study);
        let scale = match presentation.scale {
            Some(scale) if baseline.is_none() && scale != Scale::Baseline => scale,
            _ => study.usual_scale(),
        };
        if let Some(baseline) = baseline {
            check_baselines(study, baseline, &everyone, notes)?;
            if presentation.scale.is_some_and(|chosen| chosen != scale) {
                notes.say("Power is given as a percentage of baseline, whatever scale was chosen");
            }
        }
        let by_subject = grouping.as_ref().is_some_and(Grouping::has_repeats);
        let scored = summaries.iter().flat_map(|summary| &summary.bouts).map(|bout| bout.stage);
        let stages: BTreeSet<Stage> =
            scored.filter(|stage| stage.is_state()).chain(species.stages().iter().copied()).collect();
        let stages = Vec::from_iter(stages);
        let mut timeline =
            Timeline::of(summaries.iter().map(|summary| &summary.timing), presentation.bin_s()?);
        timeline.is_folded = timeline.is_zeitgeber() && summaries.len() > 1 && !presentation.days_apart;
        let kinds = StudiedKind::all(study, notes);
        let measure = |summary: &Summary| {
            let mut measures = Measures::of(summary, species, &stages);
            measures.add_bins(summary, &stages, timeline);
            measures.add_events(summary, &kinds, timeline);
            let own = summaries.iter().filter(|other| other.subject == summary.subject);
            let references: Vec<&Summary> = match baseline {
                Some(_) => own.filter(|other| other.is_baseline).collect(),
                None if by_subject => own.collect(),
                None => vec![summary],
            };
            measures.add_delta(summary, &references, baseline.map(|baseline| baseline.hours), timeline);
            if baseline.is_some() && !summary.is_baseline {
                measures.add_gained(summary, &references, &stages, timeline);
            }
            measures
        };
        Ok(Self {
            study,
            presentation,
            everyone,
            grouping,
            scale,
            channels: Channel::all(study, scale, by_subject, presentation.keep_dead_channels, notes),
            bands: study.protocol.bands(species),
            measures: summaries.iter().map(measure).collect(),
            stages,
            timeline,
            kinds,
            tests: RefCell::default(),
        })
    }

    /// Corrects a family of comparisons for their number. Every test of a report passes through here.
    pub(super) fn correct(&self, question: Question, family: &mut [Option<Comparison>]) {
        stats::correct(family);
        let names = family.iter().flatten().map(Comparison::name);
        self.tests.borrow_mut().entry(question).or_default().extend(names);
    }

    /// The tests that have been made of `question`, in words.
    pub(super) fn tests_of(&self, question: Question) -> Option<String> {
        let names: Vec<String> = self.tests.borrow().get(&question)?.iter().cloned().collect();
        (!names.is_empty()).then(|| names.join(", or "))
    }

    /// Whose power is 100%, where there is no baseline: "each recording's" or "each animal's".
    pub(super) fn whose_reference(&self) -> String {
        match self.grouping.as_ref().is_some_and(Grouping::has_repeats) {
            true => format!("each {}'s", self.noun()),
            false => "each recording's".to_owned(),
        }
    }

    /// With one subject, spread and tests can only be among epochs, and describe that subject alone.
    pub(super) fn is_single(&self) -> bool {
        self.everyone.samples.len() == 1
    }

    /// What tables call the hour at which a bin begins.
    pub(super) fn hour_column(&self) -> &'static str {
        if self.timeline.is_zeitgeber() { "zeitgeber_hour" } else { "hour" }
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

    /// Empty when there are no groups to tell apart.
    pub(super) fn legend(&self, group: &Group) -> String {
        self.legend_of(group, [group.samples.len()])
    }

    /// For values that not all of a group's subjects may have: `counts` says how many have each.
    pub(super) fn legend_of(&self, group: &Group, counts: impl IntoIterator<Item = usize>) -> String {
        let counts: std::collections::BTreeSet<usize> =
            counts.into_iter().filter(|&count| count > 0).collect();
        match (counts.first().unwrap_or(&0), counts.last().unwrap_or(&0)) {
            _ if self.grouping.is_none() => String::new(),
            (fewest, most) if fewest == most => format!("{} (n = {most})", group.name),
            (fewest, most) => format!("{} (n = {fewest}–{most})", group.name),
        }
    }

    /// How a figure of means over subjects begins its caption.
    pub(super) fn caption(&self, dotted: bool) -> String {
        let noun = self.noun();
        if self.is_single() {
            return format!("One {noun} (n = 1).");
        }
        let dots = match dotted {
            true if self.grouping.as_ref().is_some_and(Grouping::has_repeats) => {
                format!("; each dot is one {noun}, and lines join its values")
            }
            true => format!("; each dot is one {noun}"),
            false => String::new(),
        };
        match &self.grouping {
            Some(grouping) => format!("Mean ± SEM over {noun}s, by {}{dots}.", grouping.column),
            None => format!("Mean ± SEM, {}{dots}.", self.n(self.everyone.samples.len())),
        }
    }

    /// A figure whose caption ends by saying whose data it shows.
    pub(super) fn figure(&self, name: &str, title: &str, caption: &str, panels: Vec<Panel>) -> Figure {
        let simulated = self.study.summaries.iter().any(|summary| summary.simulated);
        let title = format!("{title}{}", if simulated { " (simulated data)" } else { "" });
        let caption = format!("{caption} {}", self.presentation.credit.trim());
        Figure::new(name, title, caption.trim().to_owned(), panels)
    }
}

fn check_baselines(
    study: &Study,
    baseline: &Baseline,
    others: &Group,
    notes: &mut Notes,
) -> Result<(), Error> {
    let has_baseline =
        |subject: &str| study.summaries.iter().any(|own| own.is_baseline && own.subject == subject);
    if !others.samples.iter().any(|sample| has_baseline(&sample.subject)) {
        return Err(Error::Setting(format!(
            "nobody has both a row with {} \"{}\" and another; a column \"subject\" says which rows are of the same one",
            baseline.column, baseline.value
        )));
    }
    let needs_clock = !matches!(baseline.hours, ReferenceHours::All | ReferenceHours::Same);
    if needs_clock && study.summaries.iter().all(|own| own.timing.phase_at(0.0).is_none()) {
        return Err(Error::Setting(format!(
            "to find {}, the recordings need a start time (a column \"start\", or --start)",
            baseline.hours
        )));
    }
    for sample in others.samples.iter().filter(|sample| !has_baseline(&sample.subject)) {
        notes.about(&sample.subject, "Left out of all that is set against baseline, for having none");
    }
    Ok(())
}
