//! Everything the user can ask for by name. Menus, buttons, keys and help all take their text from here.

use dormouse_core::Stage;
use egui::{Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Score,
    Analyse,
    Models,
    Folder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Back,
    Forward,
}

/// A way to move through a recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stride {
    Epoch,
    Page,
    Bout,
    End,
}

/// A command that acts on the open recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Stage(Stage),
    ToggleArtifact,
    Confirm,
    ConfirmStretch,
    ClearLabel,
    Undo,
    Redo,
    Move(Stride, Direction),
    Extend(Stride, Direction),
    Deselect,
    Doubtful(Direction),
    Changed(Direction),
    Disagreement(Direction),
    TakeSecond,
    KeepOwn,
    SpotCheck,
    AutoScore,
    Learn,
    ZoomIn,
    ZoomOut,
    ZoomContextIn,
    ZoomContextOut,
    GainUp,
    GainDown,
    ResetView,
    MarkLightsOff,
    MarkLightsOn,
    Event(EventAction),
    Play,
}

/// A command that acts on the events of the chosen kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EventAction {
    Walk(Direction),
    NextKind,
    Accept,
    Reject,
    Add,
    MoveStart(Direction),
    MoveEnd(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Do(Action),
    Open,
    OpenFolder,
    OpenTypedPath,
    OpenDemo,
    Recording(Direction),
    ScoreFolder,
    Reference,
    Setup,
    Follow,
    Import,
    Compare,
    Export,
    Close,
    Quit,
    GoTo,
    AddNote,
    MarkReviewed,
    Show(View),
    ToggleSidebar,
    ToggleTheme,
    Preferences,
    Keys,
    Manual,
    About,
    History,
    ScoreBlind,
    EndBlind,
    CopyPicture,
    SavePicture,
    ToggleGrid,
    LargerText,
    SmallerText,
    UsualText,
    FindEvents,
    ImportEvents,
    ExportEvents,
    ToggleVideo,
    SyncVideo,
}

const fn plain(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::NONE, key))
}

const fn shift(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::SHIFT, key))
}

/// Ctrl, or Cmd on macOS.
const fn command(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND, key))
}

const fn alt(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::ALT, key))
}

const fn command_shift(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key))
}

/// A command, its name in the settings file (which must never change), its text and its usual key.
type Entry = (Command, &'static str, &'static str, Option<KeyboardShortcut>);

