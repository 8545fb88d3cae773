//! The arrays of a MATLAB 7.3 file, which is HDF5: a struct is a group, a cell array holds references, and every
//! array has its dimensions in reverse, so that its values lie in MATLAB's order.

use std::collections::HashMap;
use std::io::{self, Cursor, Read};
use std::path::Path;

use hdf5_reader::group::Group;
use hdf5_reader::{Attribute, Dataset, Datatype, H5Type, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem};

use super::Variable;
use super::stream::{Array, DOUBLE, MAX_DEPTH, Visitor};
use crate::error::{Fault, refuse};

const VALUES_PER_READ: u64 = 1 << 18;
/// Cells can refer to each other in a circle.
const MAX_OBJECTS: usize = 200_000;
/// Zlib packs no tighter.
const MAX_COMPRESSION: u64 = 1100;
const NUMBERS: [&str; 11] =
    ["double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"];

fn damaged(error: hdf5_reader::error::Error) -> Fault {
    Fault::new(format_args!("the MATLAB 7.3 file is damaged or cut short: {error}"))
}

enum Object {
    Group(Group),
    Dataset(Box<Dataset>),
}

impl Object {
    fn name(&self) -> &str {
        match self {
            Self::Group(group) => group.name(),
            Self::Dataset(dataset) => dataset.name(),
        }
    }

    fn address(&self) -> u64 {
        match self {
            Self::Group(group) => group.address(),
            Self::Dataset(dataset) => dataset.address(),
        }
    }

    fn attribute(&self, name: &str) -> Option<Attribute> {
        match self {
            Self::Group(group) => group.attribute(name).ok(),
            Self::Dataset(dataset) => dataset.attribute(name).ok(),
        }
    }

    fn class(&self) -> Option<String> {
        self.attribute("MATLAB_class")?.read_string().ok()
    }
}

fn members(group: &Group) -> Result<Vec<Object>, Fault> {
    let (groups, datasets) = group.members().map_err(damaged)?;
    let datasets = datasets.into_iter().map(|dataset| Object::Dataset(Box::new(dataset)));
    let mut members: Vec<Object> = groups.into_iter().map(Object::Group).chain(datasets).collect();
    members.sort_by(|a, b| natord::compare(a.name(), b.name()));
    Ok(members)
}

pub(super) fn for_each_array(path: &Path, visit: &mut Visitor<'_>) -> Result<(), Fault> {
    let options = OpenOptions { max_chunk_bytes: 1 << 28, max_read_bytes: 1 << 24, ..OpenOptions::default() };
    let file = Hdf5File::open_with_options(path, options).map_err(damaged)?;
    let top = members(&file.root_group().map_err(damaged)?)?;
    let mut referenced = HashMap::new();
    if let Some(Object::Group(refs)) = top.iter().find(|object| object.name() == "#refs#") {
        referenced.extend(members(refs)?.into_iter().map(|object| (object.address(), object)));
    }
    let max_values = std::fs::metadata(path)?.len().saturating_mul(MAX_COMPRESSION);
    let mut walk = Walk { referenced: &referenced, visit, max_values, objects: 0 };
    for object in top.iter().filter(|object| !object.name().starts_with('#')) {
        if !walk.object(object, object.name().to_owned(), 0)? {
            break;
        }
    }
    Ok(())
}

struct Walk<'a, 'v> {
    referenced: &'a HashMap<u64, Object>,
    visit: &'a mut Visitor<'v>,
    max_values: u64,
    objects: usize,
}

impl Walk<'_, '_> {
    /// Returns whether to go on, as all here do.
    fn object(&mut self, object: &Object, path: String, depth: usize) -> Result<bool, Fault> {
        self.objects += 1;
        if self.objects > MAX_OBJECTS {
            refuse!("it has more than {MAX_OBJECTS} arrays, which is the limit");
        }
        let class = object.class().unwrap_or_default();
        let is_plain = class == "char" || NUMBERS.contains(&class.as_str());
        match object {
            _ if object.attribute("MATLAB_empty").is_some() => {
                (self.visit)(Array::without_values(Variable::new(path, 0, 0), &mut io::empty()))
            }
            Object::Group(group) if class == "struct" && depth <= MAX_DEPTH => {
                self.fields(group, &path, depth)
            }
            Object::Dataset(cells) if class == "cell" && depth <= MAX_DEPTH => {
                self.references(cells, depth, |number| format!("{path}{{{number}}}"))
            }
            Object::Dataset(dataset) if is_plain && !matches!(dataset.dtype(), Datatype::Compound { .. }) => {
                self.array(dataset, path, class == "char")
            }
            _ => (self.visit)(Array::without_values(Variable::unreadable(path), &mut io::empty())),
        }
    }

