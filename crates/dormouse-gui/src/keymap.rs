//! Which key gives which command, for the stages and presets in use.

use dormouse_core::{Species, Stage};
use egui::{Key, KeyboardShortcut, ModifierNames, Modifiers};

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

        let plain = |key| KeyboardShortcut::new(Modifiers::NONE, key);
        let fixed = Command::entries().filter_map(|&(command, .., shortcut)| Some((shortcut?, command)));
        let alternatives = [
            (plain(Key::Equals), Action::ZoomIn.into()),
            (plain(Key::Delete), Action::ClearLabel.into()),
            (KeyboardShortcut::new(Modifiers::COMMAND, Key::Equals), Command::LargerText),
            (KeyboardShortcut::new(Modifiers::COMMAND, Key::Y), Action::Redo.into()),
        ];
        let stages = stages.into_iter().map(|(key, stage)| (plain(key), Action::Stage(stage).into()));
        // A lab's own stage keeps its key, though a command that came later may have the same.
        let own_stages =
            settings.own_stages.iter().map(|own| (plain(own.key), Action::Stage(own.stage).into()));
        let fixed =
            fixed.filter(|(shortcut, _)| settings.own_stages.iter().all(|own| plain(own.key) != *shortcut));
        let is_digit = |key| [Key::Num1, Key::Num2, Key::Num3].contains(&key);
        // A key that the user chose takes the place of the command's usual one, but the digits' preset stays.
        let stays = |&(shortcut, command): &(KeyboardShortcut, Command)| {
            let is_preset =
                matches!(command, Command::Do(Action::Stage(_))) && is_digit(shortcut.logical_key);
            settings.keys.iter().all(|&(own, key)| key != shortcut && (own != command || is_preset))
        };
        let is_of_species = |command| match command {
            Command::Do(Action::Stage(stage)) => {
                species.stages().contains(&stage) || settings.own_stages.iter().any(|own| own.stage == stage)
            }
            _ => true,
        };
        let chosen = settings
            .keys
            .iter()
            .filter(|(command, _)| is_of_species(*command))
            .map(|&(command, key)| (key, command));
        Self {
            bindings: chosen
                .chain(fixed.chain(alternatives).chain(stages).chain(own_stages).filter(stays))
                .collect(),
        }
    }

    /// The shortcut that a key press stands for on any keyboard and system.
    pub(crate) fn shortcut(key: Key, pressed: Modifiers) -> KeyboardShortcut {
        let is_symbol = SYMBOLS.contains(&key);
        // AltGr, which many keyboards need for brackets, arrives as Alt or as Ctrl with Alt.
        let modifiers = if is_symbol && pressed.alt {
            Modifiers::NONE
        } else {
            Modifiers {
                command: pressed.command || pressed.ctrl,
                shift: pressed.shift && !is_symbol,
                alt: pressed.alt,
                ..Modifiers::NONE
            }
        };
        KeyboardShortcut::new(modifiers, key)
    }

    /// The letters and digits that a new stage could take.
    pub(crate) fn free_keys(settings: &Settings) -> Vec<Key> {
        let keymaps: Vec<Self> = Species::all().map(|species| Self::new(species, settings)).collect();
        let keys = ('A'..='Z').chain('0'..='9').filter_map(|letter| Key::from_name(&letter.to_string()));
        keys.filter(|&key| keymaps.iter().all(|keymap| keymap.command(key, Modifiers::NONE).is_none()))
            .collect()
    }

    pub(crate) fn command(&self, key: Key, modifiers: Modifiers) -> Option<Command> {
        let pressed = Self::shortcut(key, modifiers);
        self.bindings.iter().find(|(shortcut, _)| *shortcut == pressed).map(|&(_, command)| command)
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
    fn every_command_is_stored_under_a_name_of_its_own() {
        for command in Command::entries().map(|entry| entry.0).chain([Action::Stage(Stage::N2).into()]) {
            assert_eq!(Command::from_stored_name(&command.stored_name().unwrap()), Some(command));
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
    fn a_labs_own_stage_keeps_a_key_that_a_command_has_too() {
        let own = crate::settings::OwnStage {
            stage: Stage::named("Seizure").unwrap(),
            key: Key::X,
            colour: [0; 3],
        };
        let keymap = Keymap::new(Species::Mouse, &Settings { own_stages: vec![own], ..Settings::default() });
        assert_eq!(keymap.command(Key::X, Modifiers::NONE), Some(Action::Stage(own.stage).into()));
        assert_eq!(keymap.text(crate::command::EventAction::Reject.into()), "");
    }

    #[test]
    fn a_new_stage_cannot_take_a_key_in_use() {
        let free = Keymap::free_keys(&Settings::default());
        assert!(free.contains(&Key::C) && !free.contains(&Key::W) && !free.contains(&Key::Num2));
    }
}
