//! The first lines of a table of samples, which tell what each column holds.

use chrono::{NaiveDateTime, NaiveTime};

use crate::text::{
    Dialect, SEPARATORS, SPACES, Stamp, column_key, is_date, is_missing, is_unit, parse_elapsed, parse_number,
};

const COUNTERS: &[&str] =
    &["sample", "samples", "sampleindex", "samplenumber", "index", "idx", "n", "row", "#", "unnamed0"];
const MARKERS: &[&str] = &["mark", "comment", "event", "annotation", "note"];
/// How the names of columns of times start, and the units in which they may end.
const TIMES: &[&str] =
    &["time", "elapsed", "reltime", "zeit", "temps", "tiempo", "tempo", "时间", "時間", "clock", "datetime"];
const TIME_UNITS: [(&[&str], f64); 5] = [
    (&["ms", "msec", "millis", "milliseconds"], 1e-3),
    (&["us", "µs", "μs", "usec", "microseconds"], 1e-6),
    (&["s", "sec", "secs", "second", "seconds"], 1.0),
    (&["min", "minutes"], 60.0),
    (&["h", "hours"], 3600.0),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Signal,
    /// In units of this many seconds, if the file says.
    Time(Option<f64>),
    Clock,
    Date,
    Counter,
    /// Text, or a column of markers that is mostly empty.
    Notes,
}

/// The top of a table of samples.
pub(super) struct Head {
    pub(super) separator: u8,
    /// The line of the first sample.
    pub(super) first_line: usize,
    /// Empty where there is no header.
    pub(super) names: Vec<String>,
    pub(super) units: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// From a line such as `Sampling rate: 256` above the table.
    pub(super) stated_hz: Option<f64>,
    pub(super) dialect: Dialect,
}

pub(super) fn is_value(cell: &str) -> bool {
    parse_number(cell).is_some()
        || cell.starts_with(|c: char| c.is_ascii_digit())
            && (Stamp::parse(cell).is_some() || is_date(cell) || parse_elapsed(cell).is_some())
}

/// A row of samples has a number, starts with a value, and has no more words than values.
fn is_sample_row(cells: &[String]) -> bool {
    let values = cells.iter().filter(|cell| is_value(cell)).count();
    let words = cells.iter().filter(|cell| !is_value(cell) && !is_missing(cell)).count();
    let is_property =
        cells.first().is_some_and(|first| first.ends_with(['=', ':']) || first.starts_with('#'));
    !is_property
        && values >= words
        && cells.iter().any(|cell| parse_number(cell).is_some() || cell.eq_ignore_ascii_case("nan"))
}

/// How many of the last lines at hand show what a row looks like.
const TYPICAL_LINES: usize = 20;

fn separator_of(lines: &[(usize, &str)]) -> u8 {
    let typical = &lines[lines.len().saturating_sub(TYPICAL_LINES)..];
    // Clean rows count twice, and of equals the separator that finds more values wins.
    let sense = |&separator: &u8| {
        let rows = typical
            .iter()
            .map(|(_, line)| Dialect::split(line, separator))
            .filter(|cells| is_sample_row(cells));
        rows.fold((0, 0), |(rows, values), cells| {
            let is_clean = cells.iter().all(|cell| is_value(cell) || is_missing(cell));
            (rows + 1 + usize::from(is_clean), values + cells.iter().filter(|cell| is_value(cell)).count())
        })
    };
    let last_row = typical.iter().map(|(_, line)| line.trim()).rfind(|line| line.contains(char::is_numeric));
    let is_used = |&separator: &u8| last_row.is_some_and(|line| line.contains(char::from(separator)));
    // A comma may be a decimal mark and a space may stand within a date, so both yield to any other separator.
    let firm = SEPARATORS.into_iter().filter(|&separator| separator != b',').find(is_used);
    firm.or_else(|| [SPACES, b','].into_iter().filter(is_used).max_by_key(sense)).unwrap_or(b'\t')
}

/// The first row that is shaped like the last ones, and how many cells they all have.
fn first_row(rows: &[Vec<String>]) -> Option<(usize, usize)> {
    const MAX_TITLE_LINES: usize = 100;
    let typical = || rows.iter().rev().take(TYPICAL_LINES).filter(|cells| is_sample_row(cells));
    let width =
        typical().filter_map(|cells| Some(cells.iter().rposition(|cell| is_value(cell))? + 1)).min()?;
    let starts_with_value = is_value(&typical().next()?[0]);
    let is_row = |index: usize, cells: &[String]| match cells[0].as_str() {
        // The header that pandas writes above an index starts with an empty cell.
        "" => index > 0,
        first => is_missing(first) || is_value(first) || !starts_with_value,
    };
    let mut candidates = rows.iter().take(MAX_TITLE_LINES).enumerate();
    let first = candidates
        .position(|(index, cells)| is_sample_row(cells) && cells.len() >= width && is_row(index, cells))?;
    Some((first, width))
}

