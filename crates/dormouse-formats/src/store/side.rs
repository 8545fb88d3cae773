//! The hidden folder beside a scoring file, for its last good copy, its lock and its history.
//!
//! It is made as open to colleagues as the folder that it is in. Where someone cannot write in it all the same, they
//! use a second one. Everyone reads both, and takes the locks in both.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::disk;

const FOLDERS: [&str; 2] = [".dormouse", ".dormouse-shared"];

/// Where the side file with this ending can be, in the order in which they are tried.
pub(super) fn files(scoring_file: &Path, ending: &str) -> [PathBuf; 2] {
    FOLDERS
        .map(|folder| disk::folder_of(scoring_file).join(folder).join(disk::file_name(scoring_file) + ending))
}

/// Makes the folder, unless it is there.
pub(super) fn create_folder(folder: &Path) -> io::Result<()> {
    match fs::create_dir(folder) {
        Ok(()) => share(folder),
        Err(_) if folder.is_dir() => {}
        Err(error) => return Err(error),
    }
    hide(folder);
    Ok(())
}

/// Gives a new file or folder the group and the permissions of the folder that it is in, as far as the drive has any.
#[cfg(unix)]
fn share(path: &Path) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    if let Ok(parent) = fs::metadata(disk::folder_of(path)) {
        // Without the sticky bit, which would keep colleagues from replacing a last good copy.
        let mode = parent.mode() & if path.is_dir() { 0o2777 } else { 0o666 };
        let _ = chown(path, None, Some(parent.gid()));
        let _ = fs::set_permissions(path, fs::Permissions::from_mode(mode));
    }
}

/// Windows passes a folder's permissions on by itself.
#[cfg(not(unix))]
fn share(_: &Path) {}

/// A dot hides nothing on Windows, so a folder that another system made is hidden too.
#[cfg(windows)]
#[allow(unsafe_code)]
fn hide(folder: &Path) {
    use std::os::windows::ffi::OsStrExt;
    use std::os::windows::fs::MetadataExt;

    use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_HIDDEN, SetFileAttributesW};

    let attributes = fs::metadata(folder).map_or(FILE_ATTRIBUTE_HIDDEN, |own| own.file_attributes());
    if disk::is_hidden(folder) && attributes & FILE_ATTRIBUTE_HIDDEN == 0 {
        // In the canonical form, a path may be of any length.
        let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
        let name: Vec<u16> = folder.as_os_str().encode_wide().chain([0]).collect();
        // SAFETY: the name ends in a zero, and outlives the call.
        unsafe { SetFileAttributesW(name.as_ptr(), attributes | FILE_ATTRIBUTE_HIDDEN) };
    }
}

#[cfg(not(windows))]
fn hide(_: &Path) {}

pub(super) enum Lock {
    /// Other writers are kept out until it is dropped.
    Held {
        _files: Vec<File>,
    },
    /// The drive has no locks, or no lock file can be made.
    Unavailable,
    Busy,
}

impl Lock {
    pub(super) fn of(scoring_file: &Path) -> Self {
        let paths = files(scoring_file, ".lock");
        // Ours is made before the other is looked for, so of two who begin at once, one sees the other.
        let own = paths.iter().enumerate().find_map(|(index, path)| Some((index, open_to_write(path).ok()?)));
        let Some((own_index, own)) = own else { return Self::Unavailable };
        let other = File::open(&paths[1 - own_index]).ok();
        let mut files: Vec<(File, bool)> = other.into_iter().map(|file| (file, false)).collect();
        // Everyone takes them in one order.
        files.insert(own_index.min(files.len()), (own, true));
        for _ in 0..1000 {
            // NFS gives only a shared lock on a file that is not ours to write, which still keeps its owner out.
            match files
                .iter()
                .try_for_each(|(file, is_own)| if *is_own { file.try_lock() } else { file.try_lock_shared() })
            {
                Ok(()) => return Self::Held { _files: files.into_iter().map(|(file, _)| file).collect() },
                Err(TryLockError::Error(_)) => return Self::Unavailable,
                Err(TryLockError::WouldBlock) => files.iter().for_each(|(file, _)| drop(file.unlock())),
            }
            std::thread::sleep(Duration::from_millis(3));
        }
        Self::Busy
    }
}

fn open_to_write(path: &Path) -> io::Result<File> {
    create_folder(disk::folder_of(path))?;
    match File::create_new(path) {
        Ok(file) => {
            share(path);
            Ok(file)
        }
        Err(_) => File::options().read(true).write(true).open(path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_writer_in_the_second_folder_keeps_out_one_in_the_first() {
        let folder = tempfile::tempdir().unwrap();
        let (file, first) = (folder.path().join("a.dormouse.json"), folder.path().join(FOLDERS[0]));
        fs::write(&first, "in the way, for any user").unwrap();
        let second_users = Lock::of(&file);
        assert!(matches!(second_users, Lock::Held { .. }));
        fs::remove_file(&first).unwrap();
        assert!(matches!(Lock::of(&file), Lock::Busy));
        drop(second_users);
        assert!(matches!(Lock::of(&file), Lock::Held { .. }));
    }

    #[cfg(unix)]
    #[test]
    fn the_folder_and_the_lock_are_as_open_as_the_recordings_folder() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o770)).unwrap();
        let file = folder.path().join("a.dormouse.json");
        let _lock = Lock::of(&file);
        let [lock, _] = files(&file, ".lock");
        let mode = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
        assert_eq!([disk::folder_of(&lock), &lock].map(mode), [0o770, 0o660]);
    }

    #[cfg(windows)]
    #[test]
    fn the_folder_is_hidden() {
        use std::os::windows::fs::MetadataExt;
        let folder = tempfile::tempdir().unwrap();
        let _lock = Lock::of(&folder.path().join("a.dormouse.json"));
        assert_eq!(folder.path().join(FOLDERS[0]).metadata().unwrap().file_attributes() & 2, 2);
    }
}
