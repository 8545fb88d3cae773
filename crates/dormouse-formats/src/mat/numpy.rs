//! NumPy's `.npy` as one variable, and `.npz`, a zip archive of them, as several.

use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::read::DeflateDecoder;

use super::Variable;
use super::stream::{Array, UTF_8, Visitor};
use crate::bytes::Fields;
use crate::error::{Fault, refuse};
use crate::{disk, npy};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const ZIP_HEADER_BYTES: usize = 30;

pub(crate) fn is_numpy(head: &[u8]) -> bool {
    let first_name = || {
        let length = Fields::at(head, 26).u16()?;
        Fields::at(head, ZIP_HEADER_BYTES).take(length.into())
    };
    head.starts_with(npy::MAGIC)
        || head.starts_with(ZIP_MAGIC) && first_name().is_ok_and(|name| name.ends_with(b".npy"))
}

pub(super) fn for_each_array(path: &Path, visit: &mut Visitor<'_>) -> Result<(), Fault> {
    let (mut file, length) = disk::open(path)?;
    if disk::head(path)?.starts_with(npy::MAGIC) {
        return array(&disk::file_stem(path), &mut BufReader::new(file), visit).map(drop);
    }
    let mut position = 0;
    loop {
        let mut header = [0; ZIP_HEADER_BYTES];
        file.seek(SeekFrom::Start(position))?;
        file.read_exact(&mut header)?;
        if !header.starts_with(ZIP_MAGIC) {
            return Ok(());
        }
        let method = Fields::at(&header, 8).u16()?;
        let mut name = vec![0; Fields::at(&header, 26).u16()?.into()];
        let mut extra = vec![0; Fields::at(&header, 28).u16()?.into()];
        file.read_exact(&mut name)?;
        file.read_exact(&mut extra)?;
        // A size that does not fit stands in the extra field, after its tag, its length and the unpacked size.
        let size = match Fields::at(&header, 18).u32()? {
            u32::MAX => Fields::at(&extra, 12).u64()?,
            size => size.into(),
        };
        position = file.stream_position()?.saturating_add(size);
        if position > length || size == 0 {
            refuse!("the archive is damaged or cut short");
        }
        let packed = BufReader::new((&file).take(size));
        let mut content: Box<dyn Read> = match method {
            0 => Box::new(packed),
            8 => Box::new(DeflateDecoder::new(packed)),
            _ => refuse!("the archive is packed in a way that NumPy does not use"),
        };
        if !array(String::from_utf8_lossy(&name).trim_end_matches(".npy"), &mut content, visit)? {
            return Ok(());
        }
    }
}

/// MATLAB's number for the same type.
fn matlab_kind(header: &npy::Header) -> Option<u32> {
    match (header.kind, header.width) {
        _ if header.is_big_endian => None,
        ('i', 1) => Some(1),
        ('u' | 'b', 1) => Some(2),
        ('i', 2) => Some(3),
        ('u', 2) => Some(4),
        ('i', 4) => Some(5),
        ('u', 4) => Some(6),
        ('f', 4) => Some(7),
        ('f', 8) => Some(9),
        ('i', 8) => Some(12),
        ('u', 8) => Some(13),
        ('S', 1..) => Some(UTF_8),
        ('U', 1..) => Some(18),
        _ => None,
    }
}

fn array(name: &str, values: &mut dyn Read, visit: &mut Visitor<'_>) -> Result<bool, Fault> {
    // A point would make it a field of a struct.
    let path = name.replace('.', "_");
    let header = npy::Header::read(values)?;
    let mut sizes: Vec<u64> = header.shape.iter().copied().filter(|&size| size != 1).collect();
    let Some(kind) = matlab_kind(&header).filter(|_| sizes.len() <= 2) else {
        return visit(Array::without_values(Variable::unreadable(path), values));
    };
    // MATLAB's first dimension is the one along which values lie side by side.
    if !header.fortran_order {
        sizes.reverse();
    }
    sizes.resize(2, 1);
    let mut variable = Variable::new(path, sizes[0], sizes[1]);
    if !matches!(header.kind, 'S' | 'U') {
        variable.is_integer = header.kind != 'f';
        let size = variable.len().saturating_mul(header.width);
        return visit(Array { variable, is_text: false, kind, size, values });
    }
    for number in 1..=variable.len().min(crate::limits::CHANNELS as u64) {
        let index = if variable.len() == 1 { String::new() } else { format!("{{{number}}}") };
        let cell = Variable::new(format!("{}{index}", variable.path), 1, header.width);
        let mut text = values.take(header.width);
        if !visit(Array { variable: cell, is_text: true, kind, size: header.width, values: &mut text })? {
            return Ok(false);
        }
        io::copy(&mut text, &mut io::sink())?;
    }
    Ok(true)
}
