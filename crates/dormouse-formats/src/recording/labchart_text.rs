//! LabChart's text export: for each block some lines of `Name=` and values, then rows of samples and comments.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use dormouse_core::{Annotation, Recording};

use super::spool::{Spool, into_recording};
use super::timebase::{Sampling, Stretch, check_given_rate};
use crate::error::{Fault, refuse};
use crate::labels::known_unit;
use crate::limits;
use crate::text::{counted, is_missing, parse_number, quoted, stream_text};

const DAY_S: f64 = 86_400.0;
const MAX_LINE_BYTES: u64 = 1 << 20;

pub(super) fn is_export(text: &str) -> bool {
    text.starts_with("Interval=\t") && text.contains("\nChannelTitle=\t")
}

#[derive(Default)]
struct Header {
    interval_s: Option<f64>,
    /// Since the end of 1899, as Excel counts.
    day: Option<f64>,
    titles: Vec<String>,
    units: Vec<String>,
}

impl Header {
    fn take(&mut self, name: &str, values: &[&str]) {
        let first = values.first().copied().unwrap_or_default();
        match name {
            "Interval" => {
                let (number, unit) = first.split_once(' ').unwrap_or((first, "s"));
                let unit_s = [("s", 1.0), ("ms", 1e-3)].into_iter().find(|(name, _)| *name == unit.trim());
                self.interval_s =
                    parse_number(number).zip(unit_s).map(|(number, (_, unit_s))| number * unit_s);
            }
            "ExcelDateTime" => self.day = parse_number(first).filter(|day| (1.0..1e5).contains(day)),
            "ChannelTitle" => {
                let count = values.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1);
                self.titles = values[..count].iter().map(|&title| title.to_owned()).collect();
            }
            "UnitName" => self.units = values.iter().map(|unit| known_unit(unit.trim_matches('*'))).collect(),
            _ => {}
        }
    }
}

/// The blocks so far, which are all as the `first` is.
struct Blocks {
    first: Header,
    spools: Vec<Spool>,
    sampling: Sampling,
    rows: u64,
    undated: usize,
    comments: Vec<Annotation>,
}

impl Blocks {
    fn new(first: Header) -> Result<Self, Fault> {
        let Some(interval_s) = first.interval_s else { refuse!("its Interval is no number of seconds") };
        let rate_hz = (1e6 / interval_s).round() / 1e6;
        limits::check_rate(rate_hz)?;
        limits::check_channels(first.titles.len())?;
        if first.titles.is_empty() {
            refuse!("it names no channels");
        }
        let spool = |(index, title): (usize, &String)| {
            Spool::new(title, first.units.get(index).map_or("", String::as_str))
        };
        let spools = first.titles.iter().enumerate().map(spool).collect::<Result<_, _>>()?;
        Ok(Self {
            first,
            spools,
            sampling: Sampling::even(rate_hz),
            rows: 0,
            undated: 0,
            comments: Vec::new(),
        })
    }

    fn begin(&mut self, header: &Header) -> Result<(), Fault> {
        let first = &self.first;
        if (header.interval_s, &header.titles, &header.units)
            != (first.interval_s, &first.titles, &first.units)
        {
            refuse!(
                "this block has another rate, other channels or other units than the first; export the blocks apart"
            );
        }
        let reached_s = self.sampling.time_s(self.rows);
        match header.day.zip(first.day).map(|(day, first)| (day - first) * DAY_S) {
            Some(onset_s) if onset_s < reached_s - 1.0 => {
                refuse!("this block begins before the one above it ends; export the blocks apart");
            }
            Some(onset_s) if onset_s > reached_s => {
                limits::check_duration(onset_s)?;
                self.sampling.stretches.push(Stretch { onset_s, first_row: self.rows });
            }
            Some(_) => {}
            None => self.undated += 1,
        }
        Ok(())
    }

