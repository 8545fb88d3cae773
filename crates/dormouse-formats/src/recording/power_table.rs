//! Power tables: a row for each epoch, with columns such as `eeg:7` or `emg:20-30`.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use dormouse_core::{
    Band, Body, Channel, EpochLength, Gap, Label, Mark, PowerTable, Recording, Role, Spectra, Stage,
};

use crate::error::{Fault, refuse};
use crate::scores::{Codes, OwnStages, Vocabulary};
use crate::text::{Table, counted, narrow, parse_number, quoted, read_text_with_words};
use crate::{disk, limits};

const ONSET_COLUMNS: &[&str] = &["onsets", "onset", "onsetsec", "onsetseconds"];
/// The most values that rows missing from a table may add to it.
const MAX_FILLED_VALUES: usize = 1 << 26;

pub(super) fn find(text: &str) -> Option<Table<'_>> {
    Table::find(text, |table| {
        table.has(ONSET_COLUMNS) && table.names.iter().any(|name| parse_column(name).is_some())
    })
}

/// The channel and band in a column's name.
fn parse_column(name: &str) -> Option<(String, Band)> {
    let (label, band) = name.rsplit_once(':')?;
    let band = narrow(band).to_lowercase().replace("hz", "");
    let (low, high) =
        band.split_once('-').or_else(|| band.trim().split_once([' ', '_'])).unwrap_or((&band, &band));
    let band = Band { low_hz: parse_number(low)?, high_hz: parse_number(high)? };
    let label = Role::from_key(label).map_or(label.trim(), |role| role.key());
    (!label.is_empty() && band.low_hz <= band.high_hz).then(|| (label.to_owned(), band))
}

/// One channel's columns by rising frequency, and their values row by row.
struct Powers {
    label: String,
    columns: Vec<(usize, Band)>,
    values: Vec<f32>,
}

impl Powers {
    /// Says which rows have a blank or NaN power, if any has.
    fn missing(&self, entries: &[Entry]) -> Option<String> {
        let rows = self.values.chunks_exact(self.columns.len()).zip(entries);
        let mut lines =
            rows.filter(|(row, _)| row.iter().any(|power| power.is_nan())).map(|(_, entry)| entry.line);
        let first = lines.next()?;
        let rows = counted(1 + lines.count(), "row");
        Some(format!(
            "A power of {} is blank or NaN in {rows}, first on line {first}; there the channel counts as missing.",
            self.label
        ))
    }
}

fn channels_of(table: &Table<'_>, repairs: &mut Vec<String>) -> Result<Vec<Powers>, Fault> {
    let mut channels: Vec<Powers> = Vec::new();
    for (column, name) in table.names.iter().enumerate() {
        let Some((label, band)) = parse_column(name) else {
            if name.contains(':') {
                repairs.push(format!("Column {} names no frequency or band, and is left out.", quoted(name)));
            }
            continue;
        };
        match channels.iter_mut().find(|channel| channel.label.eq_ignore_ascii_case(&label)) {
            Some(channel) if channel.columns.iter().any(|&(_, own)| own == band) => {
                return Err(Fault::new(format_args!("column {} is there twice", quoted(name)))
                    .on_line(table.first_line - 1));
            }
            Some(channel) => channel.columns.push((column, band)),
            None => channels.push(Powers { label, columns: vec![(column, band)], values: Vec::new() }),
        }
        limits::check_channels(channels.len())?;
    }
    for channel in &mut channels {
        channel.columns.sort_by(|(_, a), (_, b)| a.centre_hz().total_cmp(&b.centre_hz()));
    }
    Ok(channels)
}

/// What a row says besides its powers.
struct Entry {
    line: usize,
    onset_s: f64,
    mark: Mark,
}

pub(super) fn read(path: &Path) -> Result<Recording, Fault> {
    let (text, code_page) = read_text_with_words(path, |_| false)?;
    let Some(table) = find(&text) else { refuse!("it has no header with onset_s and columns of power") };
    let mut repairs = Vec::from_iter(code_page);
    let mut channels = channels_of(&table, &mut repairs)?;
    let entries = read_rows(&table, &mut channels, &mut repairs)?;
    repairs.extend(channels.iter().filter_map(|powers| powers.missing(&entries)));
    let epoch_length = epoch_length_of(&entries)?;
    let width = channels.iter().map(|channel| channel.columns.len()).sum();
    let epochs = place(&entries, epoch_length, width, &mut repairs)?;
    let count = epochs.last().map_or(0, |last| last + 1);

    let mut marks = vec![Mark::default(); if table.has(&["stage"]) { count } else { 0 }];
    if !marks.is_empty() {
        entries.iter().zip(&epochs).for_each(|(entry, &epoch)| marks[epoch] = entry.mark);
    }
    let described = channels.iter().map(|powers| Channel {
        label: powers.label.clone(),
        unit: String::new(),
        rate_hz: 0.0,
        stored_samples: entries.len() as u64,
        limits: None,
        usable: true,
    });
    let described = described.collect();
    let spectra = channels.into_iter().map(|powers| Arc::new(spread(powers, &epochs, count))).collect();
    let body = Body::Powers(PowerTable { epoch_length, spectra, marks });
    let mut recording =
        Recording::new(disk::file_name(path), count as f64 * epoch_length.seconds(), described, body);
    recording.gaps = gaps(&epochs, epoch_length.seconds());
    recording.repairs = repairs;
    Ok(recording)
}