/// The names and the units among the lines above the samples, nearest first. LabChart puts a key before each.
fn names_and_units(above: &[&Vec<String>]) -> (Vec<String>, Vec<String>) {
    let keyed =
        |key: &str| above.iter().find(|cells| column_key(&cells[0]) == key).map(|cells| cells.to_vec());
    if let Some(mut names) = keyed("channeltitle") {
        names[0] = "Time (s)".to_owned();
        return (names, keyed("unitname").unwrap_or_default());
    }
    // Under names, anything in brackets is a unit. Without them, `[C3-A1]` is a name.
    let is_unit =
        |cell: &str| is_unit(if above.len() > 1 { cell } else { cell.trim_matches(['(', ')', '[', ']']) });
    let is_units = |cells: &[String]| cells.iter().all(|cell| is_unit(cell));
    let is_property =
        |cells: &[String]| cells[0].ends_with([':', '=']) || stated_rate(&cells.join("\t")).is_some();
    let units = above.first().filter(|cells| is_units(cells)).map(|cells| cells.to_vec()).unwrap_or_default();
    let header = above.iter().take(2).find(|cells| !is_units(cells) && !is_property(cells));
    (header.map(|cells| cells.to_vec()).unwrap_or_default(), units)
}

impl Head {
    pub(super) fn find(text: &str) -> Option<Self> {
        const MAX_LINES: usize = 400;
        let filled = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
        let mut lines: Vec<(usize, &str)> = filled.take(MAX_LINES).collect();
        if lines.len() > 2 && !text.ends_with('\n') && text.len() > 1 << 14 {
            lines.pop(); // The start of a file may end within a line.
        }
        let separator = separator_of(&lines);
        // NumPy puts the header in a comment.
        let split = |line: &str| {
            Dialect::split(
                line.strip_prefix("# ").filter(|rest| rest.starts_with(char::is_alphabetic)).unwrap_or(line),
                separator,
            )
        };
        let mut rows: Vec<Vec<String>> = lines.iter().map(|(_, line)| split(line)).collect();
        let (first, width) = first_row(&rows)?;
        let above = rows[..first]
            .iter()
            .rev()
            .filter(|cells| cells.len() >= width && cells.iter().any(|cell| !cell.is_empty()));
        let (names, units) = names_and_units(&above.collect::<Vec<_>>());
        let body: Vec<&str> = lines[first..].iter().map(|&(_, line)| line).collect();
        Some(Self {
            separator,
            first_line: lines[first].0,
            names,
            units,
            rows: rows.split_off(first),
            stated_hz: lines[..first].iter().find_map(|(_, line)| stated_rate(line)),
            dialect: Dialect::of(&body.join("\n"), separator),
        })
    }

