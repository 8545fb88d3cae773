//! Choosing a path: through the system's dialog where there is one, and always by typing.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Context, Id, Response, TextEdit, Ui};
use egui_winit::winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawWindowHandle};

use crate::jobs::{Job, Jobs, Outcome};
use crate::widgets;

/// A system dialog that closes sooner than anyone could cancel it was never shown.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(350);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pick {
    File,
    Folder,
    /// A file to write, which need not exist.
    NewFile,
}

pub(crate) enum Picked {
    Path(PathBuf),
    Nothing,
    /// This system has no file dialog.
    Unavailable,
}

fn dialog_id() -> Id {
    Id::unique("file dialog")
}

/// Makes the system's dialogs this window's, so that they stay in front of it.
pub(crate) fn belong_to(ctx: &Context, window: &(impl HasWindowHandle + HasDisplayHandle)) {
    // Wayland would have its connection used from the dialog's thread.
    if window.window_handle().is_ok_and(|handle| !matches!(handle.as_raw(), RawWindowHandle::Wayland(_))) {
        ctx.data_mut(|data| data.insert_temp(dialog_id(), rfd::FileDialog::new().set_parent(window)));
    }
}

/// Shows the system's dialog at `near`, without holding up the window.
pub(crate) fn browse(jobs: &Jobs, pick: Pick, near: Option<PathBuf>) -> Job<Picked> {
    let mut dialog: rfd::FileDialog = jobs.ctx().data(|data| data.get_temp(dialog_id())).unwrap_or_default();
    jobs.start_quietly(move |_| {
        if let Some(folder) = near.as_deref().and_then(|near| near.ancestors().find(|path| path.is_dir())) {
            dialog = dialog.set_directory(folder);
        }
        let shown = Instant::now();
        let name = near.as_deref().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let path = match pick {
            Pick::File => dialog.pick_file(),
            Pick::Folder => dialog.pick_folder(),
            Pick::NewFile => dialog.set_file_name(name).save_file(),
        };
        Ok(match path {
            Some(path) => Picked::Path(path),
            None if shown.elapsed() < MIN_CANCEL_TIME => Picked::Unavailable,
            None => Picked::Nothing,
        })
    })
}

/// A text field for a path, with a Browse button.
#[derive(Default)]
pub(crate) struct PathField {
    text: String,
    browsing: Option<Job<Picked>>,
    unavailable: bool,
}

impl PathField {
    pub(crate) fn new(path: &Path) -> Self {
        Self { text: path.display().to_string(), ..Self::default() }
    }

    /// What was typed, without the quotes that file managers copy and with `~` expanded. `None` if blank.
    pub(crate) fn path(&self) -> Option<PathBuf> {
        let text = self.text.trim().trim_matches(['"', '\'']);
        let at_home =
            Path::new(text).strip_prefix("~").ok().and_then(|rest| Some(std::env::home_dir()?.join(rest)));
        at_home.or_else(|| (!text.is_empty()).then(|| text.into()))
    }

    /// The response is the text field's, and has changed when the system's dialog gave a path too.
    pub(crate) fn show(&mut self, ui: &mut Ui, jobs: &Jobs, name: &str, pick: Pick) -> Response {
        let row = ui.horizontal(|ui| {
            let field = TextEdit::singleline(&mut self.text).desired_width(ui.available_width() - 100.0);
            let field = ui.add(field.margin(egui::vec2(6.0, 4.0))).accessible_name(name);
            if ui.add_enabled(self.browsing.is_none(), Button::new("Browse…")).clicked() {
                self.browsing = Some(browse(jobs, pick, self.path()));
            }
            field
        });
        let mut field = row.inner;
        match Job::take(&mut self.browsing) {
            Some(Outcome::Done(Picked::Path(path))) => {
                self.text = path.display().to_string();
                field.mark_changed();
            }
            Some(Outcome::Done(Picked::Unavailable) | Outcome::Failed(_)) => self.unavailable = true,
            _ => {}
        }
        if self.unavailable {
            widgets::warning_text(ui, "This system offers no file dialog. Type or paste the path.");
        }
        field
    }
}

/// Gives a field the keyboard with its text selected, so that a typed or pasted path takes its place.
pub(crate) fn focus_selected(field: &Response) {
    field.request_focus();
    let mut state = TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    state
        .cursor
        .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(usize::from(u16::MAX)))));
    state.store(&field.ctx, field.id);
}

/// What the window calls a file or folder: the last part of its path.
pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
