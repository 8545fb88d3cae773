//! Snapshots of the painted views. They show a simulated mouse's true stages, so that no model changes them.

use dormouse_core::{Edit, Label, Mark};
use egui::{Key, Modifiers, PointerButton};

use crate::command::{Command, View};
use crate::document::Gesture;
use crate::message::Message;
use crate::testing::Rig;

fn staged() -> Rig {
    let mut rig = Rig::with_recording(1.0);
    let grid = rig.document().grid();
    let stages = dormouse_simulate::Simulation::new(1.0, 1).run().unwrap().stages(grid.length);
    let mark = |epoch: dormouse_core::Epoch| {
        (epoch, Mark { label: Some(Label::Imported(stages[epoch.0])), artifact: false })
    };
    rig.send(Message::Edit { edit: Edit::Marks(grid.all().iter().map(mark).collect()), name: String::new() });
    rig.press(&[Key::CloseBracket]);
    rig.await_save();
    rig
}

fn look(rig: &mut Rig, name: &str) {
    rig.window.remove_cursor();
    rig.settle();
    rig.assert_looks_like(name);
}

#[test]
fn the_score_view_and_the_folder_look_as_they_did() {
    let mut rig = staged();
    look(&mut rig, "score");
    rig.simulate("unscored.edf", 0.1, 2);
    rig.send(Command::Show(View::Folder));
    look(&mut rig, "folder");
}

#[test]
fn a_measured_stretch_the_grid_and_an_overflowing_trace_look_as_they_did() {
    let mut rig = staged();
    rig.send(Command::ToggleTheme);
    rig.send(Command::ToggleGrid);
    rig.send(Gesture::FixScale { track: 0, microvolts: Some(100) });
    rig.press(&[Key::Plus, Key::Plus]);
    let (from, to) = (rig.point("Traces", 0.55, 0.15), rig.point("Traces", 0.7, 0.15));
    rig.drag(PointerButton::Primary, Modifiers::COMMAND, from, to);
    look(&mut rig, "measured");
}
