//! The system's fonts, for letters that the bundled one lacks. They are not looked at until such a letter comes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use fontdb::{Database, FaceInfo, ID, Style};
use ttf_parser::Face;

/// The systems' own for Chinese, Japanese and Korean, which are asked before any other.
const PREFERRED: [&str; 9] = [
    "Microsoft YaHei",
    "Yu Gothic",
    "Malgun Gothic",
    "PingFang SC",
    "Hiragino Sans",
    "Apple SD Gothic Neo",
    "Noto Sans CJK SC",
    "Source Han Sans SC",
    "WenQuanYi Micro Hei",
];

#[derive(Debug)]
#[non_exhaustive]
pub struct SystemFont {
    pub name: String,
    /// Its file, and which of the file's fonts it is.
    pub bytes: &'static [u8],
    pub index: u32,
}

struct Fonts {
    database: Database,
    /// In the order in which they are asked.
    order: Vec<ID>,
    loaded: Vec<(ID, Arc<SystemFont>)>,
    letters: BTreeMap<char, Option<Arc<SystemFont>>>,
}

static FONTS: LazyLock<Mutex<Fonts>> = LazyLock::new(|| {
    let mut database = Database::new();
    database.load_system_fonts();
    let mut faces: Vec<&FaceInfo> = database.faces().collect();
    faces.sort_by_key(|&face| {
        let preferred = PREFERRED.iter().position(|name| face.families.iter().any(|(own, _)| own == name));
        (
            preferred.unwrap_or(usize::MAX),
            face.style != Style::Normal,
            face.weight.0.abs_diff(400),
            &face.post_script_name,
        )
    });
    // macOS has a font that draws a box for every letter.
    let order = faces
        .iter()
        .filter(|face| !face.post_script_name.contains("LastResort"))
        .map(|face| face.id)
        .collect();
    Mutex::new(Fonts { database, order, loaded: Vec::new(), letters: BTreeMap::new() })
});

impl SystemFont {
    /// The first with an outline for this letter.
    pub fn with(letter: char) -> Option<Arc<Self>> {
        let mut fonts = FONTS.lock().unwrap_or_else(PoisonError::into_inner);
        if !fonts.letters.contains_key(&letter) {
            let found = fonts.find(letter);
            fonts.letters.insert(letter, found);
        }
        fonts.letters[&letter].clone()
    }
}

impl Fonts {
    fn find(&mut self, letter: char) -> Option<Arc<SystemFont>> {
        let draws_it = |bytes: &[u8], index: u32| {
            let face = Face::parse(bytes, index).ok()?;
            let glyph = face.glyph_index(letter)?;
            let has_outlines = face.tables().glyf.is_some() || face.tables().cff.is_some();
            (has_outlines && (letter.is_whitespace() || face.glyph_bounding_box(glyph).is_some()))
                .then_some(())
        };
        let id =
            *self.order.iter().find(|&&id| self.database.with_face_data(id, draws_it).flatten().is_some())?;
        if let Some((_, font)) = self.loaded.iter().find(|(known, _)| *known == id) {
            return Some(Arc::clone(font));
        }
        let name = self.database.face(id)?.post_script_name.clone();
        // It is read once, and used for as long as the program runs.
        let font = self.database.with_face_data(id, |bytes, index| SystemFont {
            name,
            bytes: bytes.to_vec().leak(),
            index,
        })?;
        Some(Arc::clone(&self.loaded.push_mut((id, Arc::new(font))).1))
    }
}

/// A warning, if there are letters that are drawn as boxes.
pub fn no_font_for(letters: BTreeSet<char>) -> Option<String> {
    let codes: Vec<String> =
        letters.iter().take(5).map(|&letter| format!("U+{:04X}", u32::from(letter))).collect();
    let more = if letters.len() > codes.len() { " and more" } else { "" };
    (!letters.is_empty()).then(|| {
        format!(
            "No font on this computer has some letters ({}{more}), so they are drawn as boxes. Install one for that script, such as a Noto font",
            codes.join(", ")
        )
    })
}