fn read_rows(
    table: &Table<'_>,
    channels: &mut [Powers],
    repairs: &mut Vec<String>,
) -> Result<Vec<Entry>, Fault> {
    let (onset, stage) = (table.column(ONSET_COLUMNS).unwrap_or(0), table.column(&["stage"]));
    let last_column = channels.iter().flat_map(|channel| &channel.columns).map(|&(column, _)| column).max();
    let last_line = table.last_line();
    let mut vocabulary = Vocabulary::new(Codes::default(), OwnStages::Allow);
    let mut words = BTreeSet::new();
    if stage.is_some() {
        table.for_each_row(|row| {
            if !words.contains(row.optional(stage)) {
                words.insert(row.optional(stage).to_owned());
            }
            Ok(())
        })?;
    }
    vocabulary.consider(words.iter().map(String::as_str));
    let mut entries = Vec::new();
    table.for_each_row(|row| {
        if table.is_heading(row) {
            return Ok(());
        } else if Some(row.len()) <= last_column && row.line == last_line {
            repairs.push(format!("Line {} is cut short, and is left out.", row.line));
            return Ok(());
        } else if (table.names.len()..row.len()).any(|column| !row.cell(column).is_empty()) {
            refuse!("the row has {} cells, but the header has {}", row.len(), table.names.len());
        }
        for channel in channels.iter_mut() {
            for &(column, _) in &channel.columns {
                let power = row.number_or_nan(column, &table.names[column])? as f32;
                if power < 0.0 || power.is_infinite() {
                    refuse!(
                        "{} is {power}, but power must be linear and finite, not in dB or logarithms",
                        table.names[column]
                    );
                }
                channel.values.push(power);
            }
        }
        let (stage, artifact) = vocabulary.meaning(row.optional(stage), row.line)?;
        let mark = Mark { label: (stage != Stage::Unscored).then_some(Label::Imported(stage)), artifact };
        entries.push(Entry { line: row.line, onset_s: row.number(onset, "onset_s")?, mark });
        Ok(())
    })?;
    repairs.extend(vocabulary.remarks());
    if let Some(question) = vocabulary.question() {
        repairs.push(format!(
            "Some epochs are left unscored: {question}. Import the table as scores to say what they mean."
        ));
    }
    Ok(entries)
}

/// The usual step from one onset to the next.
fn epoch_length_of(entries: &[Entry]) -> Result<EpochLength, Fault> {
    if let Some(pair) = entries.windows(2).find(|pair| pair[1].onset_s <= pair[0].onset_s) {
        let cause = format!(
            "onset_s is {}, which is not after {} in the row before",
            pair[1].onset_s, pair[0].onset_s
        );
        return Err(Fault::new(cause).on_line(pair[1].line));
    }
    let mut steps: Vec<f64> = entries.windows(2).map(|pair| pair[1].onset_s - pair[0].onset_s).collect();
    steps.sort_by(f64::total_cmp);
    match steps.get(steps.len() / 4) {
        Some(&step) => EpochLength::from_seconds(step).map_err(Fault::new),
        None => refuse!("a power table needs at least two rows, to show its epoch length"),
    }
}

/// Each row's epoch.
fn place(
    entries: &[Entry],
    length: EpochLength,
    width: usize,
    repairs: &mut Vec<String>,
) -> Result<Vec<usize>, Fault> {
    let is_on_grid =
        |onset_s: f64| (onset_s / length.seconds() - (onset_s / length.seconds()).round()).abs() < 0.02;
    let first_s = entries.first().map_or(0.0, |first| first.onset_s);
    let origin_s =
        if is_on_grid(first_s) && (0.0..limits::DURATION_S).contains(&first_s) { 0.0 } else { first_s };
    if origin_s != 0.0 {
        repairs.push(format!("The first row starts at {first_s} s; times are counted from there."));
    }
    let mut epochs: Vec<usize> = Vec::with_capacity(entries.len());
    for entry in entries {
        let onset_s = entry.onset_s - origin_s;
        let epoch = (onset_s / length.seconds()).round() as usize;
        let checked =
            limits::check_duration(onset_s).and_then(|()| limits::check_epochs(epoch + 1)).and_then(|()| {
                if !is_on_grid(onset_s) || epochs.last() == Some(&epoch) {
                    refuse!(
                        "onset_s is {}, which does not fit the other rows' epochs of {length}",
                        entry.onset_s
                    );
                } else if (epoch - epochs.len()).saturating_mul(width) > MAX_FILLED_VALUES {
                    refuse!("onset_s is {}, which leaves too long a stretch without rows", entry.onset_s);
                }
                Ok(())
            });
        checked.map_err(|fault| fault.on_line(entry.line))?;
        epochs.push(epoch);
    }
    Ok(epochs)
}

/// The rows at their epochs, with NaN where the table has none.
fn spread(powers: Powers, epochs: &[usize], count: usize) -> Spectra {
    let bands: Vec<Band> = powers.columns.iter().map(|&(_, band)| band).collect();
    if epochs.len() == count {
        return Spectra::new(bands, powers.values);
    }
    let mut values = vec![f32::NAN; count * bands.len()];
    for (row, epoch) in powers.values.chunks_exact(bands.len()).zip(epochs) {
        values[epoch * row.len()..][..row.len()].copy_from_slice(row);
    }
    Spectra::new(bands, values)
}

fn gaps(epochs: &[usize], epoch_s: f64) -> Vec<Gap> {
    let expected = std::iter::once(0).chain(epochs.iter().map(|epoch| epoch + 1));
    let missing = expected.zip(epochs).filter(|&(expected, &found)| found > expected);
    missing
        .map(|(from, to)| Gap { onset_s: from as f64 * epoch_s, duration_s: (to - from) as f64 * epoch_s })
        .collect()
}