/// Every command but the stages, whose keys are settings, under the headings that help lists them by.
#[rustfmt::skip]
pub(crate) const COMMANDS: [(&str, &[Entry]); 6] = {
    use {Action::*, Command::*, Direction::*, EventAction::*};
    [
        ("Score", &[
            (Do(ToggleArtifact), "toggle-artifact", "Flag an artifact", plain(Key::A)),
            (Do(Confirm), "confirm", "Confirm the model's stage", plain(Key::Enter)),
            (Do(ConfirmStretch), "confirm-stretch", "Confirm the stretch and go on", shift(Key::Enter)),
            (Do(ClearLabel), "clear-label", "Remove the label", plain(Key::Backspace)),
            (Do(Undo), "undo", "Undo", command(Key::Z)),
            (Do(Redo), "redo", "Redo", command_shift(Key::Z)),
            (History, "history", "History…", command(Key::H)),
            (AddNote, "add-note", "Add a note…", plain(Key::T)),
            (Do(MarkLightsOff), "mark-lights-off", "Mark lights off here", None),
            (Do(MarkLightsOn), "mark-lights-on", "Mark lights on here", None),
        ]),
        ("Review", &[
            (Do(AutoScore), "auto-score", "Auto-score", plain(Key::F5)),
            (Reference, "reference", "Auto-score with a reference…", None),
            (Do(Doubtful(Forward)), "doubtful-forward", "Next doubtful stretch", plain(Key::Space)),
            (Do(Doubtful(Back)), "doubtful-back", "Previous doubtful stretch", shift(Key::Space)),
            (Do(Learn), "learn", "Learn from corrections", plain(Key::L)),
            (Do(Changed(Forward)), "changed-forward", "Next change by the model", plain(Key::J)),
            (Do(Changed(Back)), "changed-back", "Previous change by the model", shift(Key::J)),
            (Do(SpotCheck), "spot-check", "Blind spot check", plain(Key::K)),
            (Do(Disagreement(Forward)), "disagreement-forward", "Next disagreement", plain(Key::D)),
            (Do(Disagreement(Back)), "disagreement-back", "Previous disagreement", shift(Key::D)),
            (Do(TakeSecond), "take-second", "Take the second scorer's stage", plain(Key::Y)),
            (Do(KeepOwn), "keep-own", "Keep this scoring's stage", shift(Key::Y)),
            (ScoreBlind, "score-blind", "Score the folder blind…", None),
            (EndBlind, "end-blind", "End blind scoring", None),
            (MarkReviewed, "mark-reviewed", "Mark as reviewed…", None),
        ]),
        ("Move", &[
            (Do(Move(Stride::Epoch, Forward)), "move-epoch-forward", "Next epoch", plain(Key::ArrowRight)),
            (Do(Move(Stride::Epoch, Back)), "move-epoch-back", "Previous epoch", plain(Key::ArrowLeft)),
            (Do(Move(Stride::Bout, Forward)), "move-bout-forward", "Next bout", plain(Key::CloseBracket)),
            (Do(Move(Stride::Bout, Back)), "move-bout-back", "Previous bout", plain(Key::OpenBracket)),
            (Do(Move(Stride::Page, Forward)), "move-page-forward", "Next page", plain(Key::PageDown)),
            (Do(Move(Stride::Page, Back)), "move-page-back", "Previous page", plain(Key::PageUp)),
            (Do(Move(Stride::End, Back)), "move-end-back", "First epoch", plain(Key::Home)),
            (Do(Move(Stride::End, Forward)), "move-end-forward", "Last epoch", plain(Key::End)),
            (GoTo, "go-to", "Go to a time or epoch…", plain(Key::G)),
            (Do(Extend(Stride::Epoch, Forward)), "extend-epoch-forward", "Select one more to the right", shift(Key::ArrowRight)),
            (Do(Extend(Stride::Epoch, Back)), "extend-epoch-back", "Select one more to the left", shift(Key::ArrowLeft)),
            (Do(Extend(Stride::Bout, Forward)), "extend-bout-forward", "Select to the bout's end", plain(Key::CloseCurlyBracket)),
            (Do(Extend(Stride::Bout, Back)), "extend-bout-back", "Select to the bout's start", plain(Key::OpenCurlyBracket)),
            (Do(Extend(Stride::Page, Forward)), "extend-page-forward", "Select a page onward", shift(Key::PageDown)),
            (Do(Extend(Stride::Page, Back)), "extend-page-back", "Select a page back", shift(Key::PageUp)),
            (Do(Extend(Stride::End, Forward)), "extend-end-forward", "Select to the end", shift(Key::End)),
            (Do(Extend(Stride::End, Back)), "extend-end-back", "Select to the start", shift(Key::Home)),
            (Do(Deselect), "deselect", "Drop the selection, or end a check", plain(Key::Escape)),
        ]),
        ("View", &[
            (Do(ZoomIn), "zoom-in", "Zoom traces in", plain(Key::Plus)),
            (Do(ZoomOut), "zoom-out", "Zoom traces out", plain(Key::Minus)),
            (Do(ZoomContextIn), "zoom-context-in", "Zoom context in", shift(Key::ArrowUp)),
            (Do(ZoomContextOut), "zoom-context-out", "Zoom context out", shift(Key::ArrowDown)),
            (Do(GainUp), "gain-up", "Larger traces", plain(Key::ArrowUp)),
            (Do(GainDown), "gain-down", "Smaller traces", plain(Key::ArrowDown)),
            (Do(ResetView), "reset-view", "Reset zoom and gains", plain(Key::Num0)),
            (Show(View::Score), "show-score", "Score view", command(Key::Num1)),
            (Show(View::Analyse), "show-analyse", "Analyse view", command(Key::Num2)),
            (Show(View::Models), "show-models", "Models view", command(Key::Num3)),
            (Show(View::Folder), "show-folder", "Folder view", command(Key::Num4)),
            (ToggleGrid, "toggle-grid", "Show or hide the one-second grid", None),
            (LargerText, "larger-text", "Larger text", command(Key::Plus)),
            (SmallerText, "smaller-text", "Smaller text", command(Key::Minus)),
            (UsualText, "usual-text", "Usual text size", command(Key::Num0)),
            (CopyPicture, "copy-picture", "Copy as a picture", None),
            (SavePicture, "save-picture", "Save as a picture…", None),
            (ToggleSidebar, "toggle-sidebar", "Show or hide the sidebar", command(Key::B)),
            (ToggleTheme, "toggle-theme", "Light or dark theme", command(Key::T)),
            (Keys, "keys", "List or change the keys", plain(Key::Questionmark)),
            (Manual, "manual", "Manual", plain(Key::F1)),
            (About, "about", "About Dormouse", None),
        ]),
        ("Files", &[
            (Open, "open", "Open a recording…", command(Key::O)),
            (OpenFolder, "open-folder", "Open a folder…", command_shift(Key::O)),
            (OpenTypedPath, "open-typed-path", "Type a path…", command(Key::L)),
            (OpenDemo, "open-demo", "Open the simulated demo", None),
            (Recording(Forward), "recording-forward", "Next recording", plain(Key::Period)),
            (Recording(Back), "recording-back", "Previous recording", plain(Key::Comma)),
            (ScoreFolder, "score-folder", "Score the whole folder", None),
            (Setup, "setup", "Roles and epochs…", None),
            (Follow, "follow", "Follow as it is written", None),
            (Import, "import", "Import scores…", command(Key::I)),
            (Compare, "compare", "Compare with a second scoring…", None),
            (Export, "export", "Export…", command(Key::E)),
            (Preferences, "preferences", "Preferences…", command(Key::Comma)),
            (Close, "close", "Close the recording", command(Key::W)),
            (Quit, "quit", "Quit", command(Key::Q)),
        ]),
        ("Events and video", &[
            (FindEvents, "find-events", "Find events…", plain(Key::F)),
            (Do(Event(Walk(Forward))), "event-forward", "Next event", plain(Key::E)),
            (Do(Event(Walk(Back))), "event-back", "Previous event", shift(Key::E)),
            (Do(Event(NextKind)), "event-kind", "Next kind of event", plain(Key::U)),
            (Do(Event(Accept)), "event-accept", "Accept the event and go on", plain(Key::Q)),
            (Do(Event(Reject)), "event-reject", "Reject the event and go on", plain(Key::X)),
            (Do(Event(Add)), "event-add", "Add an event here", plain(Key::I)),
            (Do(Event(MoveStart(Back))), "event-start-back", "Start the event earlier", command(Key::ArrowLeft)),
            (Do(Event(MoveStart(Forward))), "event-start-forward", "Start the event later", command(Key::ArrowRight)),
            (Do(Event(MoveEnd(Back))), "event-end-back", "End the event earlier", alt(Key::ArrowLeft)),
            (Do(Event(MoveEnd(Forward))), "event-end-forward", "End the event later", alt(Key::ArrowRight)),
            (ImportEvents, "import-events", "Import events…", None),
            (ExportEvents, "export-events", "Export events…", None),
            (ToggleVideo, "toggle-video", "Show or hide the video", plain(Key::V)),
            (Do(Play), "play", "Play the epoch, or stop", plain(Key::P)),
            (SyncVideo, "sync-video", "Choose and sync the video…", None),
        ]),
    ]
};

impl Command {
    pub(crate) fn entries() -> impl Iterator<Item = &'static Entry> {
        COMMANDS.iter().flat_map(|(_, entries)| entries.iter())
    }

    pub(crate) fn text(&self) -> &str {
        match self {
            Self::Do(Action::Stage(stage)) => stage.name(),
            _ => Self::entries().find(|(command, ..)| command == self).map_or("", |(_, _, text, _)| text),
        }
    }

    pub(crate) fn stored_name(self) -> Option<String> {
        match self {
            Self::Do(Action::Stage(stage)) => Some(format!("stage:{stage}")),
            _ => Self::entries().find(|entry| entry.0 == self).map(|entry| entry.1.to_owned()),
        }
    }

    pub(crate) fn from_stored_name(name: &str) -> Option<Self> {
        match name.strip_prefix("stage:") {
            Some(stage) => Some(Action::Stage(Stage::named(stage)?).into()),
            None => Self::entries().find(|entry| entry.1 == name).map(|entry| entry.0),
        }
    }
}

impl From<EventAction> for Command {
    fn from(action: EventAction) -> Self {
        Self::Do(Action::Event(action))
    }
}

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        Self::Do(action)
    }
}
