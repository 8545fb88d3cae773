//! Everything the user can ask for by name. Menus, buttons, keys and help all take their text from here.

use dormouse_core::Stage;
use egui::{Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Score,
    Analyse,
    Models,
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
    About,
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

const fn command_shift(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key))
}

type Entry = (Command, &'static str, Option<KeyboardShortcut>);

/// Every command but the stages, whose keys are settings, under the headings that help lists them by.
#[rustfmt::skip]
pub(crate) const COMMANDS: [(&str, &[Entry]); 5] = {
    use {Action::*, Command::*, Direction::*};
    [
        ("Score", &[
            (Do(ToggleArtifact), "Flag an artifact", plain(Key::A)),
            (Do(Confirm), "Confirm the model's stage", plain(Key::Enter)),
            (Do(ConfirmStretch), "Confirm the stretch and go on", shift(Key::Enter)),
            (Do(ClearLabel), "Remove the label", plain(Key::Backspace)),
            (Do(Undo), "Undo", command(Key::Z)),
            (Do(Redo), "Redo", command_shift(Key::Z)),
            (AddNote, "Add a note…", plain(Key::T)),
            (Do(MarkLightsOff), "Mark lights off here", None),
            (Do(MarkLightsOn), "Mark lights on here", None),
        ]),
        ("Review", &[
            (Do(AutoScore), "Auto-score", plain(Key::F5)),
            (Reference, "Auto-score with a reference…", None),
            (Do(Doubtful(Forward)), "Next doubtful stretch", plain(Key::Space)),
            (Do(Doubtful(Back)), "Previous doubtful stretch", shift(Key::Space)),
            (Do(Learn), "Learn from corrections", plain(Key::L)),
            (Do(Changed(Forward)), "Next change by the model", plain(Key::J)),
            (Do(Changed(Back)), "Previous change by the model", shift(Key::J)),
            (Do(SpotCheck), "Blind spot check", plain(Key::K)),
            (Do(Disagreement(Forward)), "Next disagreement", plain(Key::D)),
            (Do(Disagreement(Back)), "Previous disagreement", shift(Key::D)),
            (MarkReviewed, "Mark as reviewed…", None),
        ]),
        ("Move", &[
            (Do(Move(Stride::Epoch, Forward)), "Next epoch", plain(Key::ArrowRight)),
            (Do(Move(Stride::Epoch, Back)), "Previous epoch", plain(Key::ArrowLeft)),
            (Do(Move(Stride::Bout, Forward)), "Next bout", plain(Key::CloseBracket)),
            (Do(Move(Stride::Bout, Back)), "Previous bout", plain(Key::OpenBracket)),
            (Do(Move(Stride::Page, Forward)), "Next page", plain(Key::PageDown)),
            (Do(Move(Stride::Page, Back)), "Previous page", plain(Key::PageUp)),
            (Do(Move(Stride::End, Back)), "First epoch", plain(Key::Home)),
            (Do(Move(Stride::End, Forward)), "Last epoch", plain(Key::End)),
            (GoTo, "Go to a time or epoch…", plain(Key::G)),
            (Do(Extend(Stride::Epoch, Forward)), "Select one more to the right", shift(Key::ArrowRight)),
            (Do(Extend(Stride::Epoch, Back)), "Select one more to the left", shift(Key::ArrowLeft)),
            (Do(Extend(Stride::Bout, Forward)), "Select to the bout's end", plain(Key::CloseCurlyBracket)),
            (Do(Extend(Stride::Bout, Back)), "Select to the bout's start", plain(Key::OpenCurlyBracket)),
            (Do(Extend(Stride::Page, Forward)), "Select a page onward", shift(Key::PageDown)),
            (Do(Extend(Stride::Page, Back)), "Select a page back", shift(Key::PageUp)),
            (Do(Extend(Stride::End, Forward)), "Select to the end", shift(Key::End)),
            (Do(Extend(Stride::End, Back)), "Select to the start", shift(Key::Home)),
            (Do(Deselect), "Drop the selection, or end a spot check", plain(Key::Escape)),
        ]),
        ("View", &[
            (Do(ZoomIn), "Zoom traces in", plain(Key::Plus)),
            (Do(ZoomOut), "Zoom traces out", plain(Key::Minus)),
            (Do(ZoomContextIn), "Zoom context in", shift(Key::ArrowUp)),
            (Do(ZoomContextOut), "Zoom context out", shift(Key::ArrowDown)),
            (Do(GainUp), "Larger traces", plain(Key::ArrowUp)),
            (Do(GainDown), "Smaller traces", plain(Key::ArrowDown)),
            (Do(ResetView), "Reset zoom and gains", plain(Key::Num0)),
            (Show(View::Score), "Score view", command(Key::Num1)),
            (Show(View::Analyse), "Analyse view", command(Key::Num2)),
            (Show(View::Models), "Models view", command(Key::Num3)),
            (ToggleSidebar, "Show or hide the sidebar", command(Key::B)),
            (ToggleTheme, "Light or dark theme", command(Key::T)),
            (Keys, "List all keys", plain(Key::Questionmark)),
            (About, "About Dormouse", None),
        ]),
        ("Files", &[
            (Open, "Open a recording…", command(Key::O)),
            (OpenFolder, "Open a folder…", command_shift(Key::O)),
            (OpenTypedPath, "Type a path…", command(Key::L)),
            (OpenDemo, "Open the simulated demo", None),
            (Recording(Forward), "Next recording", plain(Key::Period)),
            (Recording(Back), "Previous recording", plain(Key::Comma)),
            (ScoreFolder, "Score the whole folder", None),
            (Setup, "Roles and epochs…", None),
            (Follow, "Follow as it is written", None),
            (Import, "Import scores…", command(Key::I)),
            (Compare, "Compare with a second scoring…", None),
            (Export, "Export…", command(Key::E)),
            (Preferences, "Preferences…", command(Key::Comma)),
            (Close, "Close the recording", command(Key::W)),
            (Quit, "Quit", command(Key::Q)),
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
            _ => Self::entries().find(|(command, ..)| command == self).map_or("", |(_, text, _)| text),
        }
    }
}

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        Self::Do(action)
    }
}
