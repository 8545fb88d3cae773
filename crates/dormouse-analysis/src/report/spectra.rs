//! Spectra by stage, the differences between stages, and power in bands.

use dormouse_core::Stage;

use super::basis::{Basis, Question};
use super::tested::{self, TestTables};
use super::view::{Estimate, Feature, View, count};
use super::{Section, Topic, methods};
use crate::channel::Channel;
use crate::figure::{Axis, Colour, Layer, Panel, Point, Series};
use crate::measure::columns::extents;
use crate::notes::Notes;
use crate::stats::Comparison;
use crate::table::row;
use crate::wording::counted;
use crate::{Cell, Scale, Table};

pub(super) fn section(basis: &Basis, notes: &mut Notes) -> Section {
    let mut tests = TestTables::new("stage", "Differences between stages", &["channel", "freq_hz"]);
    let (mut panels, mut all_comparisons) = (Vec::new(), Vec::new());
    for channel in &basis.channels {
        let views: Vec<View> = View::of(basis, channel).collect();
        let conditions: Vec<_> = views
            .iter()
            .map(|view| (view.stage.to_string(), basis.presentation.colour(view.stage)))
            .collect();
        let comparisons = compare_stages(basis, &views, notes);
        for (column, comparison) in channel.columns.iter().zip(&comparisons) {
            if let Some(comparison) = comparison {
                tests.push(
                    &[channel.title.as_str().into(), column.centre_hz().into()],
                    comparison,
                    &conditions,
                    "dB",
                );
            }
        }
        let spectra: Vec<_> = views.iter().map(|view| view.spectrum(&basis.everyone)).collect();
        panels.push(panel(basis, channel, None, &conditions, &spectra, &comparisons));
        all_comparisons.extend(comparisons.into_iter().flatten());
    }
    let mut caption = caption(basis, &all_comparisons);
    if basis.study.baseline().is_some() {
        caption += " The baselines themselves are not included.";
    }
    let figures = vec![basis.figure("spectra", "Power spectral density by stage", &caption, panels)];
    let mut tables = vec![band_table(basis, notes), spectra_table(basis)];
    tables.extend(subject_tables(basis));
    tables.extend(tests.finish(false));
    Section { topic: Topic::Spectra, verdict: None, figures, tables }
}

/// A line for each of `conditions`, over the bars that say where they differ. They are the stages, or else
/// the groups `within` one stage.
pub(super) fn panel(
    basis: &Basis,
    channel: &Channel,
    within: Option<Stage>,
    conditions: &[(String, Colour)],
    spectra: &[Vec<Estimate>],
    comparisons: &[Option<Comparison>],
) -> Panel {
    let counts: Vec<usize> = spectra.iter().map(|spectrum| count(spectrum)).collect();
    // Stages are of the same subjects, so one n can stand for all. Groups never are, even when equal in size.
    let same_subjects = !basis.is_single() && within.is_none();
    let shared = counts.first().filter(|&&first| same_subjects && counts.iter().all(|&count| count == first));
    let line = |(((name, colour), spectrum), &count): ((&(String, Colour), &Vec<Estimate>), &usize)| {
        let name = match shared {
            Some(_) => name.clone(),
            None if basis.is_single() => format!("{name} ({})", counted(count, "epoch")),
            None => format!("{name} (n = {count})"),
        };
        let points = channel
            .columns
            .iter()
            .zip(spectrum)
            .map(|(at, own)| Point::with_error(at.centre_hz(), own.mean, own.sem));
        Layer::Line(Series::new(name, *colour, points.collect()))
    };
    let title = within.map_or(channel.title.clone(), |stage| stage.to_string());
    let title = shared.map_or(title.clone(), |&count| format!("{title} ({})", basis.n(count)));
    let extents = extents(&channel.columns);
    let [low, high] = [extents[0][0], extents[extents.len() - 1][1]];
    // Ending at 0 and 30 Hz reads better than ending at the last bin's edge, where that costs little room.
    let x = Axis::numbers("Frequency (Hz)").including(if low < 1.0 { 0.0 } else { low }, high.ceil());
    let y = match channel.scale {
        Scale::Decibels => Axis::numbers(format!("PSD ({})", channel.unit(true))),
        Scale::Absolute => Axis::numbers(format!("PSD ({})", channel.unit(true))).including(0.0, 0.0),
        Scale::Baseline => Axis::numbers("PSD (% of baseline)").including(80.0, 120.0),
        Scale::Relative => {
            Axis::numbers(format!("Relative PSD ({})", channel.unit(true))).including(0.0, 0.0)
        }
    };
    let mut panel = Panel::new(title, x, y, conditions.iter().zip(spectra).zip(&counts).map(line).collect());
    panel.significance =
        tested::bars(extents.into_iter().zip(comparisons.iter().map(Option::as_ref)), conditions);
    panel
}

/// How spectra and the bars under them are to be read.
pub(super) fn caption(basis: &Basis, comparisons: &[Comparison]) -> String {
    let mut text = match basis.is_single() {
        true => format!("Mean ± SEM over the epochs of one {}.", basis.noun()),
        false => format!("Mean ± SEM over {}s.", basis.noun()),
    };
    text += &methods::scale(basis);
    text += &methods::selection(basis);
    if comparisons.is_empty() {
        return text + " There is too little data to test for differences.";
    }
    text += &tested::explanation(comparisons, "frequencies", " on log power");
    if basis.is_single() {
        text += &format!(
            " These statistics are descriptive: epochs are not independent, and say nothing of other {}s.",
            basis.noun()
        );
    }
    text
}

