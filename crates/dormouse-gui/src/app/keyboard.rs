//! Hands each key to what it was typed for, however fast the keys come.
//!
//! A dialog takes a few frames to get the keyboard and to give it back. Keys that are typed meanwhile wait their turn.

use std::collections::VecDeque;

use egui::{Context, Event, Key, Popup};

use crate::command::Command;
use crate::keymap::Keymap;

const HANDOVER_FRAMES: u8 = 3;

#[derive(Default)]
pub(super) struct Keyboard {
    waiting: VecDeque<Event>,
    frames_to_wait: u8,
    had_dialog: bool,
}

impl Keyboard {
    pub(super) fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// The `wanted` commands that this frame's keys give, in order. The other keys are left to the widgets.
    pub(super) fn read(
        &mut self,
        ctx: &Context,
        has_dialog: bool,
        keymap: &Keymap,
        wanted: impl Fn(Command) -> bool,
    ) -> Vec<Command> {
        let is_typing =
            |event: &mut Event| matches!(event, Event::Key { .. } | Event::Text(_) | Event::Paste(_));
        // A key that is held down must not go on acting after it is let go.
        let is_kept =
            |event: &Event| self.frames_to_wait == 0 || !matches!(event, Event::Key { repeat: true, .. });
        ctx.input_mut(|input| self.waiting.extend(input.events.extract_if(.., is_typing).filter(is_kept)));
        if std::mem::replace(&mut self.had_dialog, has_dialog) != has_dialog {
            self.frames_to_wait = HANDOVER_FRAMES;
        }
        let is_for_widget = has_dialog || ctx.text_edit_focused() || Popup::is_any_open(ctx);
        let (mut commands, mut passed) = (Vec::new(), Vec::new());
        while self.frames_to_wait == 0
            && let Some(event) = self.waiting.pop_front()
        {
            let Event::Key { key, modifiers, pressed: true, .. } = event else {
                passed.push(event);
                continue;
            };
            let command = keymap.command(key, modifiers).filter(|&command| !is_for_widget && wanted(command));
            let may_hand_over = match command {
                Some(command) => {
                    // The letter of a command is no text for the dialog that it opens.
                    self.waiting.pop_front_if(|next| matches!(next, Event::Text(_)));
                    commands.push(command);
                    !matches!(command, Command::Do(_))
                }
                None => {
                    passed.push(event);
                    is_for_widget && matches!(key, Key::Enter | Key::Escape)
                }
            };
            if may_hand_over {
                self.frames_to_wait = HANDOVER_FRAMES;
            }
        }
        ctx.input_mut(|input| input.events.append(&mut passed));
        if self.frames_to_wait > 0 {
            self.frames_to_wait -= 1;
            ctx.request_repaint();
        }
        commands
    }
}
