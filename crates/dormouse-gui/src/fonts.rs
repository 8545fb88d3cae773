//! The system's fonts, for letters that the bundled ones lack, and a warning for those that none has.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use dormouse_analysis::figure::{SystemFont, no_font_for};
use egui::epaint::text::FontInsert;
use egui::{Context, FallbackRequest, FontData};

/// The letters that were drawn as boxes, until the user has been told.
#[derive(Default)]
pub(crate) struct Fallback {
    missing: Arc<Mutex<BTreeSet<char>>>,
    has_warned: bool,
}

impl Fallback {
    pub(crate) fn install(ctx: &Context) -> Self {
        let fallback = Self::default();
        let missing = Arc::clone(&fallback.missing);
        let provider = move |request: &FallbackRequest<'_>| {
            let letter = request.cluster.chars().next()?;
            let Some(font) = SystemFont::with(letter) else {
                missing.lock().unwrap_or_else(PoisonError::into_inner).insert(letter);
                return None;
            };
            let data = FontData { index: font.index, ..FontData::from_static(font.bytes) };
            Some(FontInsert { name: font.name.clone(), data, families: Vec::new() })
        };
        ctx.set_font_providers(vec![Arc::new(provider)]);
        fallback
    }

    /// Once.
    pub(crate) fn warning(&mut self) -> Option<String> {
        let letters = std::mem::take(&mut *self.missing.lock().unwrap_or_else(PoisonError::into_inner));
        let warning = no_font_for(letters).filter(|_| !self.has_warned)?;
        self.has_warned = true;
        Some(warning + ".")
    }
}
