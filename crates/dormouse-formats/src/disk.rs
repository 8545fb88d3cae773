//! Reading from any thread, and writing so that a file is whole or untouched.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{Fault, FileError, InFile, Result, refuse};
use crate::limits;

/// How the names of files that are still being written end.
pub(crate) const UNFINISHED: &str = ".unfinished";

/// How macOS's `._NAME` files begin, which hold the attributes of `NAME` on drives that have none.
const APPLE_DOUBLE: [u8; 4] = [0, 5, 0x16, 7];
/// The pauses after which a refused operation is tried again, in milliseconds.
const RETRY_PAUSES_MS: [u64; 8] = [10, 20, 40, 80, 160, 320, 500, 500];

/// Writes a file beside `path`, flushes it to the disk and only then gives it that name. If `write` fails
/// or the process dies, whatever was at `path` is untouched.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    replace(path, write)
        .map_err(|error| FileError::new(path, format_args!("cannot write it: {}", Fault::from(error))))
}

/// [`write_atomically`] for content that is already in memory.
pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically(path, |out| out.write_all(bytes))
}

pub(crate) fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A pipe or a device is written to, never replaced.
        let mut out = BufWriter::new(File::options().write(true).open(path)?);
        return write(&mut out).and_then(|()| out.flush());
    }
    if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
        // Renaming would get past this, but someone meant it.
        return Err(io::Error::other("the file is read-only"));
    }
    let path = resolved(path);
    let folder = folder_of(&path);
    // Opened as any new file is, so that colleagues can read it: temporary files are private by default.
    let temporary = tempfile::Builder::new()
        .prefix(&unfinished_prefix(&path))
        .suffix(UNFINISHED)
        .make_in(folder, |name| File::create_new(name))?;
    if let Some(existing) = existing {
        // Some network drives have no permissions to keep.
        let _ = temporary.as_file().set_permissions(existing.permissions());
    }
    let (file, mut temporary) = temporary.into_parts();
    let mut out = BufWriter::with_capacity(1 << 16, file);
    write(&mut out)?;
    close(out.into_inner()?, &temporary, File::sync_all)?;
    // Unlike tempfile's own, this rename takes Windows' long paths.
    with_retries(|| fs::rename(&temporary, &path))?;
    temporary.disable_cleanup(true);
    // This makes the new name durable too, on the systems that let a folder be opened.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Flushes and closes a file. A drive that has no flush sends the data on closing, so there the length is checked.