/// At each frequency, corrected across them.
fn compare_stages(basis: &Basis, views: &[View], notes: &mut Notes) -> Vec<Option<Comparison>> {
    let Some(channel) = views.first().map(|view| view.channel) else { return Vec::new() };
    let (indices, samples) = (0..channel.columns.len(), &basis.everyone.samples);
    let mut comparisons: Vec<_> = if let [sample] = samples.as_slice() {
        let epochs = |index| {
            views.iter().map(|view| channel.power(sample, view.stage, index).decibels).collect::<Vec<_>>()
        };
        indices.map(|index| Comparison::one_way(&epochs(index))).collect()
    } else {
        let tested = tested_stages(basis, views, notes);
        let row =
            |sample, index| views.iter().map(|view| view.tested(sample, Feature::Density(index))).collect();
        let subjects = |index| samples.iter().map(|sample| row(sample, index)).collect::<Vec<_>>();
        indices.map(|index| Comparison::repeated(&subjects(index), &tested)).collect()
    };
    basis.correct(Question::Stages, &mut comparisons);
    comparisons
}

/// A repeated-measures test loses every subject that lacks a stage, so stages that most lack stay out of it.
fn tested_stages(basis: &Basis, views: &[View], notes: &mut Notes) -> Vec<usize> {
    let has = |sample, view: &View| view.densities().any(|density| view.value(sample, density).is_finite());
    let samples: Vec<_> =
        basis.everyone.samples.iter().filter(|sample| views.iter().any(|view| has(sample, view))).collect();
    let holders = |index: usize| samples.iter().filter(|sample| has(sample, &views[index])).count();
    let (tested, rare): (Vec<usize>, _) =
        (0..views.len()).partition(|&index| holders(index) > 1 && 2 * holders(index) >= samples.len());
    if samples.len() > 1 {
        for index in rare {
            notes.about(
                views[index].stage.name(),
                format!("Shown but not tested, since too few {}s have it", basis.noun()),
            );
        }
    }
    for sample in samples {
        for stage in
            tested.iter().filter(|&&index| !has(sample, &views[index])).map(|&index| views[index].stage)
        {
            notes
                .about(&sample.subject, format!("Left out of the tests between stages, for want of {stage}"));
        }
    }
    tested
}

fn spectra_table(basis: &Basis) -> Table {
    let mut table =
        Table::of_means("spectra", "Power spectral density by stage", &["channel", "stage", "freq_hz"]);
    for view @ View { channel, stage, .. } in View::all(basis) {
        for (column, own) in channel.columns.iter().zip(view.spectrum(&basis.everyone)) {
            table.push(row![
                channel.title.as_str(),
                stage,
                column.centre_hz(),
                channel.unit(true),
                own.mean,
                own.sem,
                own.n
            ]);
        }
    }
    table
}

fn band_table(basis: &Basis, notes: &mut Notes) -> Table {
    let whole = match basis.scale {
        Scale::Relative => " (100% is the stages' mean total power)",
        Scale::Baseline => " (without the baselines themselves)",
        _ => "",
    };
    let title = format!("Power in bands{whole}, and the theta peak");
    let mut table = Table::of_means("bands", title, &["channel", "stage", "measure"]);
    for view in View::all(basis) {
        let title = view.channel.title.as_str();
        for feature in view.features() {
            let (name, unit) = (view.name(feature), view.unit(feature));
            match view.estimate(&basis.everyone, feature) {
                Estimate { n: 0, .. } => {
                    notes.about(title, format!("{name} cannot be measured at the frequencies of"))
                }
                own => table.push(row![title, view.stage, name, unit, own.mean, own.sem, own.n]),
            }
        }
    }
    table.for_reading()
}

/// Each subject's own values, from which the means and tests can be made again.
fn subject_tables(basis: &Basis) -> [Table; 2] {
    let table = |name, title, key| {
        Table::new(name, title, &["subject", "channel", "stage", key, "unit", "value", "epochs", "group"])
    };
    let mut spectra = table("spectra_by_subject", "Each subject's spectra", "freq_hz");
    let mut bands = table("bands_by_subject", "Each subject's power in bands", "measure");
    if !basis.is_single() {
        for view in View::all(basis) {
            let features = view.features();
            for (group, sample) in
                basis.groups().iter().flat_map(|group| group.samples.iter().map(move |own| (group, own)))
            {
                let push = |table: &mut Table, key: Cell, feature| {
                    let unit = view.unit(feature);
                    let value = view.value(sample, feature);
                    let epochs = view.epochs(sample, feature).count();
                    if value.is_finite() {
                        table.push(row![
                            sample.subject.as_str(),
                            view.channel.title.as_str(),
                            view.stage,
                            key,
                            unit,
                            value,
                            epochs,
                            group.name.as_str()
                        ]);
                    }
                };
                for (column, density) in view.channel.columns.iter().zip(view.densities()) {
                    push(&mut spectra, column.centre_hz().into(), density);
                }
                features.iter().for_each(|&feature| push(&mut bands, view.name(feature).into(), feature));
            }
        }
    }
    [spectra, bands]
}
