//! Working out what each column is, from its heading and from its values: first the stages and what stands beside
//! them, then the times (`time_roles`), and last whether anything is left that should not be.

use super::heading::{Heading, is_called_time};
use super::sheet::{CellKind, Sheet};
use super::values::{
    Series, count_states, count_words, is_code_like, is_constant, is_determined, kind_of, share,
};
use super::{Context, extras, stage_rows, time_roles};
use crate::layout::ColumnRole::{self, Artifact, Duration, End, Epoch, Event, Ignored, Stage, Start};
use crate::layout::{Column, Layout};
use crate::scores::vocabulary::Vocabulary;
use crate::text::is_missing;

/// Of columns without a known heading, only so many are tried as times.
const MAX_TRIED: usize = 16;
/// More columns of stages without names are more likely one night that is wrapped into lines.
const MAX_UNNAMED_SCORERS: usize = 5;
const SUBJECT_COLUMNS: &[&str] = &[
    "subject",
    "subjectid",
    "id",
    "animal",
    "animalid",
    "mouse",
    "mouseid",
    "patient",
    "participant",
    "participantid",
];

/// A layout, with what had to be assumed for it and what it leaves in doubt.
#[derive(Default)]
pub(super) struct Guess {
    pub(super) layout: Layout,
    pub(super) remarks: Vec<String>,
    pub(super) doubt: Option<String>,
}

impl Guess {
    pub(super) fn doubt(&mut self, doubt: String) {
        self.doubt.get_or_insert(doubt);
    }
}

/// A guess in the making.
pub(super) struct Roles<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) context: &'a Context<'a>,
    pub(super) kinds: Vec<CellKind>,
    pub(super) guess: Guess,
}

/// A column that may hold times, with its values in the rows that are stages.
pub(super) struct Candidate {
    pub(super) column: usize,
    pub(super) values: Series,
}

/// `stages` are the columns that the user or a sidecar says hold stages.
pub(super) fn guess(sheet: &Sheet, context: &Context<'_>, stages: &[usize]) -> Guess {
    let kinds = (0..sheet.width()).map(|column| kind_of(sheet, column)).collect();
    let layout = Layout(vec![Column::default(); sheet.width()]);
    let mut roles = Roles { sheet, context, kinds, guess: Guess { layout, ..Guess::default() } };
    roles.find_stages(stages);
    roles.find_events();
    let candidates = roles.candidates();
    time_roles::find(&mut roles, &candidates);
    roles.find_coded_stages();
    if !context.customs.is_ours {
        roles.check_unused(&candidates);
        roles.check_one_night();
    }
    roles.guess
}

/// Whether a column is called "Stage" or is full of stages' names.
pub(super) fn has_stage_column(sheet: &Sheet, vocabulary: &Vocabulary) -> bool {
    let is_described = sheet.has("onset") && sheet.has("duration");
    let is_sure = |evidence| evidence != Evidence::OneName || sheet.width() <= 2;
    let has_stages =
        (0..sheet.width()).any(|column| Evidence::of(sheet, vocabulary, column).is_some_and(is_sure));
    // A cohort can group its recordings by anything.
    (is_described || has_stages) && !sheet.has("recording")
}

/// Why a column seems to hold stages, from the best reason to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Heading,
    MostlyNames,
    /// Also a heading above an empty column.
    SomeNames,
    /// N and R are also "no" and "right", so one name alone proves little.
    OneName,
}

impl Evidence {
    fn of(sheet: &Sheet, vocabulary: &Vocabulary, column: usize) -> Option<Self> {
        let heading = sheet.headings[column];
        let is_wordy = || kind_of(sheet, column) != CellKind::Number || is_code_like(sheet, column);
        if !matches!(heading, None | Some(Heading::Stage | Heading::Event | Heading::Note)) || !is_wordy() {
            return None;
        }
        let filled = sheet.cells(column).filter(|cell| !cell.is_empty()).count();
        let is_event = heading == Some(Heading::Event);
        match count_states(sheet, column, vocabulary) {
            _ if heading == Some(Heading::Stage) => {
                Some(if filled > 0 { Self::Heading } else { Self::SomeNames })
            }
            (rows, 2..) if is_event || rows * 2 >= filled => Some(Self::MostlyNames),
            (_, 2..) if sheet.width() <= 4 => Some(Self::SomeNames),
            (rows, 1) if is_event || rows * 4 >= sheet.rows.len() => Some(Self::OneName),
            _ => None,
        }
    }
}

