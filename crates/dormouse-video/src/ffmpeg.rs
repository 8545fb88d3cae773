//! The user's ffmpeg and ffprobe, and the only way in which a file is named to them.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::Context as _;

/// Containers of video. A playlist under a clip's name, which could name other files or addresses, is none of them.
const CONTAINERS: &str = "mov,avi,matroska,ogg,asf,mpeg,mpegts,flv";

#[derive(Clone, Debug)]
pub(crate) struct Ffmpeg {
    folder: PathBuf,
    /// The option that keeps frames from being repeated or dropped, which was renamed in 5.1.
    pub(crate) timing_option: &'static str,
}

impl Ffmpeg {
    /// Beside this program, or where the system keeps programs. The error says what to install.
    pub(crate) fn find() -> anyhow::Result<Self> {
        let beside = std::env::current_exe().ok().and_then(|program| Some(program.parent()?.to_owned()));
        let listed = std::env::var_os("PATH").unwrap_or_default();
        // A program that is started from the Finder has no Homebrew on its path.
        let homebrew =
            ["/opt/homebrew/bin", "/usr/local/bin"].into_iter().filter(|_| cfg!(target_os = "macos"));
        Self::among(
            beside.into_iter().chain(std::env::split_paths(&listed)).chain(homebrew.map(PathBuf::from)),
        )
    }

    pub(crate) fn among(folders: impl IntoIterator<Item = PathBuf>) -> anyhow::Result<Self> {
        let has_both = |folder: &PathBuf| {
            folder.is_absolute() && ["ffmpeg", "ffprobe"].iter().all(|name| program(folder, name).is_file())
        };
        let folder = folders.into_iter().find(has_both).context(if cfg!(windows) {
            "Video needs the free program FFmpeg. Put ffmpeg.exe and ffprobe.exe from ffmpeg.org beside Dormouse, or run \"winget install ffmpeg\" and start Dormouse again"
        } else if cfg!(target_os = "macos") {
            "Video needs the free program FFmpeg. Install it with \"brew install ffmpeg\""
        } else {
            "Video needs the free program FFmpeg. Install your system's package, as with \"sudo apt install ffmpeg\""
        })?;
        let mut found = Self { folder, timing_option: "-vsync" };
        let help =
            found.command("ffmpeg").args(["-h", "long"]).output().context("ffmpeg cannot be started")?;
        if String::from_utf8_lossy(&help.stdout).contains("-fps_mode") {
            found.timing_option = "-fps_mode";
        }
        Ok(found)
    }

    pub(crate) fn command(&self, name: &str) -> Command {
        let mut command = Command::new(program(&self.folder, name));
        command.arg("-hide_banner").stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(windows)]
        {
            const CREATE_NO_WINDOW: u32 = 0x0800_0000;
            std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
        }
        command
    }
}

fn program(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
}

/// The arguments that make `path` the input: as a file, whatever its name looks like.
pub(crate) fn input(path: &Path) -> io::Result<Vec<OsString>> {
    let mut name = OsString::from("file:");
    name.push(std::path::absolute(path)?);
    let options = ["-protocol_whitelist", "file", "-format_whitelist", CONTAINERS, "-i"];
    Ok(options.into_iter().map(OsString::from).chain([name]).collect())
}

/// It ends when this is dropped. Should Dormouse be killed, it ends on finding that nobody reads its output.
pub(crate) struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_it_the_error_says_what_to_install() {
        let folder = tempfile::tempdir().unwrap();
        let error = Ffmpeg::among([folder.path().to_owned()]).unwrap_err().to_string();
        assert!(error.contains("install ffmpeg"), "{error}");
    }
}
