//! Sirenia's SQLite database, which lies within a PVFS file, or beside an exported EDF as `.db3`.

use std::path::Path;

use chrono::{DateTime, NaiveDateTime};
use rusqlite::{Connection, OpenFlags, Row};
use tempfile::NamedTempFile;

use super::container::Container;
use crate::error::{Fault, refuse};
use crate::{disk, limits};

pub(crate) struct Database {
    connection: Connection,
    /// SQLite reads a copy, so that it never puts a journal beside a recording.
    _copy: NamedTempFile,
}

pub(super) struct Listed {
    pub(super) name: String,
    pub(super) filename: String,
    pub(super) unit: String,
}

/// An annotation or a scored epoch. Its times are seconds since 1970 in UTC.
#[derive(PartialEq)]
pub(crate) struct Timed {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
    pub(crate) text: String,
}

/// One person's scoring.
pub(crate) struct Session {
    pub(crate) number: i64,
    pub(crate) scorer: String,
}

const TIMES: &str = "start_time_seconds + CAST(start_time_sub_seconds AS REAL), \
                     end_time_seconds + CAST(end_time_sub_seconds AS REAL)";

fn damaged(error: rusqlite::Error) -> Fault {
    Fault::new(format_args!("it has no Sirenia database that can be read: {error}"))
}

fn text(row: &Row<'_>, column: usize) -> rusqlite::Result<String> {
    Ok(crate::text::decode_field(row.get_ref(column)?.as_bytes().unwrap_or_default()))
}

fn timed(row: &Row<'_>) -> rusqlite::Result<Timed> {
    let start_s = row.get(0)?;
    Ok(Timed { start_s, end_s: row.get::<_, Option<f64>>(1)?.unwrap_or(start_s), text: text(row, 2)? })
}

impl Database {
    /// That of a PVFS file, or a `.db3` file itself.
    pub(crate) fn open(path: &Path) -> Result<Self, Fault> {
        if super::is_pvfs(&disk::head(path)?) {
            Self::within(&Container::open(path)?)
        } else {
            Self::of(&disk::read_whole(path)?)
        }
    }

    pub(super) fn within(container: &Container) -> Result<Self, Fault> {
        let Some(member) = container.member("experiment.db3").filter(|member| !member.is_cut) else {
            refuse!("its list of channels is missing: the file is cut short, or Sirenia has not closed it")
        };
        Self::of(&container.read(&member)?)
    }

    fn of(bytes: &[u8]) -> Result<Self, Fault> {
        let copy = NamedTempFile::new()?;
        std::io::Write::write_all(&mut copy.as_file(), bytes)?;
        let connection =
            Connection::open_with_flags(copy.path(), OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(damaged)?;
        Ok(Self { connection, _copy: copy })
    }

    fn rows<T>(
        &self,
        query: &str,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, Fault> {
        let mut statement = self.connection.prepare(query).map_err(damaged)?;
        let rows = statement.query_map([], read).map_err(damaged)?;
        rows.take(limits::EPOCHS + 1).collect::<Result<_, _>>().map_err(damaged)
    }

    fn has_table(&self, name: &str) -> Result<bool, Fault> {
        self.connection.table_exists(None, name).map_err(damaged)
    }

    pub(super) fn channels(&self) -> Result<Vec<Listed>, Fault> {
        self.rows(
            "SELECT name, filename, unit FROM experiment_channel_information_table ORDER BY id",
            |row| Ok(Listed { name: text(row, 0)?, filename: text(row, 1)?, unit: text(row, 2)? }),
        )
    }

    /// The wall-clock time at the rig. `None` if the database does not name its time zone.
    pub(crate) fn local_time(&self, utc_s: f64) -> Option<NaiveDateTime> {
        let query = "SELECT timezone + is_dst FROM experiment_information_table";
        let hours: f64 = *self.rows(query, |row| row.get(0)).ok()?.first()?;
        let local_s = utc_s + hours * 3600.0;
        let is_possible = hours.abs() <= 15.0 && (0.0..1e10).contains(&local_s);
        let local =
            DateTime::from_timestamp_micros((local_s * 1e6).round() as i64).filter(|_| is_possible)?;
        Some(local.naive_utc())
    }

    /// One that is drawn over all channels has a row for each, and is given once.
    pub(super) fn annotations(&self) -> Result<Vec<Timed>, Fault> {
        if !self.has_table("experiment_annotation_table")? {
            return Ok(Vec::new());
        }
        let text = "CASE WHEN IFNULL(comment, '') = '' THEN type \
                    WHEN type IN ('Annotation', 'Automatic', comment) THEN comment \
                    ELSE IFNULL(type || ': ', '') || comment END";
        self.rows(&format!("SELECT DISTINCT {TIMES}, {text} FROM experiment_annotation_table"), timed)
    }

    /// Those that have scores.
    pub(crate) fn sessions(&self) -> Result<Vec<Session>, Fault> {
        if !self.has_table("sleep_scores_table")? {
            return Ok(Vec::new());
        }
        let query = "SELECT number, (SELECT user_id FROM sleep_scoring_session_table WHERE session_number = number) \
                     FROM (SELECT DISTINCT session_number AS number FROM sleep_scores_table) ORDER BY number";
        self.rows(query, |row| Ok(Session { number: row.get(0)?, scorer: text(row, 1)? }))
    }

    /// Each epoch with the name that the session gives its score, or else with the score's number.
    pub(crate) fn scores(&self, session: &Session) -> Result<Vec<Timed>, Fault> {
        let number = session.number;
        let query = format!(
            "SELECT {TIMES}, IFNULL((SELECT score_name FROM scores_values_table AS legend \
             WHERE legend.session_number = {number} AND legend.score = epochs.score), CAST(score AS TEXT)) \
             FROM sleep_scores_table AS epochs WHERE session_number = {number} ORDER BY 1"
        );
        self.rows(&query, timed)
    }
}
