//! The figures' typeface, and how much room text takes in it.

use std::sync::LazyLock;

use ttf_parser::Face;

pub(super) const REGULAR: &[u8] = include_bytes!("../../../../assets/fonts/Inter-Regular.otf");
pub(super) const SEMIBOLD: &[u8] = include_bytes!("../../../../assets/fonts/Inter-SemiBold.otf");

/// Sizes in points, within what journals ask for at full width.
pub(super) const TITLE: f32 = 9.0;
pub(super) const HEADING: f32 = 8.0;
pub(super) const LABEL: f32 = 7.0;
pub(super) const SMALL: f32 = 6.5;
pub(super) const TINY: f32 = 5.5;

/// How much wider the semibold is, at most.
pub(super) const BOLD_WIDTH: f32 = 1.05;

static FACE: LazyLock<Option<Face<'static>>> = LazyLock::new(|| Face::parse(REGULAR, 0).ok());

/// The letters of `text` that the bundled font lacks.
pub(super) fn foreign_letters(text: &str) -> impl Iterator<Item = char> {
    // Joiners and variation selectors are not drawn.
    let is_drawn = |letter: &char| {
        !letter.is_ascii() && !matches!(letter, '\u{200b}'..='\u{200f}' | '\u{fe00}'..='\u{fe0f}')
    };
    text.chars()
        .filter(is_drawn)
        .filter(|&letter| FACE.as_ref().is_some_and(|face| face.glyph_index(letter).is_none()))
}

/// Letters of other fonts count as an em each, so that a figure is laid out alike everywhere.
pub(super) fn width(text: &str, size: f32) -> f32 {
    let ems = |letter| {
        let face = FACE.as_ref()?;
        Some(f32::from(face.glyph_hor_advance(face.glyph_index(letter)?)?) / f32::from(face.units_per_em()))
    };
    text.chars().map(|letter| ems(letter).unwrap_or(1.0)).sum::<f32>() * size
}

/// `text` on one line, cut short with an ellipsis if it is wider than `room`.
pub(super) fn fitted(text: &str, size: f32, room: f32) -> String {
    let text = text.replace(char::is_control, " ");
    if width(&text, size) <= room + 0.01 {
        return text;
    }
    let mut used = width("…", size);
    let kept = text.chars().take_while(|letter| {
        used += width(letter.encode_utf8(&mut [0; 4]), size);
        used <= room
    });
    kept.chain(['…']).collect()
}

pub(super) fn wrapped(text: &str, size: f32, room: f32) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut used = 0.0;
    for word in text.split_whitespace() {
        used += width(" ", size) + width(word, size);
        match lines.last_mut() {
            Some(line) if used <= room => line.extend([" ", word]),
            _ => {
                lines.push(fitted(word, size, room));
                used = width(word, size);
            }
        }
    }
    lines
}
