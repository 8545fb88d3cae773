//! Reading scores of every format, recognised by content.
//!
//! A reader (`table`, `edf`, `xml`, `json`, `matlab` or `sirenia`) turns a file into [`Parsed`]: spans on the file's own time
//! axis. All readers share the `vocabulary`, which gives words their stages by `names` and `codes`, and `events`,
//! which tells stages from what stands among them. `align` then gives the spans their `lengths` and `spacing` and
//! puts them on a recording's epochs, and `checks` holds the result against the whole file and the recording.

mod align;
mod beside;
mod checks;
mod codes;
mod compare;
mod edf;
mod events;
mod json;
mod lengths;
mod matlab;
mod names;
mod options;
mod sirenia;
mod spacing;
mod table;
mod vocabulary;
mod xml;

use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use dormouse_core::{Annotation, EpochGrid, EpochLength, Recording, Scoring};

use self::align::Anchor;
pub(crate) use self::beside::{SCORES_ENDING, animal_suffix};
pub use self::beside::{labels_lacking, scores_beside};
pub use self::codes::Codes;
pub use self::compare::{Comparison, compare_scores};
pub(crate) use self::edf::{FLAG_TEXT, STAGE_PREFIX, is_stage_annotation};
use self::events::{Entry, find_stages};
pub(crate) use self::json::is_scoring_hero;
pub(crate) use self::matlab::holds_stages;
pub(crate) use self::names::event_text;
pub use self::options::{Blanks, ImportOptions, Imported};
pub use self::sirenia::holds_sirenia_scores;
pub(crate) use self::sirenia::is_database;
pub(crate) use self::table::has_stage_column;
pub use self::table::{TablePreview, preview_table};
pub use self::vocabulary::UsedCode;
pub(crate) use self::vocabulary::{OwnStages, Vocabulary};
use crate::error::{Fault, InFile, Question, Result, refuse};
use crate::resample::{Probabilities, Span};
use crate::text::decode;
use crate::{disk, mat, store};

/// Reads scores onto the epochs of a recording, aligned by their timestamps where both have them.
pub fn import_scores(
    path: &Path,
    recording: &Recording,
    grid: EpochGrid,
    options: &ImportOptions,
) -> Result<Imported> {
    let anchor = Anchor::of(recording);
    Scores::read(path, Some(&anchor), options)?.onto(Some(&anchor), align::Epochs::Grid(grid))
}

/// Reads scores at `epoch_length`, or else at their own. With a recording they cover all of it.
pub fn read_scores(
    path: &Path,
    recording: Option<&Recording>,
    epoch_length: Option<EpochLength>,
    options: &ImportOptions,
) -> Result<Imported> {
    let epoch_length = epoch_length.or_else(|| Some(recording?.power_table()?.epoch_length));
    let anchor = recording.map(Anchor::of);
    Scores::read(path, anchor.as_ref(), options)?.onto(anchor.as_ref(), align::Epochs::Length(epoch_length))
}

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Edf,
    Mat,
    Sirenia,
    ScoringFile,
    Xml,
    Json,
    Text,
}

impl Container {
    fn of(path: &Path) -> Result<Self, Fault> {
        /// Sirenia's exports can start with a few bytes of anything.
        const STRAY_NULS: usize = 16;
        let head = disk::head(path)?;
        let text = decode(&head);
        let is_archive = head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xD0\xCF\x11\xE0");
        Ok(match text.trim_start().chars().next() {
            _ if crate::edf::is_edf(&head) => Self::Edf,
            _ if mat::is_mat(&head) => Self::Mat,
            _ if is_database(&head) || crate::rigs::pvfs::is_pvfs(&head) => Self::Sirenia,
            _ if store::is_scoring_file(path) => Self::ScoringFile,
            _ if text.matches('\0').count() > STRAY_NULS && !is_archive => {
                refuse!("it is a binary file, and of no score format that Dormouse knows")
            }
            None => refuse!("the file is empty"),
            Some('<') => Self::Xml,
            Some('{') => {
                refuse!(
                    "it is JSON but no scoring file; for BIDS, give the .tsv file and its sidecar is found"
                )
            }
            _ if is_scoring_hero(&text) => Self::Json,
            _ if is_event_table(&text) => refuse!("it lists events, such as spindles, and no scores"),
            _ => Self::Text,
        })
    }
}

pub(crate) const EVENT_COLUMNS: [&str; 5] = ["onset_s", "duration_s", "kind", "channel", "stage"];

/// Whether the text is a table of events. It has a column of stages, but holds no scores.
pub(crate) fn is_event_table(text: &str) -> bool {
    let is_header = |table: &crate::text::Table<'_>| {
        EVENT_COLUMNS.iter().all(|name| table.has(&[&crate::text::column_key(name)]))
    };
    text.lines().take(3).any(|line| line.to_lowercase().contains("kind"))
        && crate::text::Table::find(text, is_header).is_some()
}

