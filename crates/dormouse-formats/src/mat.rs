//! The numeric vectors of a MATLAB file of version 5 to 7, as a stream: a day's signal is too large to hold.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::read::ZlibDecoder;

use crate::disk;
use crate::error::{Fault, refuse};

const HEADER_BYTES: u64 = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

pub(crate) fn is_mat(head: &[u8]) -> bool {
    head.starts_with(b"MATLAB ") && matches!(head.get(126..128), Some(b"IM" | b"MI"))
}

/// A real vector whose values have not been read yet.
pub(crate) struct Vector<'a> {
    pub(crate) name: String,
    pub(crate) len: u64,
    width: usize,
    decode: fn(&[u8; 8]) -> f64,
    values: Box<dyn Read + 'a>,
}

impl Vector<'_> {
    pub(crate) fn for_each_value(self, mut visit: impl FnMut(f64) -> Result<(), Fault>) -> Result<(), Fault> {
        let (mut values, mut bytes) = (BufReader::with_capacity(1 << 16, self.values), [0; 8]);
        (0..self.len).try_for_each(|_| {
            values.read_exact(&mut bytes[..self.width])?;
            visit((self.decode)(&bytes))
        })
    }
}

/// Visits vectors for as long as `visit` returns true. Other variables are skipped.
pub(crate) fn for_each_vector(
    path: &Path,
    mut visit: impl FnMut(Vector<'_>) -> Result<bool, Fault>,
) -> Result<(), Fault> {
    let (mut file, length) = disk::open(path)?;
    let mut header = [0; HEADER_BYTES as usize];
    file.read_exact(&mut header)?;
    if header[124..] != *b"\x00\x01IM" {
        refuse!("only MATLAB files of version 5 to 7 can be read; save it again with save(..., '-v7')");
    }
    let mut position = HEADER_BYTES;
    while position + 8 <= length {
        file.seek(SeekFrom::Start(position))?;
        let (kind, size) = (word(&mut file)?, u64::from(word(&mut file)?));
        position += 8 + size;
        if position > length {
            refuse!("the file ends within a variable");
        }
        let mut content: Box<dyn Read> = Box::new((&file).take(size));
        if kind == COMPRESSED {
            content = Box::new(ZlibDecoder::new(content));
            if [word(&mut content)?, word(&mut content)?][0] != MATRIX {
                continue;
            }
        } else if kind != MATRIX || size == 0 {
            continue;
        }
        if let Some(vector) = vector(content)?
            && !visit(vector)?
        {
            break;
        }
    }
    Ok(())
}

fn word(from: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    from.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes))
}

/// An element's type, its size, and its size with padding. Small elements pack the first two in one word.
fn tag(from: &mut impl Read) -> io::Result<(u32, u64, u64)> {
    let first = word(from)?;
    if first >> 16 != 0 {
        return Ok((first & 0xFFFF, u64::from(first >> 16), 4));
    }
    let size = u64::from(word(from)?);
    Ok((first, size, size.next_multiple_of(8)))
}

fn short_element(from: &mut impl Read) -> Result<Vec<u8>, Fault> {
    let (_, size, padded) = tag(from)?;
    if padded > 1024 {
        refuse!("the description of a variable is damaged");
    }
    let mut bytes = vec![0; padded as usize];
    from.read_exact(&mut bytes)?;
    bytes.truncate(size as usize);
    Ok(bytes)
}

fn vector<'a>(mut content: Box<dyn Read + 'a>) -> Result<Option<Vector<'a>>, Fault> {
    const COMPLEX: u8 = 0x08;
    let is_real_number =
        matches!(short_element(&mut content)?[..], [6..=15, flags, ..] if flags & COMPLEX == 0);
    if !is_real_number {
        return Ok(None);
    }
    let dimensions = short_element(&mut content)?;
    let name = String::from_utf8_lossy(&short_element(&mut content)?).into_owned();
    if name.is_empty()
        || dimensions.as_chunks().0.iter().filter(|&&size| u32::from_le_bytes(size) > 1).count() > 1
    {
        return Ok(None);
    }
    let (kind, size, _) = tag(&mut content)?;
    let (width, decode): (usize, fn(&[u8; 8]) -> f64) = match kind {
        1 => (1, |bytes| f64::from(bytes[0].cast_signed())),
        2 => (1, |bytes| f64::from(bytes[0])),
        3 => (2, |&bytes| f64::from(i64::from_le_bytes(bytes) as i16)),
        4 => (2, |&bytes| f64::from(u64::from_le_bytes(bytes) as u16)),
        5 => (4, |&bytes| f64::from(i64::from_le_bytes(bytes) as i32)),
        6 => (4, |&bytes| f64::from(u64::from_le_bytes(bytes) as u32)),
        7 => (4, |&bytes| f64::from(f32::from_bits(u64::from_le_bytes(bytes) as u32))),
        9 => (8, |&bytes| f64::from_le_bytes(bytes)),
        12 => (8, |&bytes| i64::from_le_bytes(bytes) as f64),
        13 => (8, |&bytes| u64::from_le_bytes(bytes) as f64),
        _ => refuse!("the values of {name} are of an unknown type"),
    };
    Ok(Some(Vector { name, len: size / width as u64, width, decode, values: content }))
}
