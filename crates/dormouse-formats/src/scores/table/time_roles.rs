//! Which columns say when each row is: by their headings, or else by how their values rise and fit together.

use super::heading::Heading;
use super::roles::{Candidate, Roles};
use super::sheet::CellKind;
use super::values::{Series, count_words, is_code_like, share};
use crate::layout::ColumnRole::{self, Date, Duration, End, Epoch, Ignored, Stage, Start};
use crate::layout::TimeUnit;
use crate::text::is_date;

pub(super) fn find(roles: &mut Roles<'_>, candidates: &[Candidate]) {
    let mut finder = Finder { roles, candidates };
    finder.find_date();
    finder.find_by_heading();
    if !finder.roles.context.customs.is_ours {
        finder.find_by_values();
        finder.reconsider_bare_time();
        finder.reconsider_without_start();
    }
}

struct Finder<'a, 'b> {
    roles: &'a mut Roles<'b>,
    candidates: &'a [Candidate],
}

impl<'a> Finder<'a, '_> {
    /// Of two starts, this gives the one that is not a clock.
    fn with_role(&self, role: ColumnRole) -> Option<&'a Candidate> {
        let with_role =
            self.candidates.iter().filter(|own| self.roles.guess.layout.0[own.column].role == role);
        with_role.min_by_key(|own| self.roles.is_clock(own.column))
    }

    fn doubt(&mut self, column: usize, could: &str) {
        self.roles.guess.doubt(format!("{} {could}", self.roles.sheet.title(column)));
    }

    fn find_date(&mut self) {
        let sheet = self.roles.sheet;
        let holds_dates = |&column: &usize| {
            let are_dates = sheet.cells(column).filter(|cell| is_date(cell)).count() * 2 > sheet.rows.len();
            // A date with dots looks like a time with dots, but changes less.
            let is_slow = || count_words(sheet, column, 2.max(sheet.rows.len() / 3)).is_some();
            sheet.headings[column] == Some(Heading::Date)
                || self.roles.is_clock(column) && are_dates && is_slow()
        };
        let has_clock_beside =
            |&column: &usize| (0..sheet.width()).any(|other| other != column && self.roles.is_clock(other));
        if let Some(date) =
            self.candidates.iter().map(|own| own.column).filter(has_clock_beside).find(holds_dates)
        {
            self.roles.set(date, Date);
        }
    }

    fn find_by_heading(&mut self) {
        let sheet = self.roles.sheet;
        let is_ours = self.roles.context.customs.is_ours;
        // What a heading says outright comes before a bare "Time".
        let mut candidates: Vec<&Candidate> = self.candidates.iter().collect();
        candidates.sort_by_key(|own| sheet.headings[own.column] == Some(Heading::Time));
        for &Candidate { column, ref values } in candidates {
            let is_clock = self.roles.is_clock(column);
            let is_unreadable = values.numbers().next().is_none() && !is_clock && !is_ours;
            let is_empty = self.roles.kinds[column] == CellKind::Empty;
            let role = match sheet.headings[column] {
                _ if self.roles.guess.layout.0[column].role != Ignored || is_unreadable || is_empty => {
                    continue;
                }
                Some(Heading::Start) => Start,
                // Luna writes a duration in place of an end as `+30`.
                Some(Heading::End)
                    if sheet.has("class") && sheet.cells(column).all(|cell| cell.starts_with('+')) =>
                {
                    Duration
                }
                // Beside a duration it adds nothing, and would need the recording's rate.
                Some(Heading::End)
                    if sheet.units[column] == Some(TimeUnit::Samples) && sheet.has("duration") =>
                {
                    continue;
                }
                Some(Heading::End) => End,
                Some(Heading::Duration | Heading::Epoch) if values.counts_rows() && values.0.len() > 2 => {
                    Epoch
                }
                Some(Heading::Duration) => Duration,
                Some(Heading::Time | Heading::Date | Heading::Epoch) if is_clock => Start,
                Some(Heading::Epoch) if values.is_whole() && !(values.is_even() && values.0.len() > 4) => {
                    Epoch
                }
                Some(Heading::Time | Heading::Epoch) if values.rises() => Start,
                _ => continue,
            };
            // A start may be given both by the clock and in seconds, but Excel's count of days is neither.
            let is_days =
                !is_clock && values.first() > 1e4 && values.usual_step().is_none_or(|step| step < 0.01);
            let may_stand_beside = |other: usize| {
                role == Start && !is_ours && !is_days && self.roles.is_clock(other) != is_clock
            };
            if self.roles.guess.layout.all(role).all(may_stand_beside) {
                self.roles.set(column, role);
            }
        }
    }

    /// The columns that no heading speaks for, less the one that is needed for the stages.
    fn free(&self) -> Vec<&'a Candidate> {
        let roles = &*self.roles;
        let mut free: Vec<&Candidate> = self
            .candidates
            .iter()
            .filter(|own| roles.is_free(own.column) && !roles.codes_stages(own))
            .collect();
        if roles.first(Stage).is_none() {
            let mut codes = roles.unused();
            codes.retain(|&column| is_code_like(roles.sheet, column));
            let rises = |column: usize| free.iter().any(|own| own.column == column && own.values.rises());
            let needed = match Vec::from_iter(codes.iter().filter(|&&column| !rises(column)))[..] {
                [only] => Some(only),
                _ if roles.unused().len() <= 2 => codes.last(),
                _ => None,
            };
            free.retain(|own| Some(&own.column) != needed);
        }
        free
    }

    fn find_by_values(&mut self) {
        let free = self.free();
        self.find_tiling_pair(&free);
        let sheet = self.roles.sheet;
        // In a few rows any measure may rise, so under a name of its own it has to do more.
        let is_proven = |own: &Candidate| {
            sheet.names[own.column].is_empty() || own.values.is_even() && own.values.0.len() > 4
        };
        let find = |roles: &Roles<'_>, fits: &dyn Fn(&Candidate) -> bool| {
            free.iter().copied().find(|own| roles.is_free(own.column) && fits(own))
        };

        let roles = &*self.roles;
        let clock = find(roles, &|own| {
            roles.is_clock(own.column) && share(own.values.steps(), |step| step >= 0.0) >= 0.95
        });
        let has_clock = roles.guess.layout.all(Start).any(|start| roles.is_clock(start));
        if let (Some(clock), false) = (clock, has_clock) {
            self.roles.set(clock.column, Start);
        }
        let rising =
            find(self.roles, &|own| own.values.rises() && !own.values.counts_rows() && is_proven(own));
        if let (Some(rising), None) = (rising, self.roles.first(Start)) {
            self.take_lone_times(rising);
        }
        let index = find(self.roles, &|own| own.values.counts_rows() && is_proven(own));
        if let (Some(index), None) = (index, self.roles.first(Epoch)) {
            self.roles.set(index.column, Epoch);
        }
        let context = self.roles.context;
        let fills = |own: &Candidate| {
            context.fills(own.values.numbers().sum()) && own.values.numbers().all(|duration| duration > 0.0)
        };
        if let (Some(durations), Some(_), false) =
            (find(self.roles, &fills), self.roles.first(Stage), self.roles.guess.layout.has_times())
        {
            self.roles.set(durations.column, Duration);
        }
    }

    /// A start and an end, or a start and a duration, by which each row ends where the next begins.
    fn find_tiling_pair(&mut self, free: &[&'a Candidate]) {
        let named_lengths: Vec<&Candidate> =
            [End, Duration].into_iter().filter_map(|role| self.with_role(role)).collect();
        let lengths = if named_lengths.is_empty() { free } else { &named_lengths };
        let starts = match self.with_role(Start) {
            Some(start) => vec![start],
            None => free
                .iter()
                .copied()
                .filter(|own| !own.values.counts_rows() && own.values.is_distinct())
                .collect(),
        };
        let role_of = |start: &Candidate, length: &Candidate| {
            let is_alike = self.roles.is_clock(start.column) == self.roles.is_clock(length.column);
            if is_alike && start.values.is_tiled_to(&length.values) {
                return Some(End);
            }
            let is_positive = length.values.numbers().all(|duration| duration > 0.0);
            (is_positive && start.values.is_tiled_to(&start.values.plus(&length.values))).then_some(Duration)
        };
        let mut pairs = starts
            .iter()
            .flat_map(|start| lengths.iter().map(move |length| (start, length)))
            .filter(|(start, length)| start.column != length.column);
        if let Some((start, length, role)) =
            pairs.find_map(|(start, length)| Some((start.column, length.column, role_of(start, length)?)))
        {
            self.roles.set(start, Start);
            if named_lengths.is_empty() {
                self.roles.set(length, role);
            }
        }
    }

    /// One rising column can hold starts, as most tools write them, or ends, as Visbrain does.
    fn take_lone_times(&mut self, &Candidate { column, ref values }: &Candidate) {
        if self.roles.has_length() || !may_be_ends(values) {
            return self.roles.set(column, Start);
        }
        let context = self.roles.context;
        let follows_stage = self.roles.first(Stage).is_some_and(|stage| stage < column);
        let fills = context.fills(values.last());
        self.roles.set(column, if follows_stage || fills { End } else { Start });
        if follows_stage && context.anchor.is_none() && !values.is_even() {
            let title = self.roles.sheet.title(column);
            self.roles.guess.remarks.push(format!(
                "The times in {title} are taken for the ends of bouts, as Visbrain writes them."
            ));
        } else if !fills {
            self.doubt(column, "could hold the start of each row, or its end");
        }
    }

    /// A column called just "Time" holds ends if it starts after zero and stops where the recording does.
    fn reconsider_bare_time(&mut self) {
        let sheet = self.roles.sheet;
        let Some(&Candidate { column, ref values }) = self.with_role(Start) else { return };
        let is_alone = self.roles.guess.layout.0.iter().filter(|own| own.role.has_unit()).count() == 1;
        let is_bare =
            sheet.headings[column] == Some(Heading::Time) && self.roles.kinds[column] == CellKind::Number;
        // Greater numbers are dates.
        if !is_alone
            || !is_bare
            || !may_be_ends(values)
            || values.first() > 2e4 && sheet.units[column] != Some(TimeUnit::Milliseconds)
        {
            return;
        }
        let scale = sheet.units[column].and_then(TimeUnit::seconds).unwrap_or(1.0);
        if self
            .roles
            .context
            .anchor
            .is_some_and(|anchor| (anchor.duration_s - values.last() * scale).abs() < 1.0)
        {
            self.roles.set(column, End);
            let title = sheet.title(column);
            self.roles.guess.remarks.push(format!(
                "{title} is taken for the end of each row, since its last value is the end of the recording."
            ));
        } else if values.is_even() || self.roles.first(Stage) < Some(column) {
            self.doubt(column, "could hold the start of each row, or its end");
        }
    }

    /// Without starts, durations may really be ends, and epochs' numbers the starts of bouts.
    fn reconsider_without_start(&mut self) {
        if self.roles.first(Start).is_some() {
            return;
        }
        let only_rises = |own: &&Candidate| own.values.rises() && own.values.0.len() >= 6;
        if let Some(durations) = self.with_role(Duration).filter(only_rises)
            && !self.roles.context.fills(durations.values.numbers().sum())
        {
            self.doubt(durations.column, "only rises, so it could hold ends and not durations");
        }
        let Some(numbers) = self.with_role(Epoch).filter(|own| !own.values.counts_rows()) else { return };
        if self.roles.has_length() {
            self.roles.set(numbers.column, Start);
            self.roles.guess.layout.0[numbers.column].unit = Some(TimeUnit::Epochs);
        } else if self.roles.lists_bouts() && numbers.values.first() <= 1.0 {
            self.doubt(numbers.column, "could number single epochs, or the first epoch of each bout");
        }
    }
}

/// Whether the first row could have started at zero and ended at the first value.
fn may_be_ends(values: &Series) -> bool {
    let is_one_step = values.usual_step().is_some_and(|step| (values.first() / step - 1.0).abs() < 0.05);
    values.first() > 0.0 && (!values.is_even() || is_one_step)
}