    pub(super) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows
            .iter()
            .filter(|cells| is_sample_row(cells))
            .map(move |cells| cells.get(column).map_or("", String::as_str))
    }

    pub(super) fn kinds(&self) -> Vec<Kind> {
        let width = self.rows.iter().filter(|cells| is_sample_row(cells)).map(Vec::len).min().unwrap_or(0);
        (0..width.max(self.names.len())).map(|column| self.kind(column)).collect()
    }

    fn kind(&self, column: usize) -> Kind {
        let key = column_key(self.name(column));
        let count = |holds: &dyn Fn(&str) -> bool| self.cells(column).filter(|cell| holds(cell)).count();
        let (rows, filled) = (count(&|_| true), count(&|cell| !is_missing(cell)));
        let numbers: Vec<f64> = self.cells(column).filter_map(|cell| self.dialect.number(cell)).collect();
        let is_time = key == "t"
            || TIMES.iter().any(|word| key.starts_with(word))
            || ["s", "ms", "sec", "seconds", "ts", "tms", "tsec"].contains(&&*key);
        let unit_s = time_unit(self.name(column)).or_else(|| time_unit(self.units.get(column)?));
        let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
        let is_ramp = column == 0 && key.is_empty() && numbers.len() >= 20 && steps().all(|step| step > 0.0);
        match numbers.len() * 2 > filled {
            false if count(&|cell| cell.contains(':') && is_value(cell)) * 2 > rows => Kind::Clock,
            false if count(&is_date) * 2 > rows => Kind::Date,
            false if filled > 0 || key.is_empty() => Kind::Notes,
            _ if MARKERS.iter().any(|word| key.contains(word)) && filled * 2 <= rows => Kind::Notes,
            true if is_time => Kind::Time(unit_s),
            true if COUNTERS.contains(&&*key) || key.is_empty() && !self.names.is_empty() && column == 0 => {
                Kind::Counter
            }
            true if is_ramp && steps().all(|step| step == 1.0) => Kind::Counter,
            true if is_ramp => Kind::Time(None),
            _ => Kind::Signal,
        }
    }

    /// Many files are columns of numbers. Only those that name a signal are taken for recordings when a folder is listed.
    pub(super) fn names_a_signal(&self) -> bool {
        // A table of results starts each row with a name.
        self.cells(0).any(is_value)
            && self.names.iter().any(|name| {
                ["eeg", "emg", "eog", "ecog", "lfp"].iter().any(|kind| column_key(name).starts_with(kind))
            })
    }

    /// Whether its times say that it has several rows a second, which no table of epochs has.
    pub(super) fn is_fast(&self) -> bool {
        let is_fast = |(column, kind): (usize, Kind)| {
            let times: Vec<f64> = self
                .cells(column)
                .filter_map(|cell| self.dialect.number(cell).or_else(|| seconds_of_day(cell)))
                .collect();
            let unit_s = if let Kind::Time(Some(unit_s)) = kind { unit_s } else { 1.0 };
            matches!(kind, Kind::Time(_) | Kind::Clock)
                && times.len() > 20
                && (times[0] < 2e4 || kind == Kind::Clock)
                && (times[20] - times[0]).abs() * unit_s < 2.1
        };
        self.kinds().into_iter().enumerate().any(is_fast)
    }

    /// The column that tells the samples' times most finely.
    pub(super) fn time_column(&self, kinds: &[Kind]) -> Option<usize> {
        let changes = |column: usize| {
            self.cells(column).zip(self.cells(column).skip(1)).filter(|(a, b)| a != b).count()
        };
        let times = (0..kinds.len()).filter(|&column| matches!(kinds[column], Kind::Time(_) | Kind::Clock));
        times.rev().max_by_key(|&column| (changes(column), kinds[column] != Kind::Time(None)))
    }

    pub(super) fn start(&self, kinds: &[Kind], repairs: &mut Vec<String>) -> Option<NaiveDateTime> {
        let first = |kind| self.cells(kinds.iter().position(|&own| own == kind)?).next();
        let time = first(Kind::Clock)?;
        let stamp = Stamp::parse(time)
            .filter(|own| own.has_date())
            .or_else(|| Stamp::parse(&format!("{} {time}", first(Kind::Date)?)));
        let Some(stamp) = stamp else {
            // A time of day without a date is kept as an anonymised recording has it.
            return Stamp::parse(time)
                .filter(|stamp| stamp.time != NaiveTime::MIN && time.matches(':').count() > 1)
                .map(|stamp| crate::edf::UNKNOWN_START.date().and_time(stamp.time));
        };
        let readings = stamp.readings(None);
        if let [month_first, day_first] = readings[..] {
            let [taken, other] = [month_first, day_first].map(|start| start.format("%-d %B %Y"));
            repairs.push(format!("The first date is read as {taken}, though it could be {other}."));
        }
        readings.first().copied()
    }
}

/// The seconds in the unit with which a name ends.
fn time_unit(name: &str) -> Option<f64> {
    let last = name.split(|c: char| !c.is_alphabetic()).rfind(|word| !word.is_empty())?.to_lowercase();
    let unit = last.strip_prefix("time").filter(|unit| unit.len() > 1).unwrap_or(&last);
    TIME_UNITS.iter().find(|(names, _)| names.contains(&unit)).map(|&(_, unit_s)| unit_s)
}

fn stated_rate(line: &str) -> Option<f64> {
    let (key, value) = line.split_once([':', '=', '\t', ',', ';'])?;
    let key = column_key(key);
    let names = ["samplingrate", "samplerate", "samplingfrequency", "fs", "sfreq"];
    let value = value.to_lowercase().replace("hz", "");
    let rate_hz = parse_number(value.trim_matches([' ', '\t', ',', ';', '"']))?;
    names.contains(&key.trim_start_matches('#').trim_end_matches("hz")).then_some(rate_hz)
}

pub(super) fn seconds_of_day(cell: &str) -> Option<f64> {
    parse_elapsed(cell).or_else(|| Some((Stamp::parse(cell)?.time - NaiveTime::MIN).as_seconds_f64()))
}
