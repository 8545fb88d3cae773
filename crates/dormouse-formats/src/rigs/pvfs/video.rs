//! A camera's frames within a PVFS file: an index of their times, and a file of VP8 frames that each follow their size.

use std::path::Path;
use std::sync::Arc;

use super::container::{Container, Member};
use super::{Database, is_pvfs};
use crate::bytes::Fields;
use crate::disk;
use crate::error::{Fault, InFile, Result, refuse};

const MAGIC: &[u8] = b"PVID";
const HEADER_BYTES: usize = 1024;
const ENTRY_BYTES: usize = 24;
const MAX_FRAME_BYTES: u32 = 16 << 20;

pub struct EmbeddedVideo {
    pub name: String,
    /// Width and height.
    pub size: [u32; 2],
    /// Each frame's, in seconds from the start of the recording. They never fall.
    pub times_s: Vec<f64>,
    addresses: Vec<u64>,
    frames: Member,
    container: Arc<Container>,
}

impl EmbeddedVideo {
    /// One for each camera; none in a file of any other format.
    pub fn all_in(path: &Path) -> Result<Vec<Self>> {
        let read = || {
            if !disk::head(path).is_ok_and(|head| is_pvfs(&head)) {
                return Ok(Vec::new());
            }
            let container = Arc::new(Container::open(path)?);
            let origin_s = super::origin_s(&super::indexed(&container, &Database::within(&container)?)?.0);
            let mut videos = Vec::new();
            for name in container.names().filter_map(|name| name.strip_suffix("_frames")) {
                videos.extend(Self::of(&container, name, origin_s)?);
            }
            Ok::<_, Fault>(videos)
        };
        read().in_file(path)
    }

    fn of(container: &Arc<Container>, name: &str, origin_s: f64) -> Result<Option<Self>, Fault> {
        let [Some(index), Some(frames)] =
            ["index", "frames"].map(|part| container.member(&format!("{name}_{part}")))
        else {
            return Ok(None);
        };
        let index = container.read(&index)?;
        if !index.starts_with(MAGIC) {
            refuse!("the index of its video is damaged");
        }
        let mut header = Fields::at(&index, 8);
        let (height, width) = (header.u32()?, header.u32()?);
        let (mut times_s, mut addresses) = (Vec::<f64>::new(), Vec::new());
        for entry in index.get(HEADER_BYTES..).unwrap_or_default().as_chunks::<ENTRY_BYTES>().0 {
            let mut fields = Fields::at(entry, 0);
            let time_s = fields.i64()? as f64 - origin_s + fields.f64()?;
            let address = fields.u64()?;
            if !time_s.is_finite() || address >= frames.size {
                break;
            }
            times_s.push(times_s.last().map_or(time_s, |&last_s| time_s.max(last_s)));
            addresses.push(address);
        }
        let (name, size, container) = (name.to_owned(), [width, height], Arc::clone(container));
        Ok((!times_s.is_empty()).then_some(Self { name, size, times_s, addresses, frames, container }))
    }

    /// As it is compressed; `None` past the end, or where the file is damaged.
    pub fn frame(&self, index: usize) -> Option<Vec<u8>> {
        let address = *self.addresses.get(index)?;
        let size = Fields::at(&self.container.read_part(&self.frames, address, 4).ok()?, 0).u32().ok()?;
        (size <= MAX_FRAME_BYTES)
            .then(|| self.container.read_part(&self.frames, address + 4, size.into()).ok())?
    }
}
