//! The arrays of a MATLAB file, one after the other.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::read::ZlibDecoder;

use super::Variable;
use crate::disk;
use crate::error::{Fault, refuse};

const HEADER_BYTES: u64 = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
pub(super) const DOUBLE: u32 = 9;
pub(super) const UTF_8: u32 = 16;
/// How deep structs and cell arrays are followed.
pub(super) const MAX_DEPTH: usize = 8;

pub(crate) fn is_mat(head: &[u8]) -> bool {
    head.starts_with(b"MATLAB ") && matches!(head.get(126..128), Some(b"IM" | b"MI"))
}

/// An array whose values have not been read yet.
pub(crate) struct Array<'a> {
    pub(crate) variable: Variable,
    pub(crate) is_text: bool,
    /// The type in which the values are stored, and their bytes.
    pub(super) kind: u32,
    pub(super) size: u64,
    pub(super) values: &'a mut dyn Read,
}

impl<'a> Array<'a> {
    pub(super) fn without_values(variable: Variable, values: &'a mut dyn Read) -> Self {
        Self { variable, is_text: false, kind: 0, size: 0, values }
    }

    /// Visits the first `count` values, column by column.
    pub(crate) fn read(
        &mut self,
        count: u64,
        mut visit: impl FnMut(f64) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (width, decode): (u64, fn(&[u8; 8]) -> f64) = match self.kind {
            _ if self.size == 0 => return Ok(()),
            1 => (1, |bytes| f64::from(bytes[0].cast_signed())),
            2 | UTF_8 => (1, |bytes| f64::from(bytes[0])),
            3 => (2, |&bytes| f64::from(i64::from_le_bytes(bytes) as i16)),
            4 | 17 => (2, |&bytes| f64::from(u64::from_le_bytes(bytes) as u16)),
            5 => (4, |&bytes| f64::from(i64::from_le_bytes(bytes) as i32)),
            6 | 18 => (4, |&bytes| f64::from(u64::from_le_bytes(bytes) as u32)),
            7 => (4, |&bytes| f64::from(f32::from_bits(u64::from_le_bytes(bytes) as u32))),
            DOUBLE => (8, |&bytes| f64::from_le_bytes(bytes)),
            12 => (8, |&bytes| i64::from_le_bytes(bytes) as f64),
            13 => (8, |&bytes| u64::from_le_bytes(bytes) as f64),
            _ => refuse!("the values of {} are of an unknown type", self.variable.path),
        };
        if !self.is_text && self.size / width != self.variable.len() {
            refuse!("the variable {} is damaged: its values do not fill its shape", self.variable.path);
        }
        let count = count.min(self.size / width);
        let mut values = BufReader::with_capacity(1 << 14, Read::take(&mut *self.values, count * width));
        let mut bytes = [0; 8];
        (0..count).try_for_each(|_| {
            values.read_exact(&mut bytes[..width as usize])?;
            visit(decode(&bytes))
        })
    }

    /// The rows of an array of text, without their padding.
    pub(super) fn strings(&mut self) -> Result<Vec<String>, Fault> {
        const MAX_LETTERS: u64 = 1 << 14;
        let mut codes = Vec::new();
        self.read(MAX_LETTERS, |code| {
            codes.push(code as u32);
            Ok(())
        })?;
        let letters: Vec<char> = match self.kind {
            UTF_8 => String::from_utf8_lossy(&Vec::from_iter(codes.iter().map(|&code| code as u8)))
                .chars()
                .collect(),
            _ => codes.into_iter().map(|code| char::from_u32(code).unwrap_or('?')).collect(),
        };
        let rows = (self.variable.rows as usize).min(letters.len());
        let row = |row| {
            letters
                .iter()
                .skip(row)
                .step_by(rows)
                .collect::<String>()
                .replace(char::is_control, " ")
                .trim()
                .to_owned()
        };
        Ok((0..rows).map(row).collect())
    }
}

/// Says whether to go on.
pub(super) type Visitor<'a> = dyn FnMut(Array<'_>) -> Result<bool, Fault> + 'a;

