//! What each column of a table of stages holds.

use std::fmt;
use std::str::FromStr;

use strum::VariantArray;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, VariantArray)]
#[non_exhaustive]
pub enum ColumnRole {
    #[default]
    Ignored,
    /// Several such columns are several scorers'.
    Stage,
    Start,
    End,
    Duration,
    /// The number of the one epoch that the row is for.
    Epoch,
    /// The day of a clock time in another column.
    Date,
    /// A note, or what happened if the row is no stage.
    Event,
    /// A flag.
    Artifact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, VariantArray)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Also written `hh:mm:ss` or `mm:ss`.
    Seconds,
    Milliseconds,
    /// Also written `hh:mm`.
    Minutes,
    Hours,
    Epochs,
    /// Of the recording.
    Samples,
    /// The time of day, with or without a date.
    Clock,
}

impl ColumnRole {
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its key, and its name.
    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Ignored => ["ignore", "Not used"],
            Self::Stage => ["stage", "Stage"],
            Self::Start => ["start", "Start"],
            Self::End => ["end", "End"],
            Self::Duration => ["duration", "Duration"],
            Self::Epoch => ["epoch", "Epoch number"],
            Self::Date => ["date", "Date"],
            Self::Event => ["event", "Event or note"],
            Self::Artifact => ["artifact", "Artifact flag"],
        }
    }

    /// The role's name for people.
    pub fn name(self) -> &'static str {
        self.names()[1]
    }

    pub fn has_unit(self) -> bool {
        matches!(self, Self::Start | Self::End | Self::Duration)
    }
}

impl TimeUnit {
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its key, and its name.
    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Seconds => ["s", "seconds"],
            Self::Milliseconds => ["ms", "milliseconds"],
            Self::Minutes => ["min", "minutes"],
            Self::Hours => ["h", "hours"],
            Self::Epochs => ["epochs", "epochs"],
            Self::Samples => ["samples", "samples"],
            Self::Clock => ["clock", "clock time"],
        }
    }

    /// The unit's name for people.
    pub fn name(self) -> &'static str {
        self.names()[1]
    }

    /// The seconds in one of it, where that is fixed.
    pub(crate) fn seconds(self) -> Option<f64> {
        match self {
            Self::Seconds => Some(1.0),
            Self::Milliseconds => Some(1e-3),
            Self::Minutes => Some(60.0),
            Self::Hours => Some(3600.0),
            Self::Epochs | Self::Samples | Self::Clock => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    pub role: ColumnRole,
    /// `None` leaves it to be worked out.
    pub unit: Option<TimeUnit>,
}

impl From<ColumnRole> for Column {
    fn from(role: ColumnRole) -> Self {
        Self { role, unit: None }
    }
}

/// A table's columns from the left. It is written `start:min,ignore,stage`; further columns are ignored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout(pub Vec<Column>);

impl Layout {
    pub(crate) fn all(&self, role: ColumnRole) -> impl Iterator<Item = usize> + '_ {
        (0..self.0.len()).filter(move |&column| self.0[column].role == role)
    }

    pub(crate) fn first(&self, role: ColumnRole) -> Option<usize> {
        self.all(role).next()
    }

    /// The column with this role that holds clock times.
    pub(crate) fn clock(&self, role: ColumnRole) -> Option<usize> {
        self.all(role).find(|&column| self.0[column].unit == Some(TimeUnit::Clock))
    }

    /// The column with this role that holds amounts of time.
    pub(crate) fn amount(&self, role: ColumnRole) -> Option<usize> {
        self.all(role).find(|&column| self.0[column].unit != Some(TimeUnit::Clock))
    }

    /// Whether any column says when a row is, so that the order of the rows does not have to.
    pub(crate) fn has_times(&self) -> bool {
        self.0.iter().any(|column| column.role.has_unit() || column.role == ColumnRole::Epoch)
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self.0.iter().rposition(|column| column.role != ColumnRole::Ignored).unwrap_or(0) + 1;
        let key = |column: &Column| match column.unit {
            Some(unit) if column.role.has_unit() => format!("{}:{}", column.role.names()[0], unit.names()[0]),
            _ => column.role.names()[0].to_owned(),
        };
        f.write_str(&self.0.iter().take(used).map(key).collect::<Vec<_>>().join(","))
    }
}

impl FromStr for Layout {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let column = |entry: &str| {
            let (role, unit) = entry.split_once(':').map_or((entry, None), |(role, unit)| (role, Some(unit)));
            let role = match role.trim() {
                "" | "-" => ColumnRole::Ignored,
                role => by_name(role, ColumnRole::ALL, ColumnRole::names)?,
            };
            if unit.is_some() && !role.has_unit() {
                return Err(format!("only start, end and duration take a unit, unlike \"{entry}\""));
            }
            let unit = unit.map(|unit| by_name(unit.trim(), TimeUnit::ALL, TimeUnit::names)).transpose()?;
            if (role, unit) == (ColumnRole::Duration, Some(TimeUnit::Clock)) {
                return Err("a duration is no clock time; duration:s also reads hh:mm:ss".to_owned());
            }
            Ok(Column { role, unit })
        };
        text.split(',').map(column).collect::<Result<_, _>>().map(Self)
    }
}

fn by_name<T: Copy>(name: &str, all: &[T], names: fn(T) -> [&'static str; 2]) -> Result<T, String> {
    let found =
        all.iter().copied().find(|&each| names(each).iter().any(|own| own.eq_ignore_ascii_case(name)));
    found.ok_or_else(|| {
        let keys: Vec<&str> = all.iter().map(|&each| names(each)[0]).collect();
        format!("\"{name}\" is none of {}", keys.join(", "))
    })
}