/// What a file says, on its own time axis.
#[derive(Debug, Default)]
struct Parsed {
    format: &'static str,
    /// The readings of the wall-clock time at which the axis starts.
    starts: Vec<NaiveDateTime>,
    /// Whether the format's convention settles a date that has two readings, in favour of the first.
    is_conventional: bool,
    /// Whether the format is also used for a few corrections, so that unscored time is no sign of a misreading.
    may_be_sparse: bool,
    /// The length of the recording, where the file is one too.
    recorded_s: Option<f64>,
    body: Body,
    notes: Vec<Annotation>,
    remarks: Vec<String>,
    explanation: Vec<String>,
}

#[derive(Debug)]
enum Body {
    /// Times are in seconds.
    Timed {
        spans: Vec<Span>,
        probabilities: Probabilities,
    },
    /// Times, also those of notes, are in epochs. The user or the file may state their length, or a tool have a usual one.
    Counted {
        spans: Vec<Span>,
        probabilities: Probabilities,
        stated_s: Option<f64>,
        usual_s: Option<f64>,
    },
    Scoring(Scoring),
}

impl Default for Body {
    fn default() -> Self {
        Self::timed(Vec::new())
    }
}

impl Body {
    fn timed(spans: Vec<Span>) -> Self {
        Self::Timed { spans, probabilities: Probabilities::default() }
    }

    fn counted(spans: Vec<Span>, usual_s: Option<f64>) -> Self {
        Self::Counted { spans, probabilities: Probabilities::default(), stated_s: None, usual_s }
    }
}

impl Parsed {
    fn new(format: &'static str, body: Body) -> Self {
        Self { format, body, ..Self::default() }
    }
}

/// A parsed file with the options it was read by.
struct Scores<'a> {
    path: PathBuf,
    options: &'a ImportOptions,
    parsed: Parsed,
    codes: Vec<UsedCode>,
    unknown_codes: Option<Question>,
    stage_columns: usize,
}

impl<'a> Scores<'a> {
    fn read(path: &Path, anchor: Option<&Anchor>, options: &'a ImportOptions) -> Result<Self> {
        let mut reader = Reader::new(path, anchor, options);
        let mut parsed = reader.parse().in_file(path)?;
        parsed.remarks.extend(reader.vocabulary.remarks());
        Ok(Self {
            path: path.to_owned(),
            options,
            parsed,
            codes: reader.vocabulary.used_codes(),
            unknown_codes: reader.vocabulary.question(),
            stage_columns: reader.stage_columns,
        })
    }
}

/// What every format's reader is given.
struct Reader<'a> {
    path: &'a Path,
    anchor: Option<&'a Anchor>,
    options: &'a ImportOptions,
    vocabulary: Vocabulary,
    stage_columns: usize,
}

impl<'a> Reader<'a> {
    fn new(path: &'a Path, anchor: Option<&'a Anchor>, options: &'a ImportOptions) -> Self {
        let vocabulary = Vocabulary::new(options.codes.clone(), OwnStages::Ask);
        Self { path, anchor, options, vocabulary, stage_columns: 1 }
    }

    fn parse(&mut self) -> Result<Parsed, Fault> {
        let container = Container::of(self.path)?;
        let mut parsed = match container {
            Container::Edf => edf::parse(self)?,
            Container::Mat => matlab::parse(self)?,
            Container::Sirenia => sirenia::parse(self)?,
            Container::ScoringFile => {
                let (scoring, start) = store::read_scoring(self.path)?;
                let parsed = Parsed::new("Dormouse scoring file", Body::Scoring(scoring));
                Parsed { starts: Vec::from_iter(start), may_be_sparse: true, ..parsed }
            }
            Container::Xml => self.parse_text(xml::parse)?,
            Container::Json => self.parse_text(json::parse)?,
            Container::Text => self.parse_text(table::parse)?,
        };
        if self.options.layout.is_some() && container != Container::Text {
            parsed.remarks.push("It is no table, so the columns that were named do not apply.".to_owned());
        }
        Ok(parsed)
    }

    fn parse_text(
        &mut self,
        parse: fn(&str, &mut Reader<'_>) -> Result<Parsed, Fault>,
    ) -> Result<Parsed, Fault> {
        let (text, warning) = table::read_text(self.path)?;
        let mut parsed = parse(&text, self)?;
        parsed.remarks.extend(warning);
        Ok(parsed)
    }

    /// The stages among annotations, and the rest as notes.
    fn separate(&mut self, entries: &[Entry<'_>]) -> Result<(Vec<Span>, Vec<Annotation>), Fault> {
        let (mut spans, mut notes) = (Vec::new(), Vec::new());
        for (entry, is_stage) in entries.iter().zip(find_stages(entries, false)) {
            if is_stage {
                let meaning = self.vocabulary.meaning(names::without_channel(entry.text), entry.line)?;
                spans.push(Span::imported(entry.onset_s, entry.duration_s, meaning, entry.line));
            } else {
                notes.extend(entry.note());
            }
        }
        Ok((spans, notes))
    }
}
