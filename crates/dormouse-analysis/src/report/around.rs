//! The stages, the spectrogram and the other channels before and after events, over subjects.

use std::collections::BTreeSet;

use dormouse_core::Stage;
use dormouse_signal::quantiles;
use rayon::prelude::*;

use super::basis::Basis;
use super::hypnograms::shaded_blocks;
use crate::Table;
use crate::design::Group;
use crate::events;
use crate::figure::{Axis, Colour, Figure, Layer, Panel, Point, Series};
use crate::measure::around::{COLUMN_BINS, ChannelCourse, MAX_TRIALS, TOP_HZ};
use crate::measure::{Lags, Surroundings};
use crate::notes::Notes;
use crate::stats::{Bootstrapped, Moments, RESAMPLES, Trials, bootstrap};
use crate::table::row;
use crate::wording::{counted, significant};

const ESTIMATE: [&str; 5] = ["unit", "mean", "ci_low", "ci_high", "n"];

/// A group's subjects that have events, each with its recordings.
struct Subjects<'a> {
    group: &'a Group,
    recordings: Vec<Vec<&'a Surroundings>>,
}

struct Artist<'a> {
    basis: &'a Basis<'a>,
    groups: Vec<Subjects<'a>>,
    lags: Lags,
    median_duration_s: f64,
}

pub(super) fn all(basis: &Basis, notes: &mut Notes) -> (Vec<Figure>, Vec<Table>) {
    let (study, noun) = (basis.study, basis.noun());
    let Some(around) = &study.protocol.around else { return Default::default() };
    let of =
        |&index: &usize| study.summaries[index].events.surroundings.as_ref().filter(|own| own.events > 0);
    let mut groups = Vec::new();
    for group in basis.groups() {
        let recordings =
            group.samples.iter().map(|sample| Vec::from_iter(sample.recordings.iter().filter_map(of)));
        groups.push(Subjects { group, recordings: recordings.filter(|own| !own.is_empty()).collect() });
    }
    groups.retain(|own| !own.recordings.is_empty());
    if groups.is_empty() {
        notes.alert(format!("No recording has any {}, so there is nothing to show around them", around.kind));
        return Default::default();
    }
    for index in (0..study.summaries.len()).filter(|index| of(index).is_none()) {
        notes.about(
            &study.summaries[index].name,
            format!("There is no event of the kind \"{}\" to look around in", around.kind),
        );
    }
    let all = || groups.iter().flat_map(|own| own.recordings.iter().flatten());
    let [median_s] = quantiles(all().map(|own| own.median_duration_s as f32), [0.5]).unwrap_or([0.0]);
    let count: usize = all().map(|own| own.events).sum();
    let mut caption = if basis.is_single() {
        format!(
            "Mean of {} in one {noun}, with 95% intervals from {RESAMPLES} resamples of the events.",
            counted(count, "event")
        )
    } else {
        format!(
            "Mean over {noun}s ({}), with 95% intervals from {RESAMPLES} resamples of the {noun}s and then of each one's events.",
            counted(count, "event")
        )
    };
    caption += &format!(" The upright band is the median event, of {} s.", significant(median_s.into(), 3));
    if all().any(|own| own.events > MAX_TRIALS) {
        caption +=
            &format!(" Signals are averaged around {MAX_TRIALS} events of each recording, spread evenly.");
    }
    let artist = Artist { basis, groups, lags: Lags::of(around), median_duration_s: median_s.into() };
    let title = format!("around {}", events::title(&around.kind).to_lowercase());
    let (stages, stage_table) = artist.stages();
    let (channels, channel_table) = artist.channels();
    let (spectrograms, limit_db, spectrogram_table) = artist.spectrograms();
    let colours = format!(
        "The mean change in log power from the time before the onset: from −{limit_db} dB in blue to +{limit_db} dB in red. \
         Every {noun} weighs the same."
    );
    let mut figures = vec![
        basis.figure("around_stages", &format!("Stages {title}"), &caption, stages),
        basis.figure("around_spectrogram", &format!("The EEG {title}"), &colours, spectrograms),
        basis.figure(
            "around_channels",
            &format!("Other channels {title}"),
            &(caption + " Each event's mean before its onset is taken off."),
            channels,
        ),
    ];
    figures.iter_mut().filter(|figure| figure.panels.len() == 1).for_each(|figure| figure.columns = 1);
    (figures, vec![stage_table, spectrogram_table, channel_table])
}

