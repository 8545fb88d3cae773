//! Formats that are recognised but not read, with the way from each to one that is.

use std::path::Path;

use super::has_extension;

struct Unread {
    name: &'static str,
    /// How such a file starts, where that tells.
    magic: Option<&'static [u8]>,
    extensions: &'static [&'static str],
    advice: &'static str,
}

const UNREAD: [Unread; 9] = [
    Unread {
        name: "a Tucker-Davis (TDT) block",
        magic: None,
        extensions: &["tsq", "tev", "sev", "tbk", "tdx", "tnt", "tin"],
        advice: "export it as EDF with TDT's OpenBrowser, or read it with TDTbin2mat and save the streams as a MATLAB file",
    },
    Unread {
        name: "a Neuralynx file",
        magic: Some(b"######## Neuralynx"),
        extensions: &["ncs"],
        advice: "read it with Neuralynx's Nlx2MatCSC and save the samples and their rate as a MATLAB file",
    },
    Unread {
        name: "an NWB file",
        magic: None,
        extensions: &["nwb"],
        advice: "read it with PyNWB or MatNWB and export the signals and their rate as a NumPy or MATLAB file",
    },
    Unread {
        name: "a 64-bit Spike2 file (.smrx)",
        magic: Some(b"S64"),
        extensions: &["smrx"],
        advice: "in Spike2, choose File > Export As, and a 32-bit .smr file or MATLAB data",
    },
    Unread {
        name: "an Intan RHS file",
        magic: Some(b"\xAC\x27\x91\xD6"),
        extensions: &["rhs"],
        advice: "read it with Intan's MATLAB reader and save amplifier_data and its rate as a MATLAB file",
    },
    Unread {
        name: "a LabChart document",
        magic: None,
        extensions: &["adicht", "adidat"],
        advice: "in LabChart, choose File > Export, and a LabChart text file or MATLAB",
    },
    Unread {
        name: "a Plexon file",
        magic: Some(b"PLEX"),
        extensions: &["plx", "pl2"],
        advice: "export its continuous channels as a MATLAB file",
    },
    Unread {
        name: "an Axon (ABF) file",
        magic: Some(b"ABF2"),
        extensions: &["abf"],
        advice: "export it from Clampfit as text, or read it with pyABF and save it as a NumPy file",
    },
    Unread {
        name: "an HDF5 file that MATLAB did not write (NWB, perhaps)",
        magic: Some(b"\x89HDF\r\n\x1a\n"),
        extensions: &[],
        advice: "export the signals and their rate as a NumPy or MATLAB file",
    },
];

/// What the file is and what to do with it, if it is of such a format.
pub(crate) fn why_not_read(path: &Path, head: &[u8]) -> Option<String> {
    // A table of text can begin with any four letters.
    let starts_with = |magic: &[u8]| head.starts_with(magic) && (magic.len() > 4 || head.contains(&0));
    let format = UNREAD
        .iter()
        .find(|format| has_extension(path, format.extensions) || format.magic.is_some_and(starts_with))?;
    Some(format!("it is {}, which Dormouse does not read; {}", format.name, format.advice))
}