    fn fields(&mut self, group: &Group, path: &str, depth: usize) -> Result<bool, Fault> {
        for field in members(group)? {
            let name = field.name();
            let goes_on = match &field {
                // In an array of structs, each field refers to its value in each of them.
                Object::Dataset(values) if field.class().is_none() => {
                    self.references(values, depth, |number| format!("{path}({number}).{name}"))?
                }
                _ => self.object(&field, format!("{path}.{name}"), depth + 1)?,
            };
            if !goes_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn references(
        &mut self,
        dataset: &Dataset,
        depth: usize,
        path: impl Fn(usize) -> String,
    ) -> Result<bool, Fault> {
        let bytes = dataset.read_raw_bytes().map_err(damaged)?;
        for (number, &address) in (1..).zip(bytes.as_chunks().0) {
            let Some(object) = self.referenced.get(&u64::from_le_bytes(address)) else {
                refuse!("the MATLAB 7.3 file is damaged: {} is missing", path(number))
            };
            if !self.object(object, path(number), depth + 1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn array(&mut self, dataset: &Dataset, path: String, is_text: bool) -> Result<bool, Fault> {
        let (&rows, others) = dataset.shape().split_last().unwrap_or((&1, &[]));
        let mut variable = Variable::new(path, rows, others.iter().copied().fold(1, u64::saturating_mul));
        variable.is_integer = matches!(dataset.dtype(), Datatype::FixedPoint { .. });
        let count = variable.len();
        if count > self.max_values {
            refuse!("the variable {} claims more values than the file can hold", variable.path);
        }
        let mut values = Values { dataset, next: 0, count, held: Cursor::default() };
        (self.visit)(Array { variable, is_text, kind: DOUBLE, size: count * 8, values: &mut values })
    }
}

/// A dataset's values as the bytes of doubles, read a slice at a time.
struct Values<'a> {
    dataset: &'a Dataset,
    next: u64,
    count: u64,
    held: Cursor<Vec<u8>>,
}

impl Values<'_> {
    /// The longest slice from `next` on that lies in one piece and is not too large.
    fn selection(&self) -> SliceInfo {
        let mut selections = Vec::new();
        // How many values one step along the dimension passes.
        let mut stride = 1;
        let mut is_whole = true;
        for &size in self.dataset.shape().iter().rev() {
            let start = self.next / stride % size;
            let steps = if is_whole { (VALUES_PER_READ / stride).clamp(1, size - start) } else { 1 };
            selections.insert(0, SliceInfoElem::Slice { start, end: start + steps, step: 1 });
            is_whole &= steps == size;
            stride *= size;
        }
        SliceInfo { selections }
    }

    fn slice<T: H5Type + Copy>(&self, number: impl Fn(T) -> f64) -> Result<Vec<u8>, Fault> {
        let values = self.dataset.read_slice::<T>(&self.selection()).map_err(damaged)?;
        Ok(values.iter().flat_map(|&value| number(value).to_le_bytes()).collect())
    }

    fn next_slice(&self) -> Result<Vec<u8>, Fault> {
        match *self.dataset.dtype() {
            Datatype::FloatingPoint { size: 4, .. } => self.slice::<f32>(f64::from),
            Datatype::FixedPoint { size: 1, signed: true, .. } => self.slice::<i8>(f64::from),
            Datatype::FixedPoint { size: 1, signed: false, .. } => self.slice::<u8>(f64::from),
            Datatype::FixedPoint { size: 2, signed: true, .. } => self.slice::<i16>(f64::from),
            Datatype::FixedPoint { size: 2, signed: false, .. } => self.slice::<u16>(f64::from),
            Datatype::FixedPoint { size: 4, signed: true, .. } => self.slice::<i32>(f64::from),
            Datatype::FixedPoint { size: 4, signed: false, .. } => self.slice::<u32>(f64::from),
            Datatype::FixedPoint { signed: true, .. } => self.slice(|value: i64| value as f64),
            Datatype::FixedPoint { signed: false, .. } => self.slice(|value: u64| value as f64),
            _ => self.slice::<f64>(f64::from),
        }
    }
}

impl Read for Values<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.held.position() == self.held.get_ref().len() as u64 && self.next < self.count {
            let bytes = self.next_slice().map_err(|fault| io::Error::other(fault.to_string()))?;
            self.next += bytes.len() as u64 / 8;
            self.held = Cursor::new(bytes);
        }
        self.held.read(out)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    #[test]
    #[ignore = "needs DORMOUSE_DATA"]
    fn arrays_that_matlab_wrote_match_h5py() {
        let rigs = Path::new(&std::env::var_os("DORMOUSE_DATA").unwrap()).join("rigs");
        let files: Vec<Value> =
            serde_json::from_slice(&std::fs::read(rigs.join("expected.json")).unwrap()).unwrap();
        let name = "mat73/skjerns/testfile4.mat";
        let mut found = Vec::new();
        for_each_array(&rigs.join(name), &mut |mut array| {
            let mut values = Vec::new();
            array.read(u64::MAX, |value| {
                values.push(value);
                Ok(())
            })?;
            let count = values.len();
            values.retain(|value| !value.is_nan());
            found.push((array.variable.path, count, values.iter().sum::<f64>() / values.len() as f64));
            Ok(true)
        })
        .unwrap();
        for expected in
            files.iter().find(|file| file["path"] == name).unwrap()["channels"].as_array().unwrap()
        {
            let label = expected["label"].as_str().unwrap().replace('/', ".");
            let is_it = |(path, count, mean): &(String, usize, f64)| {
                (*path == label || label.starts_with("#refs#"))
                    && expected["samples"] == *count
                    && expected["mean"]
                        .as_f64()
                        .is_none_or(|expected| (mean - expected).abs() <= 1e-6 * expected.abs() + 1e-12)
            };
            assert!(found.iter().any(is_it), "{expected}");
        }
    }
}
