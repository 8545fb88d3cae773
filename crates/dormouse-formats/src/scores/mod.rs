//! Reading scores of every format, recognised by content.

mod align;
mod beside;
mod bids;
mod compare;
mod edf;
mod listed;
mod own;
mod timestamped;
mod visbrain;
mod vocabulary;
mod xml;

use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use dormouse_core::{Annotation, EpochGrid, EpochLength, Recording, Scoring};

use self::align::Anchor;
pub(crate) use self::beside::{SCORES_ENDING, animal_suffix};
pub use self::beside::{labels_lacking, scores_beside};
pub use self::compare::{Comparison, compare_scores};
pub(crate) use self::edf::{FLAG_TEXT, STAGE_PREFIX, is_stage_annotation};
pub use self::vocabulary::Codes;
pub(crate) use self::vocabulary::Vocabulary;
use crate::error::{Fault, InFile, Question, Result, refuse};
use crate::resample::{Probabilities, Span};
use crate::text::{DateOrder, Table, decode, read_text};
use crate::{disk, mat, store};

/// The keys of the columns that hold seconds from the start, and stages, from the most to the least certain.
pub(crate) const ONSET_COLUMNS: &[&str] = &["onsets", "onset", "onsetsec", "onsetseconds"];
const STAGE_COLUMNS: &[&str] =
    &["stage", "sleepstage", "stagehum", "brainstate", "state", "sleepstate", "score", "label", "labels"];

/// Sirenia's exports can start with a few bytes of anything.
const STRAY_NULS: usize = 16;

/// The user's answers to the [`Question`]s that a score file can raise.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ImportOptions {
    /// What digits and unknown names mean. These overrule what the format says.
    pub codes: Codes,
    pub date_order: Option<DateOrder>,
    /// The length of the epochs of a file that does not store it.
    pub epoch_length: Option<EpochLength>,
    /// Start the scores with the recording, whatever their timestamps say.
    pub ignore_timestamps: bool,
    /// Which column of stages to read where there are several: its name, or its number from one among them.
    pub column: Option<String>,
    /// Take unknown words in a Scores CSV for stages of the lab's own, instead of asking.
    pub own_stages: bool,
}

/// A score file on a grid of epochs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// Stages that the file credits to a model are in the prediction, never among the labels.
    pub scoring: Scoring,
    /// The name of the file's format, for people.
    pub format: &'static str,
    /// The wall-clock time of the first epoch, where it is known.
    pub start: Option<NaiveDateTime>,
    /// Set when the start is unknown only because its date can be read in two ways.
    pub undecided_date: Option<Question>,
    /// The length that was taken for the rows of a file that stores none.
    pub assumed_epoch_length: Option<EpochLength>,
    /// How many columns of stages there are to choose from.
    pub stage_columns: usize,
    /// What was repaired, assumed or left out, in words for the user.
    pub remarks: Vec<String>,
}

/// Reads scores onto the epochs of a recording, aligned by their timestamps where both have them.
pub fn import_scores(
    path: &Path,
    recording: &Recording,
    grid: EpochGrid,
    options: &ImportOptions,
) -> Result<Imported> {
    Scores::read(path, options)?.onto(Some(&Anchor::of(recording)), align::Epochs::Grid(grid))
}

/// Reads scores at `epoch_length`, or else at their own. With a recording they cover all of it.
pub fn read_scores(
    path: &Path,
    recording: Option<&Recording>,
    epoch_length: Option<EpochLength>,
    options: &ImportOptions,
) -> Result<Imported> {
    let epoch_length = epoch_length.or_else(|| Some(recording?.power_table()?.epoch_length));
    Scores::read(path, options)?.onto(recording.map(Anchor::of).as_ref(), align::Epochs::Length(epoch_length))
}

/// What a file says, on its own time axis.
#[derive(Debug, Default)]
struct Parsed {
    format: &'static str,
    /// The readings of the wall-clock time at which the axis starts.
    starts: Vec<NaiveDateTime>,
    /// Whether the format's convention settles a date that has two readings, in favour of the first.
    is_conventional: bool,
    body: Body,
    notes: Vec<Annotation>,
    remarks: Vec<String>,
}

