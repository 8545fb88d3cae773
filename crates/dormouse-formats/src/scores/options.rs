//! What the user says of a score file, and what comes of reading it.

use chrono::NaiveDateTime;
use dormouse_core::{EpochLength, Scoring};

use super::{Codes, UsedCode};
use crate::error::Question;
use crate::layout::Layout;
use crate::text::DateOrder;

/// What empty lines, empty cells and the time between rows mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blanks {
    Unscored,
    /// Empty lines and rows are no epochs.
    Ignored,
    /// The stage before them goes on.
    Repeat,
}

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
    /// What the columns of a table hold. This overrules their names and values.
    pub layout: Option<Layout>,
    pub blanks: Option<Blanks>,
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
    /// What was repaired or assumed and might be wrong, in words for the user.
    pub remarks: Vec<String>,
    /// How the file was read and what of it was left out, in words for the user.
    pub explanation: Vec<String>,
    /// The file's words for stages, other than the stages' own names.
    pub codes: Vec<UsedCode>,
    /// When the file's stages begin and end, in seconds from the start of the recording, which they may overhang.
    pub extent_s: [f64; 2],
    /// Whether the format may list only some epochs, as a file of corrections does.
    pub may_be_sparse: bool,
}
