//! Which key gives which command, for the stages and presets in use.

use dormouse_core::{Species, Stage};
use egui::{Context, Event, Key, KeyboardShortcut, ModifierNames, Modifiers};

use crate::command::{Action, Command};
use crate::settings::Settings;

/// Keys that need Shift on some keyboards and not on others, so Shift is disregarded.
const SYMBOLS: [Key; 7] = [
    Key::Questionmark,
    Key::Plus,
    Key::Minus,
    Key::OpenBracket,
    Key::CloseBracket,
    Key::OpenCurlyBracket,
    Key::CloseCurlyBracket,
];

pub(crate) struct Keymap {
    /// A command's first binding is the one shown.
    bindings: Vec<(KeyboardShortcut, Command)>,
}

impl Keymap {
    pub(crate) fn new(species: Species, settings: &Settings) -> Self {
        let mut stages = vec![(Key::W, Stage::Wake), (Key::R, Stage::Rem)];
        let digits = if species.stages().contains(&Stage::Nrem) {
            stages.push((Key::N, Stage::Nrem));
            settings.digits.stages()
        } else {
            [Stage::N1, Stage::N2, Stage::N3]
        };
        stages.extend([Key::Num1, Key::Num2, Key::Num3].into_iter().zip(digits));
        stages.extend(settings.own_stages.iter().map(|own| (own.key, own.stage)));

        let plain = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        let fixed = Command::entries().filter_map(|&(command, _, shortcut)| Some((shortcut?, command)));
        let alternatives = [
            (plain(Key::Equals), Action::ZoomIn.into()),
            (plain(Key::Delete), Action::ClearLabel.into()),
            (plain(Key::F1), Command::Keys),
            (KeyboardShortcut::new(Modifiers::COMMAND, Key::Y), Action::Redo.into()),
        ];
        let stages = stages.into_iter().map(|(key, stage)| (plain(key), Action::Stage(stage).into()));
        Self { bindings: fixed.chain(alternatives).chain(stages).collect() }
    }

    /// The letters and digits that a new stage could take.
    pub(crate) fn free_keys(settings: &Settings) -> Vec<Key> {
        let keymaps: Vec<Self> = Species::all().map(|species| Self::new(species, settings)).collect();
        let keys = ('A'..='Z').chain('0'..='9').filter_map(|letter| Key::from_name(&letter.to_string()));
        keys.filter(|&key| keymaps.iter().all(|keymap| keymap.command(key, Modifiers::NONE).is_none()))
            .collect()
    }

    fn command(&self, key: Key, mut modifiers: Modifiers) -> Option<Command> {
        if SYMBOLS.contains(&key) {
            // AltGr, which many keyboards need for brackets, arrives as Alt or as Ctrl with Alt.
            modifiers = if modifiers.alt { Modifiers::NONE } else { Modifiers { shift: false, ..modifiers } };
        }
        let matches = |shortcut: &KeyboardShortcut| {
            shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
        };
        self.bindings.iter().find(|(shortcut, _)| matches(shortcut)).map(|&(_, command)| command)
    }

    /// Takes this frame's bound and `wanted` keys away from the widgets, and returns their commands in
    /// the order they were pressed, which matters when keys come faster than frames.
    pub(crate) fn take_commands(&self, ctx: &Context, wanted: impl Fn(Command) -> bool) -> Vec<Command> {
        let mut commands = Vec::new();
        ctx.input_mut(|input| {
            input.events.retain(|event| {
                let &Event::Key { key, modifiers, pressed: true, .. } = event else { return true };
                let command = self.command(key, modifiers).filter(|&command| wanted(command));
                commands.extend(command);
                command.is_none()
            });
        });
        commands
    }

    /// The command's key as people write it, or nothing.
    pub(crate) fn text(&self, command: Command) -> String {
        let Some((shortcut, _)) = self.bindings.iter().find(|&&(_, bound)| bound == command) else {
            return String::new();
        };
        let key = match shortcut.logical_key {
            Key::ArrowLeft => "←",
            Key::ArrowRight => "→",
            Key::ArrowUp => "↑",
            Key::ArrowDown => "↓",
            Key::Escape => "Esc",
            Key::Period => "Period",
            Key::Comma => "Comma",
            key => key.symbol_or_name(),
        };
        match ModifierNames::NAMES.format(&shortcut.modifiers, cfg!(target_os = "macos")) {
            modifiers if modifiers.is_empty() => key.to_owned(),
            modifiers => format!("{modifiers}+{key}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::Digits;

    #[test]
    fn no_two_commands_share_a_key() {
        for species in Species::all() {
            let keymap = Keymap::new(species, &Settings::default());
            for &(shortcut, command) in &keymap.bindings {
                assert_eq!(keymap.command(shortcut.logical_key, shortcut.modifiers), Some(command));
            }
        }
    }

    #[test]
    fn digits_follow_the_preset_for_mice_only() {
        let one = |species, digits| {
            Keymap::new(species, &Settings { digits, ..Settings::default() })
                .command(Key::Num1, Modifiers::NONE)
        };
        assert_eq!(one(Species::Mouse, Digits::AccuSleep), Some(Action::Stage(Stage::Rem).into()));
        assert_eq!(one(Species::Mouse, Digits::Sirenia), Some(Action::Stage(Stage::Wake).into()));
        assert_eq!(one(Species::Human, Digits::AccuSleep), Some(Action::Stage(Stage::N1).into()));
    }

    #[test]
    fn a_new_stage_cannot_take_a_key_in_use() {
        let free = Keymap::free_keys(&Settings::default());
        assert!(free.contains(&Key::C) && !free.contains(&Key::W) && !free.contains(&Key::Num2));
    }
}