#[derive(Debug)]
enum Body {
    /// Times are in seconds.
    Timed {
        spans: Vec<Span>,
        probabilities: Probabilities,
    },
    /// Times are in epochs, whose length the file does not store. Some tools have a usual one.
    Counted {
        spans: Vec<Span>,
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
    unknown_codes: Option<Question>,
    stage_columns: usize,
    assumed_epoch_length: Option<EpochLength>,
}

/// What every format's reader is given.
struct Reader<'a> {
    path: &'a Path,
    options: &'a ImportOptions,
    vocabulary: Vocabulary,
    stage_columns: usize,
}

impl<'a> Scores<'a> {
    fn read(path: &Path, options: &'a ImportOptions) -> Result<Self> {
        let mut reader = Reader {
            path,
            options,
            vocabulary: Vocabulary::with_codes(options.codes.clone()),
            stage_columns: 1,
        };
        let mut parsed = reader.parse().in_file(path)?;
        parsed.remarks.extend(reader.vocabulary.remarks());
        Ok(Self {
            path: path.to_owned(),
            options,
            parsed,
            unknown_codes: reader.vocabulary.question(),
            stage_columns: reader.stage_columns,
            assumed_epoch_length: None,
        })
    }
}

impl Reader<'_> {
    fn parse(&mut self) -> Result<Parsed, Fault> {
        let head = disk::head(self.path)?;
        if crate::edf::is_edf(&head) {
            return edf::parse(self);
        } else if mat::is_mat(&head) {
            return listed::parse_mat(self);
        } else if store::is_scoring_file(self.path) {
            let (scoring, start) = store::read_scoring(self.path)?;
            return Ok(Parsed {
                starts: Vec::from_iter(start),
                ..Parsed::new("Dormouse scoring file", Body::Scoring(scoring))
            });
        } else if decode(&head).matches('\0').count() > STRAY_NULS {
            refuse!("it is a binary file, and of no score format that Dormouse knows");
        }
        self.parse_text(&read_text(self.path)?)
    }

    fn parse_text(&mut self, text: &str) -> Result<Parsed, Fault> {
        if text.trim().is_empty() {
            refuse!("the file is empty")
        } else if text.trim_start().starts_with('{') {
            refuse!("it is JSON but no scoring file; for BIDS, give the .tsv file and its sidecar is found")
        } else if text.trim_start().starts_with('<') {
            xml::parse(text, self)
        } else if let Some(table) = own::find(text) {
            own::parse(&table, self)
        } else if let Some(table) = timestamped::find(text) {
            timestamped::parse(table, self)
        } else if let Some(table) = listed::find(text) {
            listed::parse(&table, self)
        } else if let Some(bouts) = visbrain::find(text) {
            visbrain::parse(bouts, self)
        } else if let Some(table) = listed::find_headless(text) {
            listed::parse_headless(&table, self)
        } else {
            refuse!(
                "it is of no score format that Dormouse knows; a table needs the columns onset_s, duration_s and stage"
            )
        }
    }

    /// Picks among the `candidates`, which are columns of `table` that hold stages.
    fn choose_column(
        &mut self,
        table: &Table<'_>,
        candidates: &[usize],
        remarks: &mut Vec<String>,
    ) -> Result<usize, Fault> {
        self.stage_columns = candidates.len().max(1);
        let Some(wanted) = &self.options.column else {
            if candidates.len() > 1 {
                remarks
                    .push(format!("It has {} columns of stages, and the first is read.", candidates.len()));
            }
            return candidates.first().copied().ok_or_else(|| Fault::new("it has no column of stages"));
        };
        let by_number =
            wanted.parse::<usize>().ok().and_then(|number| candidates.get(number.checked_sub(1)?).copied());
        let by_name = || table.column(&[&crate::text::column_key(wanted)]);
        by_number
            .or_else(by_name)
            .ok_or_else(|| Fault::new(format_args!("it has no column of stages \"{wanted}\"")))
    }
}

/// Whether the text starts with stages that have no header.
pub(crate) fn lists_stages(text: &str) -> bool {
    visbrain::find(text).is_some() || listed::find_headless(text).is_some()
}

/// Whether the text has the header of a table of scores.
pub(crate) fn has_score_header(text: &str) -> bool {
    own::find(text).is_some() || timestamped::find(text).is_some() || listed::find(text).is_some()
}