pub(super) fn for_each_array(path: &Path, visit: &mut Visitor<'_>) -> Result<(), Fault> {
    let (mut file, length) = disk::open(path)?;
    let mut header = [0; HEADER_BYTES as usize];
    file.read_exact(&mut header)?;
    if header[124..] != *b"\x00\x01IM" {
        refuse!(
            "it is a MATLAB file of an unknown version or byte order; save it again with save(..., '-v7')"
        );
    }
    let mut position = HEADER_BYTES;
    while position + 8 <= length {
        file.seek(SeekFrom::Start(position))?;
        let (kind, size) = (word(&mut file)?, u64::from(word(&mut file)?));
        position += 8 + size;
        if position > length {
            refuse!("the file ends within a variable");
        }
        let mut content: Box<dyn Read> = Box::new(BufReader::new((&file).take(size)));
        if kind == COMPRESSED {
            content = Box::new(ZlibDecoder::new(content));
            if [word(&mut content)?, word(&mut content)?][0] != MATRIX {
                continue;
            }
        } else if kind != MATRIX || size == 0 {
            continue;
        }
        if !walk(&mut content, None, 0, visit)? {
            break;
        }
    }
    Ok(())
}

fn word(from: &mut dyn Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    from.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes))
}

/// An element's type, its size, and its size with padding. Small elements pack the first two in one word.
fn tag(from: &mut dyn Read) -> io::Result<(u32, u64, u64)> {
    let first = word(from)?;
    if first >> 16 != 0 {
        return Ok((first & 0xFFFF, u64::from(first >> 16), 4));
    }
    let size = u64::from(word(from)?);
    Ok((first, size, size.next_multiple_of(8)))
}

fn short_element(from: &mut dyn Read) -> Result<Vec<u8>, Fault> {
    let (_, size, padded) = tag(from)?;
    if padded > 1 << 20 {
        refuse!("the description of a variable is damaged");
    }
    let mut bytes = vec![0; padded as usize];
    from.read_exact(&mut bytes)?;
    bytes.truncate(size as usize);
    Ok(bytes)
}

/// Visits an array, or those within it. Only at the top does an array have a name of its own.
fn walk(
    mut from: &mut dyn Read,
    path: Option<String>,
    depth: usize,
    visit: &mut Visitor<'_>,
) -> Result<bool, Fault> {
    const CELL: u8 = 1;
    const STRUCT: u8 = 2;
    const TEXT: u8 = 4;
    const COMPLEX: u8 = 0x08;
    /// A string, a table or a date. It has no dimensions before its name.
    const OPAQUE: u8 = 17;
    let [class, flags, ..] = short_element(from)?[..] else { return Ok(true) };
    if !matches!(class, CELL | STRUCT | TEXT | 6..=15) || flags & COMPLEX != 0 || depth > MAX_DEPTH {
        if class != OPAQUE {
            short_element(from)?;
        }
        let name = String::from_utf8_lossy(&short_element(from)?).into_owned();
        return visit(Array::without_values(Variable::unreadable(path.unwrap_or(name)), from));
    }
    let dimensions = short_element(from)?;
    let mut sizes = dimensions.as_chunks().0.iter().map(|&size| u64::from(u32::from_le_bytes(size)));
    let rows = sizes.next().unwrap_or(0);
    let columns = sizes.fold(1, u64::saturating_mul);
    let name = String::from_utf8_lossy(&short_element(from)?).into_owned();
    let variable = Variable { is_integer: class >= 8, ..Variable::new(path.unwrap_or(name), rows, columns) };
    if variable.path.is_empty() {
        return Ok(true);
    } else if class != CELL && class != STRUCT {
        let (kind, size, _) = tag(from)?;
        return visit(Array { variable, is_text: class == TEXT, kind, size, values: from });
    }
    let fields = if class == STRUCT { field_names(from)? } else { vec![String::new()] };
    let count = if fields.is_empty() { 0 } else { variable.len() };
    for (number, field) in (1..=count).flat_map(|number| fields.iter().map(move |field| (number, field))) {
        let path = match class {
            CELL => format!("{}{{{number}}}", variable.path),
            _ if count == 1 => format!("{}.{field}", variable.path),
            _ => format!("{}({number}).{field}", variable.path),
        };
        let (_, size, _) = tag(from)?;
        let mut element = Read::take(&mut from, size);
        let goes_on = if size == 0 {
            visit(Array::without_values(Variable::new(path, 0, 0), &mut element))?
        } else {
            walk(&mut element, Some(path), depth + 1, visit)?
        };
        if !goes_on {
            return Ok(false);
        }
        io::copy(&mut element, &mut io::sink())?;
    }
    Ok(true)
}

fn field_names(from: &mut dyn Read) -> Result<Vec<String>, Fault> {
    let width = usize::from(short_element(from)?.first().copied().unwrap_or(0));
    let name =
        |padded: &[u8]| String::from_utf8_lossy(padded).split('\0').next().unwrap_or_default().to_owned();
    Ok(short_element(from)?.chunks(width.max(1)).map(name).collect())
}
