//! The window and the command line, which must come to the same results.

use std::fs;
use std::time::Duration;

use dormouse_core::{Progress, Role};
use dormouse_formats::DataFolder;
use dormouse_gui::Headless;
use dormouse_simulate::Simulation;
use egui::Key;
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable as _;
use serde_json::Value;

use crate::bench::Bench;

/// The application, and whether a job is running in it. Dropping it closes it.
struct Window(Harness<'static, (Option<Headless>, bool)>);

impl Window {
    fn open(bench: &Bench, name: &str) -> Self {
        let (data, path) = (DataFolder::at(bench.path("home")), bench.path(name));
        let frame = move |ui: &mut egui::Ui, (app, is_busy): &mut (Option<Headless>, bool)| match app {
            Some(app) => *is_busy = app.frame(ui),
            None => *app = Some(Headless::open(ui.ctx(), data.clone(), path.clone())),
        };
        Self(Harness::builder().with_size([1366.0, 768.0]).build_ui_state(frame, (None, true))).settled()
    }

    fn settled(mut self) -> Self {
        let mut quiet_frames = 0;
        while quiet_frames < 7 {
            self.0.step();
            quiet_frames = if self.0.state().1 { 0 } else { quiet_frames + 1 };
            std::thread::sleep(Duration::from_millis(2));
        }
        self
    }

    fn click(self, label: &str) -> Self {
        self.0.get_all_by_label(label).next_back().unwrap().click();
        self.settled()
    }

    fn press(self, keys: &[Key]) -> Self {
        keys.iter().for_each(|&key| self.0.key_press(key));
        self.settled()
    }
}

/// A mouse, two animals in one file, channels without telling labels, and a power table with stages.
fn recordings() -> Bench {
    let bench = Bench::new();
    bench.simulate("mouse.edf");
    for (name, labels) in
        [("pair.edf", &["EEG 1", "EMG 1", "EEG 2", "EMG 2"][..]), ("plain.edf", &["A", "B"])]
    {
        let mut simulation = Simulation::new(0.2, 2);
        simulation.roles = [Role::Eeg, Role::Emg, Role::Cerebellar, Role::Eye][..labels.len()].to_vec();
        let mut recording = dormouse_core::Recording::clone(simulation.run().unwrap().recording());
        recording
            .channels
            .iter_mut()
            .zip(labels)
            .for_each(|(channel, label)| channel.label = (*label).into());
        dormouse_formats::write_edf(&bench.path(name), &recording, &Progress::default()).unwrap();
    }
    let header: String = (0..30).map(|hz| format!(",eeg:{hz}")).collect();
    let row = |epoch: usize| {
        let stage = if epoch % 20 < 9 { "Wake" } else { "NREM" };
        let delta = if stage == "Wake" { 1 } else { 9 };
        let powers = (0..30)
            .map(|hz| format!(",{}", (if hz < 5 { delta } else { 1 }) * (90 + (epoch * hz) % 7) / (1 + hz)));
        format!("{},{stage}{}\n", 30 * epoch, powers.collect::<String>())
    };
    bench.write("table.csv", &format!("onset_s,stage{header}\n{}", (0..120).map(row).collect::<String>()));
    bench
}

/// Without the time of saving, and without how the window shows the traces.
fn scoring_file(bench: &Bench, name: &str) -> Value {
    let mut file: Value =
        serde_json::from_slice(&fs::read(bench.path(&format!("{name}.dormouse.json"))).unwrap()).unwrap();
    for key in ["saved", "viewing"] {
        file.as_object_mut().unwrap().remove(key).unwrap();
    }
    assert!(file["prediction"].is_object());
    file
}

#[test]
fn a_folder_gets_the_same_scoring_files_from_both() {
    let (by_window, by_command) = (recordings(), recordings());
    let mut window = Window::open(&by_window, "").click("Score all");
    for _set_of_channels in 0..4 {
        window = window.click("Confirm and score");
    }
    by_command.succeed(&["score", "."]);
    for name in ["mouse", "pair.1", "pair.2", "plain", "table"] {
        assert_eq!(scoring_file(&by_window, name), scoring_file(&by_command, name), "{name}");
    }
}

#[test]
fn correcting_learning_and_scoring_again_give_the_same_scoring_file() {
    for (button, species, epoch_s) in [("Mouse", "mouse", 4), ("Rat", "rat", 10), ("Human", "human", 30)] {
        let (by_window, by_command) = (Bench::new(), Bench::new());
        by_window.simulate("a.edf");
        let window = Window::open(&by_window, "a.edf").click(button).click("Open").press(&[Key::F5]);
        drop(window.press(&[Key::R, Key::R, Key::L]).press(&[Key::F5]));

        by_command.simulate("a.edf");
        by_command.write(
            "fixes.csv",
            &format!("onset_s,duration_s,stage,source\n0,{},REM,technician\n", 2 * epoch_s),
        );
        by_command.succeed(&["score", "a.edf", "--species", species, "--corrections", "fixes.csv"]);
        by_command.succeed(&["score", "a.edf"]);

        let file = scoring_file(&by_command, "a");
        assert_eq!(scoring_file(&by_window, "a"), file);
        assert_eq!((&file["species"], &file["prediction"]["learned_from"]), (&species.into(), &2.into()));
    }
}

#[test]
fn a_row_of_corrections_keeps_a_saved_artifact_flag() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    drop(Window::open(&bench, "a.edf").click("Open").press(&[Key::A]));
    bench.write("fixes.csv", "onset_s,duration_s,stage\n0,4,REM\n");
    bench.succeed(&["score", "a.edf", "--corrections", "fixes.csv"]);
    let file = scoring_file(&bench, "a");
    assert_eq!((&file["artifacts"], &file["labels"][0][2]), (&serde_json::json!([[0, 1]]), &"REM".into()));
}

#[test]
fn a_night_that_was_set_up_as_human_is_reported_so_whatever_its_stages() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    drop(Window::open(&bench, "a.edf").click("Human").click("Open"));
    bench.write("a.csv", "onset_s,duration_s,stage\n0,120,Wake\n120,360,NREM\n480,120,REM\n");
    bench.write("cohort.csv", "recording,scores\na.edf,a.csv\n");
    let (_, said) = bench.succeed(&["report", "cohort.csv", "--out", "report"]);
    assert!(said.contains("taken as human, as it was set up, although it has the stage NREM"), "{said}");
    let page = fs::read_to_string(bench.path("report/report.html")).unwrap();
    assert!(page.contains("Sleep efficiency") && !page.contains("animal"));
}

#[test]
fn a_rat_has_epochs_of_ten_seconds_and_is_told_whose_model_scores_it() {
    let bench = Bench::new();
    bench.simulate("a.edf");
    let (_, said) = bench.succeed(&["score", "a.edf", "--species", "Rat"]);
    assert!(said.contains("60 epochs of 10 s") && said.contains("no rat"), "{said}");
    for model in ["mouse", "current"] {
        assert!(bench.succeed(&["score", "a.edf", "--model", model]).1.contains("no rat"));
    }
    assert_eq!(scoring_file(&bench, "a")["species"], "rat");
    bench.succeed(&["report", "a.edf", "--out", "report"]);
    bench.fail(&["score", "a.edf", "--species", "rat", "--model", "human"]);
}
