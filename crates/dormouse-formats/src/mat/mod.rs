//! Files of named arrays: MATLAB's of version 5 to 7 (`stream`) and 7.3 (`hdf5`), and NumPy's (`numpy`). Each is
//! walked through, since a day's signal is too large to hold, and an [`Inventory`] keeps their names, shapes and first values, by which a reader decides what to stream.

mod hdf5;
mod numpy;
mod stream;

use std::path::Path;

pub(crate) use self::numpy::is_numpy;
use self::stream::Visitor;
pub(crate) use self::stream::{Array, is_mat};
use crate::disk;
use crate::error::{Fault, refuse};

/// An array of numbers or of text, also within a struct or a cell array.
pub(crate) struct Variable {
    /// As MATLAB would name it: `EEG`, `rec.fs` or `names{2}`.
    pub(crate) path: String,
    pub(crate) rows: u64,
    /// With any further dimensions multiplied in.
    pub(crate) columns: u64,
    pub(crate) is_integer: bool,
    /// The first numbers, column by column.
    pub(crate) head: Vec<f64>,
    /// Set for text: a string for each row.
    text: Option<Vec<String>>,
    /// False for an object, or a sparse or complex array. It is then listed as empty.
    pub(crate) is_readable: bool,
}

/// Visits each array, also within structs and cell arrays.
pub(crate) fn for_each_array(path: &Path, visit: &mut Visitor<'_>) -> Result<(), Fault> {
    let head = disk::head(path)?;
    match head.get(124..128) {
        _ if is_numpy(&head) => numpy::for_each_array(path, visit),
        Some(b"\x00\x02IM") => hdf5::for_each_array(path, visit),
        _ => stream::for_each_array(path, visit),
    }
}

impl Variable {
    fn new(path: String, rows: u64, columns: u64) -> Self {
        Self { path, rows, columns, is_integer: false, head: Vec::new(), text: None, is_readable: true }
    }

    fn unreadable(path: String) -> Self {
        Self { is_readable: false, ..Self::new(path, 0, 0) }
    }

    pub(crate) fn name(&self) -> &str {
        self.path.rsplit('.').next().unwrap_or_default()
    }

    /// The path of its struct; empty at the top.
    pub(crate) fn parent(&self) -> &str {
        self.path.rsplit_once('.').map_or("", |(parent, _)| parent)
    }

    pub(crate) fn len(&self) -> u64 {
        self.rows.saturating_mul(self.columns)
    }

    /// Its first row, if it is text.
    pub(crate) fn text(&self) -> Option<&str> {
        self.text.as_ref()?.first().map(String::as_str)
    }

    pub(crate) fn is_vector(&self) -> bool {
        self.rows.min(self.columns) == 1
    }
}

pub(crate) struct Inventory(Vec<Variable>);

impl Inventory {
    pub(crate) fn of(file: &Path) -> Result<Self, Fault> {
        const HEAD: u64 = 1024;
        const MAX_VARIABLES: usize = 100_000;
        let mut variables = Vec::new();
        for_each_array(file, &mut |mut array| {
            let mut head = Vec::new();
            let text = if array.is_text {
                Some(array.strings()?)
            } else {
                array.read(HEAD, |value| {
                    head.push(value);
                    Ok(())
                })?;
                None
            };
            variables.push(Variable { head, text, ..array.variable });
            if variables.len() > MAX_VARIABLES {
                refuse!("it has more than {MAX_VARIABLES} arrays, which is the limit");
            }
            Ok(true)
        })?;
        Ok(Self(variables))
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Variable> {
        self.0.iter()
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Variable> + Clone {
        self.0.iter().filter(|variable| variable.text.is_none())
    }

    /// The numbers at this path.
    pub(crate) fn get(&self, path: &str) -> Option<&Variable> {
        self.numbers().find(|variable| variable.path == path)
    }

    /// The rows of the text at this path, or the strings of the cell array there.
    pub(crate) fn texts(&self, path: &str) -> Vec<String> {
        let strings = |variable: &Variable| match (variable.path.strip_prefix(path), &variable.text) {
            (Some(""), Some(rows)) => rows.clone(),
            (Some(cell), text)
                if cell.starts_with('{')
                    && cell.ends_with('}')
                    && (text.is_some() || variable.len() == 0) =>
            {
                vec![text.iter().flatten().next().cloned().unwrap_or_default()]
            }
            _ => Vec::new(),
        };
        self.0.iter().flat_map(strings).collect()
    }
}

/// All the numbers at `path`, column by column.
pub(crate) fn read_values(file: &Path, path: &str) -> Result<Vec<f64>, Fault> {
    let mut values = Vec::new();
    for_each_array(file, &mut |mut array| {
        let is_wanted = array.variable.path == path;
        if is_wanted {
            array.read(u64::MAX, |value| {
                values.push(value);
                Ok(())
            })?;
        }
        Ok(!is_wanted)
    })?;
    Ok(values)
}
