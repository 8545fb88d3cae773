//! The file system within a PVFS file: a table of files, each a tree of blocks.

use std::collections::HashSet;
use std::fs::File;
use std::path::Path;

use crate::bytes::Fields;
use crate::disk;
use crate::error::{Fault, refuse};
use crate::text::decode_field;

/// The type, the blocks before and after, the block's own place, and a count.
const BLOCK_HEADER_BYTES: u64 = 29;
/// Data and tree blocks then name their parent.
const PARENT_BYTES: u64 = 8;
const ENTRY_BYTES: usize = 272;
const DATA: u8 = 1;
const TREE: u8 = 2;
const TABLE: u8 = 3;

struct Entry {
    name: String,
    start_block: u64,
    size: u64,
}

pub(super) struct Container {
    file: File,
    length: u64,
    block_size: u64,
    entries: Vec<Entry>,
}

/// Where the bytes of one of the files are.
pub(super) struct Member {
    /// For each block, its first byte's address in the member, and its position in the container.
    blocks: Vec<(u64, u64)>,
    /// Less than the table says, if the container is cut short.
    pub(super) size: u64,
    pub(super) is_cut: bool,
}

struct Block {
    kind: u8,
    next: i64,
    count: u64,
}

impl Container {
    pub(super) fn open(path: &Path) -> Result<Self, Fault> {
        const MAX_FILES: usize = 10_000;
        let (file, length) = disk::open(path)?;
        let mut container = Self { file, length, block_size: 0, entries: Vec::new() };
        let header = container.bytes(0, 20)?;
        let mut fields = Fields::at(&header, 8);
        container.block_size = fields.u32()?.into();
        let mut next = fields.i64()?;
        if container.block_size <= PARENT_BYTES {
            refuse!("its PVFS header is damaged");
        }
        let mut seen = HashSet::new();
        while let Ok(position) = u64::try_from(next) {
            let block = container.block(position)?;
            if block.kind != TABLE
                || !seen.insert(position)
                || container.entries.len() + block.count as usize > MAX_FILES
            {
                refuse!("its table of files is damaged");
            }
            for entry in container
                .bytes(position + BLOCK_HEADER_BYTES, block.count * ENTRY_BYTES as u64)?
                .chunks(ENTRY_BYTES)
            {
                let mut fields = Fields::at(entry, 0);
                let start_block = fields.u64()?;
                let size = fields.u64()?;
                let name = entry[fields.position()..].split(|&byte| byte == 0).next().unwrap_or_default();
                container.entries.push(Entry { name: decode_field(name), start_block, size });
            }
            next = block.next;
        }
        Ok(container)
    }

    fn bytes(&self, position: u64, count: u64) -> Result<Vec<u8>, Fault> {
        if position.saturating_add(count) > self.length {
            refuse!("the file ends too early");
        }
        let mut bytes = vec![0; count as usize];
        disk::read_at(&self.file, position, &mut bytes)?;
        Ok(bytes)
    }

    fn block(&self, position: u64) -> Result<Block, Fault> {
        let bytes = self.bytes(position, BLOCK_HEADER_BYTES)?;
        let mut fields = Fields::at(&bytes, 17);
        Ok(Block { kind: bytes[0], next: fields.i64()?, count: fields.u32()?.into() })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name.as_str())
    }

    pub(super) fn member(&self, name: &str) -> Option<Member> {
        let entry = self.entries.iter().find(|entry| entry.name == name)?;
        let mut member = Member { blocks: Vec::new(), size: 0, is_cut: false };
        // What lies before a fault is still good.
        let _ = self.gather(entry.start_block, 0, 0, &mut member);
        member.is_cut = member.size < entry.size;
        member.size = member.size.min(entry.size);
        Some(member)
    }

    /// Adds the block at `position`, which holds the member's bytes from `address` on, or the blocks below it.
    fn gather(&self, position: u64, address: u64, depth: usize, member: &mut Member) -> Result<(), Fault> {
        const MAX_DEPTH: usize = 8;
        let block = self.block(position)?;
        let content = position + BLOCK_HEADER_BYTES + PARENT_BYTES;
        let is_in_order = address == member.size && address < self.length && depth <= MAX_DEPTH;
        match block.kind {
            DATA if is_in_order => {
                member.blocks.push((address, content));
                member.size += (self.block_size - PARENT_BYTES).min(self.length.saturating_sub(content));
            }
            TREE if is_in_order && block.count > 0 && block.count * 16 <= self.block_size => {
                for mapping in self.bytes(content, block.count * 16)?.chunks(16) {
                    let mut fields = Fields::at(mapping, 0);
                    let address = fields.u64()?;
                    self.gather(fields.u64()?, address, depth + 1, member)?;
                }
            }
            _ => refuse!("a block is damaged"),
        }
        Ok(())
    }

    pub(super) fn read(&self, member: &Member) -> Result<Vec<u8>, Fault> {
        if member.size > crate::limits::TEXT_BYTES {
            refuse!(
                "a table within it is larger than {} MB, which is the limit",
                crate::limits::TEXT_BYTES >> 20
            );
        }
        self.read_part(member, 0, member.size)
    }

    pub(super) fn read_part(&self, member: &Member, address: u64, count: u64) -> Result<Vec<u8>, Fault> {
        if address.saturating_add(count) > member.size {
            refuse!("the file ends too early");
        }
        let mut bytes = Vec::new();
        while (bytes.len() as u64) < count {
            let (position, at_hand) = member.locate(address + bytes.len() as u64);
            bytes.extend(self.bytes(position, at_hand.min(count - bytes.len() as u64))?);
        }
        Ok(bytes)
    }
}

impl Member {
    /// Where in the container the byte at `address` is, and how many from there on lie side by side.
    pub(super) fn locate(&self, address: u64) -> (u64, u64) {
        let next = self.blocks.partition_point(|&(start, _)| start <= address);
        let (start, position) = self.blocks[next - 1];
        let end = self.blocks.get(next).map_or(self.size, |&(start, _)| start.min(self.size));
        (position + address - start, end - address)
    }
}
