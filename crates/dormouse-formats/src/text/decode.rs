//! From bytes in any common encoding to text.

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::quoted;
use crate::disk;
use crate::error::{Fault, refuse};

/// The code pages that most often stand for each other.
const CODE_PAGES: [&Encoding; 4] = [WINDOWS_1252, SHIFT_JIS, GBK, BIG5];

/// A whole text file, with `\n` at the end of each line.
pub(crate) fn read_text(path: &Path) -> Result<String, Fault> {
    Ok(read_text_with_words(path, |_| false)?.0)
}

/// Like [`read_text`], in the code page that spells most of the known words. Warns if nothing settles it.
pub(crate) fn read_text_with_words(
    path: &Path,
    is_known: impl Fn(&str) -> bool,
) -> Result<(String, Option<String>), Fault> {
    let head = disk::head(path)?;
    if head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xD0\xCF\x11\xE0") {
        refuse!("it is a workbook or an archive; save the sheet as CSV, or unpack the file");
    }
    let bytes = disk::read_whole(path)?;
    let (encoding, warning) = choose_encoding(&bytes, is_known);
    Ok((decode_as(encoding, &bytes), warning))
}

/// Says which code page a text file is read in, if the file has too few accented or Asian letters to be sure.
pub(crate) fn code_page_warning(path: &Path) -> Option<String> {
    let head = disk::head(path).ok().filter(|head| !head.contains(&0))?;
    choose_encoding(&head, |_| false).1
}

fn choose_encoding(bytes: &[u8], is_known: impl Fn(&str) -> bool) -> (&'static Encoding, Option<String>) {
    /// Statistics need about this many bytes that are not ASCII, in different cells.
    const MIN_SURE_BYTES: usize = 48;
    let guess = encoding_of(bytes);
    if [UTF_8, UTF_16LE, UTF_16BE].contains(&guess) {
        return (guess, None);
    }
    let cells = bytes.split(|byte| b"\t\n\r,;\"".contains(byte)).filter(|cell| !cell.is_ascii());
    let cells: BTreeSet<&[u8]> = cells.take(5000).collect();
    let spell = |encoding: &'static Encoding, cell: &[u8]| {
        encoding.decode_without_bom_handling(cell).0.trim().to_owned()
    };
    let known = |encoding| cells.iter().filter(|cell| is_known(&spell(encoding, cell))).count();
    // Of equals the last is taken, which is the guess.
    let best = CODE_PAGES.into_iter().chain([guess]).max_by_key(|&encoding| known(encoding)).unwrap_or(guess);
    let evidence = cells.iter().copied().flatten().filter(|byte| !byte.is_ascii()).count();
    let is_settled =
        known(best) > 0 && CODE_PAGES.into_iter().all(|other| other == best || known(other) < known(best));
    if is_settled || evidence >= MIN_SURE_BYTES {
        return (best, None);
    }
    let example = cells.first().map(|cell| quoted(&spell(best, cell))).unwrap_or_default();
    let warning = format!(
        "It is not UTF-8, and is read in the code page {}, which gives {example}. If that is garbled, save it as UTF-8.",
        best.name()
    );
    (best, Some(warning))
}

/// A text file as a stream of UTF-8, for files too large to hold.
pub(crate) fn stream_text(path: &Path) -> Result<impl Read, Fault> {
    let encoding = encoding_of(&disk::head(path)?);
    let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
    let text = builder.encoding(Some(encoding)).strip_bom(true).build(disk::open(path)?.0);
    Ok(Newlines { text, after_return: false })
}

/// Ends every line with `\n`, so that lines are counted as in the text that [`decode`] gives.
struct Newlines<R> {
    text: R,
    after_return: bool,
}

impl<R: Read> Read for Newlines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.text.read(buffer)?;
            if !self.after_return && !buffer[..count].contains(&b'\r') {
                return Ok(count);
            }
            let mut kept = 0;
            for index in 0..count {
                let byte = buffer[index];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            // To give nothing would say that the text has ended.
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

pub(crate) fn decode(bytes: &[u8]) -> String {
    decode_as(encoding_of(bytes), bytes)
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> String {
    let (text, ..) = encoding.decode(bytes);
    // Old programs end a file with Ctrl+Z, and a crash can leave it padded with NUL.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\x1a']);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

/// A few bytes from a binary file, which are too few for statistics: UTF-8, else a code page.
pub(crate) fn decode_field(bytes: &[u8]) -> String {
    const SHIFT_JIS_MU: &[u8] = b"\x83\xCA";
    const GBK_MU: &[u8] = b"\xA6\xCC";
    let holds = |mu: &[u8]| bytes.windows(2).any(|pair| pair == mu);
    let encoding = match () {
        () if is_utf8(bytes) => UTF_8,
        () if holds(SHIFT_JIS_MU) => SHIFT_JIS,
        () if holds(GBK_MU) => GBK,
        () => code_page_of(bytes),
    };
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(512)];
    let mostly_nul =
        |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 4 > start.len();
    match (Encoding::for_bom(bytes), mostly_nul(0), mostly_nul(1)) {
        (Some((encoding, _)), ..) => encoding,
        (None, false, true) => UTF_16LE,
        (None, true, false) => UTF_16BE,
        _ if is_utf8(bytes) || is_mostly_utf8(bytes) => UTF_8,
        _ => code_page_of(bytes),
    }
}

/// The bytes may be the start of a file, so a last character that is cut short is no fault.
fn is_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).map_or_else(
        |error| error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii(),
        |_| true,
    )
}

/// One stray byte must not garble the rest. Text in a code page forms few UTF-8 characters by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut characters, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    characters >= 4 * strays
}

fn code_page_of(bytes: &[u8]) -> &'static Encoding {
    // Western text has its accented letters one or two at a time; Chinese and Japanese come in longer runs.
    let lines = || bytes.split(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(500);
    let mut detector = chardetng::EncodingDetector::new();
    for line in lines() {
        detector.feed(&line[..line.len().min(4096)], false);
        detector.feed(b"\n", false);
    }
    let guess = detector.guess(None, false);
    let has_runs = lines().any(|line| line.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())));
    if has_runs || guess == SHIFT_JIS || guess == GBK { guess } else { WINDOWS_1252 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_common_encoding_gives_the_same_text() {
        for (encoding, text) in [
            (WINDOWS_1252, "subject,group\nMüller,contrôlé 5 µg\n"),
            (SHIFT_JIS, "subject,group\nマウス1,対照群\n"),
            (GBK, "subject,group\n小鼠1,对照组\n"),
        ] {
            assert_eq!(decode(&encoding.encode(&text.replace('\n', "\r\n")).0), text);
            let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
            assert_eq!(decode(&utf16(text)), text);
            assert_eq!(decode(&utf16(&format!("\u{feff}{text}"))), text);
            assert_eq!(decode(format!("\u{feff}{text}").as_bytes()), text);
        }
    }
}