impl Subjects<'_> {
    /// For each bin, from what `trials` makes of a subject's recordings there.
    fn course(
        &self,
        lags: Lags,
        trials: impl Fn(&[&Surroundings], usize) -> Trials + Sync,
    ) -> Vec<Bootstrapped> {
        (0..lags.count)
            .into_par_iter()
            .map(|bin| bootstrap(self.recordings.iter().map(|own| trials(own, bin))))
            .collect()
    }

    fn legend(&self, basis: &Basis) -> String {
        if basis.grouping.is_some() {
            format!("{} (n = {})", self.group.name, self.recordings.len())
        } else {
            String::new()
        }
    }
}

impl Artist<'_> {
    fn stages(&self) -> (Vec<Panel>, Table) {
        let mut table = table("around_stages", "Stages around events", &["stage", "time_s"]);
        let mut lines: Vec<(Stage, Vec<Layer>)> = Vec::new();
        for &stage in &self.basis.stages {
            let line = |subjects: &Subjects| {
                let course = subjects.course(self.lags, |recordings, bin| {
                    let counts = || recordings.iter().map(|own| &own.stages[bin]);
                    Trials::Share(
                        counts().filter_map(|own| own.get(&stage)).sum(),
                        counts().flat_map(|own| own.values()).sum(),
                    )
                });
                let keys = row![subjects.group.name.as_str(), stage];
                let points = self.tabulate(&mut table, &keys, "%", 100.0, &course);
                match self.basis.grouping {
                    Some(_) => Series::new(subjects.legend(self.basis), subjects.group.colour, points),
                    None => Series::new(stage.name(), self.basis.presentation.colour(stage), points),
                }
            };
            lines.push((stage, self.groups.iter().map(line).map(Layer::Line).collect()));
        }
        let y = || Axis::numbers("Probability (%)").including(0.0, 100.0).within(0.0, 100.0);
        let panels = match self.basis.grouping {
            Some(_) => {
                lines.into_iter().map(|(stage, layers)| self.panel(stage.name(), y(), layers)).collect()
            }
            None => vec![self.panel("", y(), lines.into_iter().flat_map(|(_, layers)| layers).collect())],
        };
        (panels, table)
    }

    fn channels(&self) -> (Vec<Panel>, Table) {
        let mut table =
            table("around_channels", "Other channels around events", &["channel", "measure", "time_s"]);
        let key = |own: &ChannelCourse| (own.name.to_lowercase(), own.unit.clone());
        let (mut seen, mut panels) = (BTreeSet::new(), Vec::new());
        let all =
            self.groups.iter().flat_map(|own| own.recordings.iter().flatten()).flat_map(|own| &own.channels);
        for channel in all.filter(|own| seen.insert(key(own))) {
            let (wanted, mut layers) = (key(channel), Vec::new());
            for subjects in &self.groups {
                for (measure, is_change) in [("Mean", false), ("Change", true)] {
                    let course = subjects.course(self.lags, |recordings, bin| {
                        let alike =
                            recordings.iter().flat_map(|own| &own.channels).filter(|own| key(own) == wanted);
                        Trials::Values(
                            alike
                                .map(|own| if is_change { own.change[bin] } else { own.level[bin] })
                                .fold(Moments::default(), Moments::merged),
                        )
                    });
                    let keys = row![subjects.group.name.as_str(), channel.name.as_str(), measure];
                    let points = self.tabulate(&mut table, &keys, &channel.unit, 1.0, &course);
                    let n = course.iter().map(|own| own.n).max().unwrap_or(0);
                    if is_change && n > 0 {
                        let name = if self.basis.is_single() {
                            String::new()
                        } else {
                            format!("{} (n = {n})", subjects.group.name)
                        };
                        layers.push(Layer::Line(Series::new(name, subjects.group.colour, points)));
                    }
                }
            }
            panels.push(self.panel(
                &channel.name,
                Axis::numbers(format!("Change ({})", channel.unit)),
                layers,
            ));
        }
        (panels, table)
    }

    /// A panel for each group, the decibels at which the colours are full, and the table.
    fn spectrograms(&self) -> (Vec<Panel>, f64, Table) {
        let mut table = table("around_spectrogram", "The EEG's power around events", &["time_s", "freq_hz"]);
        let columns = self.lags.count / COLUMN_BINS;
        let edge_s = |column: f64| self.lags.time_s(column * COLUMN_BINS as f64);
        let mut groups = Vec::new();
        for subjects in &self.groups {
            let mut cells = vec![Moments::default(); columns * TOP_HZ];
            for recordings in &subjects.recordings {
                let changes: Vec<Vec<f64>> =
                    recordings.iter().map(|own| self.change_db(&own.spectrogram_db)).collect();
                for (place, cell) in cells.iter_mut().enumerate() {
                    cell.add(
                        changes.iter().filter_map(|own| own.get(place).copied()).collect::<Moments>().mean(),
                    );
                }
            }
            let mut blocks = Vec::new();
            for (place, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.count() > 0) {
                let (column, hz, mean, margin) =
                    ((place / TOP_HZ) as f64, (place % TOP_HZ + 1) as f64, cell.mean(), cell.margin());
                table.push(row![
                    subjects.group.name.as_str(),
                    edge_s(column + 0.5),
                    hz,
                    "dB",
                    mean,
                    mean - margin,
                    mean + margin,
                    cell.count()
                ]);
                blocks.push((
                    [[edge_s(column), edge_s(column + 1.0)], [hz - 0.5, (hz + 0.5).min(TOP_HZ as f64)]],
                    mean,
                ));
            }
            groups.push((subjects.legend(self.basis), blocks));
        }
        groups.retain(|(_, blocks)| !blocks.is_empty());
        let sizes = groups.iter().flat_map(|(_, blocks)| blocks).map(|(_, change)| change.abs() as f32);
        let limit_db = quantiles(sizes, [0.995]).map_or(1.0, |[size]| f64::from(size).ceil().max(1.0));
        let panel = |(title, blocks): (String, Vec<_>)| {
            let mut layers = shaded_blocks(blocks, [limit_db, -limit_db], colorous::RED_BLUE);
            // The legend is the key to the colours.
            for (layer, name) in
                [(layers.len() - 1, format!("−{limit_db} dB")), (0, format!("+{limit_db} dB"))]
            {
                if let Layer::Blocks { series, .. } = &mut layers[layer] {
                    series.name = name;
                }
            }
            layers.push(Layer::Guide(Series::new(
                "",
                GREY,
                vec![Point::new(0.0, 0.5), Point::new(0.0, TOP_HZ as f64)],
            )));
            Panel::new(
                title,
                self.time_axis(),
                Axis::numbers("Frequency (Hz)").within(0.0, TOP_HZ as f64),
                layers,
            )
        };
        (groups.into_iter().map(panel).collect(), limit_db, table)
    }

    /// One recording's spectrogram less its mean before the onset, which cancels its gain.
    fn change_db(&self, cells: &[Moments]) -> Vec<f64> {
        let before = &cells[..cells.len().min(self.lags.before / COLUMN_BINS * TOP_HZ)];
        let usual = |row: usize| {
            before.iter().skip(row).step_by(TOP_HZ).map(|own| own.mean()).collect::<Moments>().mean()
        };
        let usual: Vec<f64> = (0..TOP_HZ).map(usual).collect();
        cells.iter().zip(usual.iter().cycle()).map(|(cell, usual)| cell.mean() - usual).collect()
    }

    /// Adds a row for each bin that has a value, and returns the points.
    fn tabulate(
        &self,
        table: &mut Table,
        keys: &[crate::Cell],
        unit: &str,
        factor: f64,
        course: &[Bootstrapped],
    ) -> Vec<Point> {
        let point = |(bin, own): (usize, &Bootstrapped)| {
            let (time_s, mean) = (self.lags.time_s(bin as f64 + 0.5), factor * own.mean);
            let [low, high] = own.interval.map(|end| factor * end);
            if own.n > 0 {
                table.push([keys.to_vec(), row![time_s, unit, mean, low, high, own.n]].concat());
            }
            Point::between(time_s, mean, [low, high])
        };
        course.iter().enumerate().map(point).collect()
    }

    fn time_axis(&self) -> Axis {
        let [from_s, to_s] = [0, self.lags.count].map(|bins| self.lags.time_s(bins as f64));
        Axis::numbers("Time from the onset (s)").including(from_s, to_s).within(from_s, to_s)
    }

    fn panel(&self, title: &str, y: Axis, layers: Vec<Layer>) -> Panel {
        let mut panel = Panel::new(title, self.time_axis(), y, layers);
        let end_s =
            self.median_duration_s.clamp(self.lags.bin_s / 2.0, self.lags.time_s(self.lags.count as f64));
        panel.shaded = vec![[0.0, end_s]];
        panel
    }
}

const GREY: Colour = [0x40; 3];

fn table(name: &str, title: &str, keys: &[&str]) -> Table {
    Table::new(name, title, &[&["group"], keys, &ESTIMATE].concat())
}
