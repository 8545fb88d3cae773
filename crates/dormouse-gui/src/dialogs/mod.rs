//! The window's modal dialogs, one at a time.
//!
//! A dialog holds what is being typed in it, and sends a message once it is answered. Short ones are in `prompts`.

mod about;
mod event_files;
mod find_events;
mod history;
mod keys;
mod manual;
mod markdown;
mod parts;
mod preferences;
mod prompts;
mod setup;
mod signal_previews;
mod sync_video;

use dormouse_core::Annotation;
use egui::Context;

pub(crate) use find_events::{FindEvents, detector_settings};
pub(crate) use history::HistoryDialog;
pub(crate) use keys::KeysDialog;
use manual::Manual;
#[cfg(test)]
pub(crate) use manual::PAGES as MANUAL_PAGES;
pub(crate) use preferences::Preferences;
pub(crate) use setup::{Purpose, SetupDialog};
pub(crate) use sync_video::SyncVideo;

use crate::analyse::{CohortDialog, CohortEditor};
use crate::message::Outbox;
use crate::models::Transfer;
use crate::opening::Request;
use crate::path_field::PathField;
use crate::view_context::ViewContext;
use crate::widgets::Answer;

pub(crate) enum Dialog {
    Error {
        title: String,
        cause: String,
    },
    TypePath(PathField),
    Rate {
        request: Request,
        text: String,
    },
    Earlier {
        request: Request,
        evidence: String,
    },
    Parts(Request, dormouse_workflow::Parts),
    Setup(Box<SetupDialog>),
    Cohort(CohortDialog),
    CohortEditor(Box<CohortEditor>),
    Transfer(Box<Transfer>),
    Reference(PathField),
    GoTo(String),
    Note {
        text: String,
        replaces: Option<Annotation>,
    },
    History(Box<HistoryDialog>),
    /// With the scorer's name.
    ScoreBlind(String),
    SavePicture(PathField),
    FindEvents(Box<FindEvents>),
    ImportEvents(PathField),
    ExportEvents(PathField),
    SyncVideo(Box<SyncVideo>),
    /// The user wants to quit, which would lose a new model.
    UnkeptModel,
    MarkReviewed,
    /// The scoring cannot be saved anywhere, and the user wants to leave it.
    Unsaved,
    Preferences(Box<Preferences>),
    Keys(KeysDialog),
    Manual(Box<Manual>),
    About,
}

impl Dialog {
    /// Returns whether the dialog stays open.
    pub(crate) fn show(&mut self, ctx: &Context, cx: ViewContext, outbox: &mut Outbox) -> bool {
        let answer = match (self, cx.document) {
            (Self::Error { title, cause }, _) => prompts::error(ctx, title, &cx.masked(cause)),
            (Self::TypePath(field), _) => prompts::path(ctx, field, cx, outbox),
            (Self::Rate { request, text }, _) => prompts::rate(ctx, request, text, cx, outbox),
            (Self::Earlier { request, evidence }, _) => {
                prompts::earlier(ctx, request, &cx.masked(evidence), outbox)
            }
            (Self::Parts(request, found), _) => parts::show(ctx, request, found, outbox),
            (Self::Setup(dialog), _) => dialog.show(ctx, cx, outbox),
            (Self::Cohort(dialog), _) => dialog.show(ctx, cx, outbox),
            (Self::CohortEditor(dialog), _) => dialog.show(ctx, cx, outbox),
            (Self::Transfer(dialog), _) => dialog.show(ctx, cx, outbox),
            (Self::Reference(field), Some(document)) => prompts::reference(ctx, field, document, cx, outbox),
            (Self::GoTo(text), Some(document)) => prompts::go_to(ctx, text, document, cx.settings, outbox),
            (Self::Note { text, replaces }, Some(document)) => {
                prompts::note(ctx, text, replaces.as_ref(), document, cx.settings, outbox)
            }
            (Self::History(dialog), Some(document)) => dialog.show(ctx, cx, document, outbox),
            (Self::ScoreBlind(scorer), _) => prompts::score_blind(ctx, scorer, outbox),
            (Self::SavePicture(field), Some(document)) => {
                prompts::save_picture(ctx, field, document, cx, outbox)
            }
            (Self::FindEvents(dialog), Some(document)) => dialog.show(ctx, cx, document, outbox),
            (Self::ImportEvents(field), Some(document)) => {
                event_files::import(ctx, field, document, cx, outbox)
            }
            (Self::ExportEvents(field), Some(document)) => {
                event_files::export(ctx, field, document, cx, outbox)
            }
            (Self::SyncVideo(dialog), Some(document)) => dialog.show(ctx, cx, document, outbox),
            (Self::UnkeptModel, _) => prompts::unkept_model(ctx, outbox),
            (Self::Manual(manual), _) => manual.show(ctx),
            (Self::MarkReviewed, Some(document)) => prompts::mark_reviewed(ctx, document, outbox),
            (Self::Unsaved, Some(_)) => prompts::unsaved(ctx, outbox),
            (Self::Preferences(dialog), _) => dialog.show(ctx, outbox),
            (Self::Keys(dialog), _) => dialog.show(ctx, cx, outbox),
            (Self::About, _) => about::show(ctx, cx),
            (
                Self::Reference(_)
                | Self::GoTo(_)
                | Self::Note { .. }
                | Self::History(_)
                | Self::SavePicture(_)
                | Self::FindEvents(_)
                | Self::ImportEvents(_)
                | Self::ExportEvents(_)
                | Self::SyncVideo(_)
                | Self::MarkReviewed
                | Self::Unsaved,
                None,
            ) => Answer::Cancel,
        };
        answer == Answer::Pending
    }
}