    /// The time and the date are optional, so the samples are counted from the row's end.
    fn push(&mut self, line: &str) -> Result<(), Fault> {
        let (values, comment) = line.split_once("\t#").unwrap_or((line, ""));
        let cells: Vec<&str> = values.split('\t').collect();
        let Some(skipped) = cells.len().checked_sub(self.spools.len()) else {
            refuse!("the row has fewer values than there are channels")
        };
        for (spool, cell) in self.spools.iter_mut().zip(&cells[skipped..]) {
            match parse_number(cell.trim()) {
                Some(sample) => spool.push(sample)?,
                None if is_missing(cell.trim()) => spool.push(f64::NAN)?,
                None => refuse!("{} is no number", quoted(cell)),
            }
        }
        // A comment starts with the channel that it is on, or a star for all.
        let texts = comment.split(" #").filter_map(|comment| Some(comment.split_once(' ')?.1.trim()));
        for text in texts.take(limits::ANNOTATIONS - self.comments.len()) {
            let onset_s = self.sampling.time_s(self.rows);
            self.comments.push(Annotation { onset_s, duration_s: 0.0, text: text.replace('\t', " ") });
        }
        self.rows += 1;
        Ok(())
    }
}

pub(super) fn read(path: &Path, rate_hz: Option<f64>) -> Result<Recording, Fault> {
    let mut text = BufReader::new(stream_text(path)?);
    let mut repairs = Vec::new();
    let mut header: Option<Header> = None;
    let mut blocks: Option<Blocks> = None;
    // The number of cells before the comment in the block's first row.
    let mut width = 0;
    let mut whole = String::new();
    for number in 1.. {
        whole.clear();
        if (&mut text).take(MAX_LINE_BYTES).read_line(&mut whole)? == 0 {
            break;
        }
        let line = whole.trim_end_matches(['\r', '\n']);
        if line.trim().is_empty() {
            continue;
        }
        if let Some(name) = line.split('\t').next().and_then(|name| name.strip_suffix('=')) {
            let values: Vec<&str> = line.split('\t').skip(1).map(str::trim).collect();
            header.get_or_insert_default().take(name, &values);
            continue;
        }
        let line = if line.contains("\t#") { line } else { line.trim_end_matches('\t') };
        let cells = line.split('\t').take_while(|cell| !cell.starts_with('#')).count();
        if let Some(header) = header.take() {
            width = cells;
            match &mut blocks {
                Some(blocks) => blocks.begin(&header).map_err(|fault| fault.on_line(number))?,
                None => blocks = Some(Blocks::new(header)?),
            }
        }
        if cells == width
            && let Some(blocks) = &mut blocks
        {
            blocks.push(line).map_err(|fault| fault.on_line(number))?;
        } else if whole.ends_with('\n') {
            return Err(Fault::new(format_args!("the row has {cells} values, and those above have {width}"))
                .on_line(number));
        } else {
            repairs.push("The last row is cut short, and is left out.".to_owned());
        }
    }
    let Some(Blocks { first, spools, sampling, undated, comments, .. }) = blocks else {
        refuse!("it holds no samples")
    };
    repairs.extend(check_given_rate(sampling.rate_hz, rate_hz, "the file")?);
    if undated > 0 {
        repairs.push(format!(
            "Taken to follow the block before, for want of a date: {}.",
            counted(undated, "block")
        ));
    }
    let mut recording =
        into_recording(path, spools.into_iter().map(|spool| (spool, &sampling)).collect(), repairs)?;
    recording.start = first.day.and_then(excel_time);
    recording.annotations = comments;
    Ok(recording)
}

fn excel_time(day: f64) -> Option<NaiveDateTime> {
    let origin = NaiveDate::from_ymd_opt(1899, 12, 30)?.and_hms_opt(0, 0, 0)?;
    origin.checked_add_signed(TimeDelta::microseconds((day * DAY_S * 1e6).round() as i64))
}