fn close(mut file: File, path: &Path, flush: impl Fn(&File) -> io::Result<()>) -> io::Result<()> {
    match flush(&file) {
        Err(error) if is_unsupported(&error) => {
            let written = file.stream_position()?;
            drop(file);
            if fs::metadata(path)?.len() == written {
                Ok(())
            } else {
                Err(io::Error::other("the drive did not take all of it"))
            }
        }
        flushed => flushed,
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    // Windows' "invalid function" and "not supported"; elsewhere ENOTTY, and macOS's ENOTSUP.
    let codes: &[i32] = if cfg!(windows) { &[1, 50] } else { &[25, 45] };
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// A virus scanner, an indexer or a colleague's program may hold a file for a moment.
pub(crate) fn with_retries<T>(mut operation: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    use ErrorKind::{IsADirectory, NotADirectory, NotFound, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
    for pause_ms in RETRY_PAUSES_MS {
        match operation() {
            Err(error)
                if !matches!(
                    error.kind(),
                    NotFound
                        | NotADirectory
                        | IsADirectory
                        | ReadOnlyFilesystem
                        | StorageFull
                        | QuotaExceeded
                ) =>
            {
                std::thread::sleep(Duration::from_millis(pause_ms));
            }
            outcome => return outcome,
        }
    }
    operation()
}

/// The one path of a file, as people write it. Some virtual drives cannot follow links; there it is only absolute.
pub fn resolved(path: &Path) -> PathBuf {
    dunce::canonicalize(path).or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

/// A relative path with forward slashes, which every system reads. Any other stays as it is.
pub(crate) fn portable(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) && path.is_relative() { text.replace('\\', "/") } else { text.into_owned() }
}

/// Whether listings pass over the file, as they do over macOS's `._` files and our unfinished ones.
pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Whether the file only holds macOS's attributes of the one whose name follows its `._`.
pub(crate) fn is_apple_double(path: &Path) -> bool {
    let mut start = [0; 4];
    file_name(path).starts_with("._")
        && File::open(path)
            .and_then(|mut file| file.read_exact(&mut start))
            .is_ok_and(|()| start == APPLE_DOUBLE)
}

/// How the names of unfinished versions of `path` start.
pub(crate) fn unfinished_prefix(path: &Path) -> String {
    let name = file_name(path);
    format!(".{}.", &name[..name.floor_char_boundary(200)])
}

/// Opens a file that has content, and gives its length.
pub(crate) fn open(path: &Path) -> Result<(File, u64), Fault> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        refuse!("it is a folder, not a file");
    } else if !metadata.is_file() {
        refuse!("it is a pipe or a device, not a file");
    } else if metadata.len() == 0 {
        refuse!("the file is empty");
    } else if is_apple_double(path) {
        refuse!("it holds only macOS's attributes of {}; open that file instead", &file_name(path)[2..]);
    }
    Ok((File::open(path)?, metadata.len()))
}

/// The first bytes of a file: enough to tell what it is.
pub(crate) fn head(path: &Path) -> Result<Vec<u8>, Fault> {
    let mut head = Vec::new();
    open(path)?.0.take(1 << 16).read_to_end(&mut head)?;
    Ok(head)
}

pub(crate) fn read_whole(path: &Path) -> Result<Vec<u8>, Fault> {
    if open(path)?.1 > limits::TEXT_BYTES {
        refuse!("it is larger than {} MB, the limit for scores and tables", limits::TEXT_BYTES >> 20);
    }
    Ok(fs::read(path)?)
}

/// The files in a folder that are not hidden, in no order.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder).in_file(folder)?.flatten().map(|entry| entry.path());
    Ok(paths.filter(|path| !is_hidden(path) && path.is_file()).collect())
}

/// Fills `buffer` from `offset` on. Threads can share the file, since no read depends on its cursor.
#[cfg(unix)]
pub(crate) fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
pub(crate) fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    let mut done = 0;
    while done < buffer.len() {
        match std::os::windows::fs::FileExt::seek_read(file, &mut buffer[done..], offset + done as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => done += count,
        }
    }
    Ok(())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub(crate) fn file_stem(path: &Path) -> String {
    path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The folder for the user's settings and models, and for work that cannot be saved beside its recording.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataFolder(PathBuf);

impl DataFolder {
    /// The folder in `DORMOUSE_HOME`, or else the system's place for a user's data. It may not exist yet.
    pub fn locate() -> Self {
        let chosen = std::env::var_os("DORMOUSE_HOME").filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = || directories::BaseDirs::new().map(|folders| folders.data_local_dir().join("dormouse"));
        Self(chosen.or_else(usual).unwrap_or_else(|| std::env::temp_dir().join("dormouse")))
    }

    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drive_without_a_flush_is_written_to_but_one_that_fails_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        let attempt = |flush: &dyn Fn(&File) -> io::Result<()>| {
            let mut file = File::create(&path).unwrap();
            file.write_all(b"labels").unwrap();
            close(file, &path, flush).is_ok()
        };
        assert!(attempt(&|_| Err(ErrorKind::Unsupported.into())));
        assert!(attempt(&|_| Err(io::Error::from_raw_os_error(if cfg!(windows) { 50 } else { 45 }))));
        assert!(!attempt(&|_| Err(ErrorKind::StorageFull.into())));
        assert!(!attempt(&|file| file.set_len(2).and(Err(ErrorKind::Unsupported.into()))));
    }

    #[test]
    fn a_refusal_is_tried_again_and_a_full_disk_is_not() {
        let attempts = |kind: ErrorKind| {
            let mut count = 0;
            let outcome = with_retries(|| {
                count += 1;
                if count < 4 { Err(kind.into()) } else { Ok(()) }
            });
            (count, outcome.is_ok())
        };
        assert_eq!(
            [ErrorKind::PermissionDenied, ErrorKind::StorageFull].map(attempts),
            [(4, true), (1, false)]
        );
    }
}
