//! The header of a NumPy array.

use std::io::Read;

use crate::error::{Fault, refuse};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

pub(crate) struct Header {
    /// NumPy's letter for the type: `i`, `u`, `f`, `b`, `S`, `U`, or `O` for pickled objects.
    pub(crate) kind: char,
    /// The bytes of one value.
    pub(crate) width: u64,
    pub(crate) is_big_endian: bool,
    pub(crate) fortran_order: bool,
    pub(crate) shape: Vec<u64>,
    /// Where the values begin.
    pub(crate) length: u64,
}

impl Header {
    pub(crate) fn read(from: &mut dyn Read) -> Result<Self, Fault> {
        const MAX_BYTES: u32 = 1 << 16;
        let mut start = [0; 8];
        from.read_exact(&mut start)?;
        if !start.starts_with(MAGIC) {
            refuse!("it is no NumPy array");
        }
        let mut size = [0; 4];
        let size_bytes = if start[6] == 1 { 2 } else { 4 };
        from.read_exact(&mut size[..size_bytes])?;
        let mut text = vec![0; u32::from_le_bytes(size).min(MAX_BYTES) as usize];
        from.read_exact(&mut text)?;
        let length = (start.len() + size_bytes + text.len()) as u64;
        Self::parse(&String::from_utf8_lossy(&text), length)
            .ok_or_else(|| Fault::new("the header of the NumPy array is damaged"))
    }

    fn parse(text: &str, length: u64) -> Option<Self> {
        let after = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1.trim_start());
        // A list in place of the text describes records, which are not read.
        let descr = after("descr")?.strip_prefix('\'').map_or(Some("|V0"), |rest| rest.split('\'').next())?;
        let kind = descr.chars().nth(1)?;
        let size = descr.get(2..).and_then(|size| size.parse::<u16>().ok()).map_or(0, u64::from);
        let (sizes, _) = after("shape")?.strip_prefix('(')?.split_once(')')?;
        let sizes = sizes.split(',').map(|size| size.trim().trim_end_matches('L'));
        Some(Self {
            kind,
            width: if kind == 'U' { size * 4 } else { size },
            is_big_endian: descr.starts_with('>'),
            fortran_order: after("fortran_order")?.starts_with("True"),
            shape: sizes
                .filter(|size| !size.is_empty())
                .map(|size| size.parse().ok())
                .collect::<Option<_>>()?,
            length,
        })
    }
}
