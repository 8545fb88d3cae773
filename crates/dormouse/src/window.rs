//! Opening the window.

use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Arguments {
    /// A recording, or a folder of recordings, to open in the window
    #[arg(value_name = "FILE|FOLDER")]
    path: Option<PathBuf>,
    /// Open a simulated day of a mouse
    #[arg(long, conflicts_with = "path")]
    demo: bool,
}

#[cfg(feature = "window")]
pub(crate) fn run(arguments: Arguments) -> anyhow::Result<()> {
    use dormouse_gui::Start;

    #[cfg(windows)]
    leave_own_console();
    dormouse_gui::run(match arguments.path {
        Some(path) => Start::Path(path),
        None if arguments.demo => Start::Demo,
        None => Start::Empty,
    })
}

/// Closes the console that Windows makes for a double click. As a program of the "windows" subsystem this one would
/// get none, but then no shell would wait for a subcommand or show what it prints.
#[cfg(all(windows, feature = "window"))]
#[allow(unsafe_code)]
fn leave_own_console() {
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetConsoleProcessList(processes: *mut u32, room: u32) -> u32;
        safe fn FreeConsole() -> i32;
    }
    let mut processes = [0_u32; 2];
    // SAFETY: it writes no more than `room` numbers, which is what the array holds.
    if unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) } == 1 {
        FreeConsole();
    }
}

#[cfg(not(feature = "window"))]
pub(crate) fn run(_: Arguments) -> anyhow::Result<()> {
    anyhow::bail!("this build has no window; `dormouse --help` lists its subcommands")
}