impl Roles<'_> {
    pub(super) fn set(&mut self, column: usize, role: ColumnRole) {
        self.guess.layout.0[column] = role.into();
    }

    pub(super) fn first(&self, role: ColumnRole) -> Option<usize> {
        self.guess.layout.first(role)
    }

    pub(super) fn unused(&self) -> Vec<usize> {
        self.guess.layout.all(Ignored).collect()
    }

    /// Whether a column says when a row ends.
    pub(super) fn has_length(&self) -> bool {
        self.first(End).or(self.first(Duration)).is_some()
    }

    pub(super) fn is_clock(&self, column: usize) -> bool {
        self.kinds[column] == CellKind::Time
    }

    /// Whether the column is unused, and its heading gives it no role.
    pub(super) fn is_free(&self, column: usize) -> bool {
        self.guess.layout.0[column].role == Ignored
            && matches!(self.sheet.headings[column], None | Some(Heading::Time))
    }

    /// Whether the column has the same stages as one that is read, in other words.
    fn repeats_stages(&self, column: usize) -> bool {
        let is_twin =
            |stage| is_determined(self.sheet, column, stage) && is_determined(self.sheet, stage, column);
        self.guess.layout.all(Stage).any(is_twin)
    }

    /// Whether a column of numbers has a code for each stage. In a few rows, times can look like that too.
    pub(super) fn codes_stages(&self, Candidate { column, values }: &Candidate) -> bool {
        let codes = count_words(self.sheet, *column, usize::MAX).map_or(0, |words| words.len());
        let are_digits = values.0.len() >= 2 * codes && values.numbers().all(|code| code.abs() <= 10.0);
        codes > 1 && (are_digits || values.0.len() >= 20) && self.repeats_stages(*column)
    }

    /// Whether most rows have another stage than the one before.
    pub(super) fn lists_bouts(&self) -> bool {
        let rows = &self.sheet.rows;
        let repeats =
            |stage| rows.windows(2).filter(|pair| pair[0].cell(stage) == pair[1].cell(stage)).count();
        rows.len() > 2 && self.first(Stage).is_some_and(|stage| repeats(stage) * 4 < rows.len())
    }

    fn candidates(&self) -> Vec<Candidate> {
        let rows = stage_rows(self.sheet, &self.guess.layout, self.context.vocabulary);
        let (named, mut unnamed): (Vec<usize>, Vec<usize>) =
            self.unused().into_iter().partition(|&column| self.sheet.headings[column].is_some());
        unnamed.retain(|&column| matches!(self.kinds[column], CellKind::Number | CellKind::Time));
        let columns = named.into_iter().chain(unnamed.into_iter().take(MAX_TRIED));
        columns.map(|column| Candidate { column, values: Series::of(&rows, column) }).collect()
    }

    fn find_stages(&mut self, given: &[usize]) {
        let Self { sheet, context, .. } = *self;
        let evidence = |column| match given.contains(&column) {
            true => Some((Evidence::Heading, column)),
            false => Some((Evidence::of(sheet, context.vocabulary, column)?, column)),
        };
        let found: Vec<(Evidence, usize)> = (0..sheet.width()).filter_map(evidence).collect();
        let Some(&(best, mut first)) = found.iter().min() else { return };
        // Beside a code and the name that goes with it, the name is read.
        let has_names = |column: usize| count_states(sheet, column, context.vocabulary).0 > 0;
        if given.is_empty() && self.kinds[first] == CellKind::Number && !has_names(first) {
            let mut others = found.iter().map(|&(_, column)| column);
            first = others
                .find(|&column| has_names(column) && is_determined(sheet, column, first))
                .unwrap_or(first);
        }
        self.set(first, Stage);
        for (evidence, column) in found {
            let is_unnamed_scorer = sheet.headings[column].is_none()
                && (evidence == best || evidence == Evidence::MostlyNames && column > first);
            let is_translation = self.kinds[column] != self.kinds[first] && self.repeats_stages(column);
            if (evidence == Evidence::Heading || is_unnamed_scorer) && !is_translation {
                self.set(column, Stage);
            }
        }
    }

    fn find_events(&mut self) {
        let Self { sheet, context, .. } = *self;
        for column in self.unused() {
            let count = |holds: fn(&str) -> bool| sheet.cells(column).filter(|cell| holds(cell)).count();
            let is_text = self.kinds[column] == CellKind::Text;
            let has_flags = || {
                context.customs.is_ours
                    || count(|cell| extras::is_set(cell).is_ok()) * 10 >= sheet.rows.len() * 9
            };
            let is_sparse = || count(|cell| !is_missing(cell) && cell != ".") * 2 < sheet.rows.len();
            let has_events = |stage| {
                !is_determined(sheet, column, stage)
                    && (is_sparse() || count_states(sheet, column, context.vocabulary).0 > 0)
            };
            match (sheet.headings[column], self.first(Stage)) {
                (Some(Heading::Note), _) => self.set(column, Event),
                (Some(Heading::Artifact), _) if has_flags() => self.set(column, Artifact),
                (Some(Heading::Event), Some(stage)) if is_text && has_events(stage) => {
                    self.set(column, Event)
                }
                (Some(Heading::Event), None) if is_text => self.set(column, Stage),
                _ => {}
            }
        }
    }

    /// Where nothing names a stage, the stages are codes in a column that is left.
    fn find_coded_stages(&mut self) {
        if self.first(Stage).is_some() {
            return;
        }
        let sheet = self.sheet;
        let mut codes = self.unused();
        codes.retain(|&column| {
            let is_open = matches!(sheet.headings[column], None | Some(Heading::Event));
            is_open && self.kinds[column] != CellKind::Empty && is_code_like(sheet, column)
        });
        if codes.iter().any(|&column| !is_constant(sheet, column)) {
            codes.retain(|&column| !is_constant(sheet, column));
        }
        let Some((&first, others)) = codes.split_first() else {
            return self.guess.doubt("no column has stages".to_owned());
        };
        self.set(first, Stage);
        let words = |column| count_words(sheet, column, usize::MAX).unwrap_or_default();
        for &column in others {
            let shared = words(column).keys().filter(|word| words(first).contains_key(*word)).count();
            let agreeing = sheet.rows.iter().filter(|row| row.cell(column) == row.cell(first)).count();
            if shared > 1 && agreeing * 10 >= sheet.rows.len() * 7 {
                self.set(column, Stage);
            } else {
                let [first, other] = [first, column].map(|column| sheet.title(column));
                self.guess.doubt(format!("both {first} and {other} could hold stages or flags"));
            }
        }
    }

    /// A column of times that is left over means that the table is not understood.
    fn check_unused(&mut self, candidates: &[Candidate]) {
        let sheet = self.sheet;
        let has_start = self.first(Start).is_some();
        let lacks_times = !has_start && self.first(End).is_none();
        let lacks_lengths = self.lists_bouts() && !self.has_length();
        let is_numbered = candidates
            .iter()
            .any(|own| Some(own.column) == self.first(Epoch) && own.values.steps().all(|step| step > 0.0));
        for candidate @ Candidate { column, values } in candidates {
            let (column, title) = (*column, sheet.title(*column));
            let heading = sheet.headings[column];
            if self.guess.layout.0[column].role != Ignored || is_constant(sheet, column) && has_start {
                continue;
            }
            let has_time_heading =
                matches!(heading, Some(Heading::Start | Heading::Time | Heading::End | Heading::Duration));
            if has_time_heading && self.kinds[column] == CellKind::Text && (!has_start || lacks_lengths) {
                self.guess.doubt(format!("{title} is called a time, but its cells cannot be read as times"));
            }
            // The hour in which each numbered epoch lies adds nothing.
            let is_coarse = is_numbered && share(values.steps(), |step| step == 0.0) > 0.9;
            // "HR" and "Min" are units only above values that rise.
            let never_falls = share(values.steps(), |step| step >= 0.0) >= 0.9;
            let says_time = has_time_heading && (never_falls || is_called_time(&sheet.names[column]));
            let is_time = self.is_clock(column)
                || says_time && !is_coarse
                || values.rises() && values.0.len() >= 8 && !values.counts_rows();
            let is_length = self.is_free(column)
                && !self.codes_stages(candidate)
                && values.numbers().all(|value| value > 0.0)
                && (sheet.names[column].is_empty()
                    || !has_start && values.numbers().any(|value| value > 1.0));
            let is_filled = values.numbers().count() * 2 > values.0.len();
            if is_filled && (is_time && lacks_times || is_length && lacks_lengths) {
                self.guess
                    .doubt(format!("{title} looks like times or durations, but it is not clear of what"));
            }
        }
    }

    fn check_one_night(&mut self) {
        let sheet = self.sheet;
        let subjects =
            sheet.column(SUBJECT_COLUMNS).filter(|&column| self.guess.layout.0[column].role == Ignored);
        // A column of row numbers may be called "id" too.
        let few = sheet.rows.len() / 10;
        if let Some(column) =
            subjects.filter(|&column| count_words(sheet, column, few).is_some_and(|words| words.len() > 1))
        {
            self.guess.doubt(format!(
                "{} has several values, so the rows may be those of several recordings",
                sheet.title(column)
            ));
        }
        let scorers = self.guess.layout.all(Stage).count();
        if !sheet.has_header() && scorers > MAX_UNNAMED_SCORERS {
            self.guess.doubt(format!(
                "its {scorers} columns of stages could be as many scorers', or one night in several lines"
            ));
        }
    }
}
