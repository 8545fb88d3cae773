//! Numbers in binary files.

use crate::error::{Fault, refuse};

/// Reads the little-endian fields of a header in turn, and fails where the bytes end.
pub(crate) struct Fields<'a> {
    bytes: &'a [u8],
    position: usize,
}

macro_rules! numbers {
    ($($kind:ident),*) => {$(
        pub(crate) fn $kind(&mut self) -> Result<$kind, Fault> {
            let mut bytes = [0; size_of::<$kind>()];
            bytes.copy_from_slice(self.take(size_of::<$kind>())?);
            Ok($kind::from_le_bytes(bytes))
        }
    )*};
}

impl<'a> Fields<'a> {
    pub(crate) fn at(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position }
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        let Some(bytes) = self.bytes.get(self.position..).and_then(|rest| rest.get(..count)) else {
            refuse!("the file ends within a header, or the header is damaged")
        };
        self.position += count;
        Ok(bytes)
    }

    numbers!(u8, u16, i16, u32, i32, u64, i64, f32, f64);
}

/// How a sample is stored. All are little-endian, but for the one that says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    I16,
    I16BigEndian,
    U16,
    I32,
    F32,
}

impl Encoding {
    pub(crate) fn width(self) -> u64 {
        match self {
            Self::I16 | Self::I16BigEndian | Self::U16 => 2,
            Self::I32 | Self::F32 => 4,
        }
    }

    /// The lowest and highest value, where a converter's range sets them.
    pub(crate) fn limits(self) -> Option<[f64; 2]> {
        match self {
            Self::I16 | Self::I16BigEndian => Some([i16::MIN.into(), i16::MAX.into()]),
            Self::U16 => Some([0.0, u16::MAX.into()]),
            Self::I32 | Self::F32 => None,
        }
    }

    /// Fills `out` from samples that begin every `step` bytes.
    pub(crate) fn decode(self, bytes: &[u8], step: usize, out: &mut [f32]) {
        fn each(bytes: &[u8], step: usize, out: &mut [f32], value: impl Fn(&[u8]) -> f32) {
            for (sample, bytes) in out.iter_mut().zip(bytes.chunks(step)) {
                *sample = value(bytes);
            }
        }
        match self {
            Self::I16 => each(bytes, step, out, |b| i16::from_le_bytes([b[0], b[1]]).into()),
            Self::I16BigEndian => each(bytes, step, out, |b| i16::from_be_bytes([b[0], b[1]]).into()),
            Self::U16 => each(bytes, step, out, |b| u16::from_le_bytes([b[0], b[1]]).into()),
            Self::I32 => each(bytes, step, out, |b| i32::from_le_bytes([b[0], b[1], b[2], b[3]]) as f32),
            Self::F32 => each(bytes, step, out, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]])),
        }
    }
}
