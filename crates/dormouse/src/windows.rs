//! What a program has to do by itself on Windows: expand wildcards, and find or leave a console.
//!
//! The package has this program twice. `dormouse.exe` is marked as a windowed program, so a double click opens no
//! console. `dormouse.com` is a console program, which a shell prefers for the name `dormouse`, and waits for.

#![allow(unsafe_code)]

use std::ffi::OsString;
use std::path::Path;

use windows_sys::Win32::System::Console::{
    ATTACH_PARENT_PROCESS, AttachConsole, FreeConsole, GetConsoleProcessList, GetStdHandle, STD_ERROR_HANDLE,
};

/// As a Unix shell would pass them: a wildcard matches no hidden name, such as macOS's `._day1.edf`.
pub(crate) fn arguments() -> Vec<OsString> {
    let typed: Vec<OsString> = std::env::args_os().collect();
    wild::args_os()
        .filter(|own| typed.contains(own) || !dormouse_formats::is_hidden(Path::new(own)))
        .collect()
}

/// Lets the windowed program print to the console that started it. Returns whether it took that up.
pub(crate) fn attach_console() -> bool {
    // SAFETY: neither takes a pointer.
    unsafe { GetStdHandle(STD_ERROR_HANDLE).is_null() && AttachConsole(ATTACH_PARENT_PROCESS) != 0 }
}

/// Closing a console ends every program on it, so the window leaves one that was only borrowed, or made for it.
pub(crate) fn leave_console(is_borrowed: bool) {
    let mut processes = [0_u32; 2];
    // SAFETY: it writes no more numbers than it is told that the array holds.
    unsafe {
        if is_borrowed || GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 {
            FreeConsole();
        }
    }
}
