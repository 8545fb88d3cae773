//! The Analyse view, driven as a PI would.

use std::fs;
use std::path::PathBuf;

use dormouse_core::Species;
use dormouse_simulate::Simulation;
use egui::accesskit::Role;
use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable as _;

use crate::testing::Rig;

/// Four simulated mice of two genotypes, with their true stages.
fn cohort(rig: &Rig) -> PathBuf {
    let mut list = "recording,scores,subject,genotype\n".to_owned();
    for (seed, genotype) in [(1, "WT"), (2, "WT"), (3, "KO"), (4, "KO")] {
        rig.simulate(&format!("m{seed}.edf"), 0.15, seed);
        let truth = Simulation::new(0.15, seed).run().unwrap().scoring(Species::Mouse.usual_epoch_length());
        dormouse_formats::write_scores_csv(&rig.path(&format!("m{seed}.csv")), &truth).unwrap();
        list += &format!("m{seed}.edf,m{seed}.csv,m{seed},{genotype}\n");
    }
    fs::write(rig.path("cohort.csv"), list).unwrap();
    rig.path("cohort.csv")
}

fn with_cohort() -> Rig {
    let mut rig = Rig::new();
    let path = cohort(&rig);
    rig.click("Analyse");
    rig.click("Open a cohort…");
    rig.fill("Cohort", &path.display().to_string());
    rig.click("Analyse it");
    rig
}

fn save(rig: &mut Rig, button: &str, name: &str) {
    rig.click(button);
    rig.fill("Save to", &rig.path(name).display().to_string());
    rig.click("Save");
}

fn type_number(rig: &mut Rig, label: &str, text: &str) {
    rig.window.get_by_role_and_label(Role::SpinButton, label).focus();
    rig.settle();
    rig.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
    rig.window.event(egui::Event::Text(text.to_owned()));
    rig.press(&[Key::Enter]);
}

#[test]
fn one_recording_follows_its_corrections() {
    let mut rig = Rig::with_recording(0.2);
    rig.click("Analyse");
    assert!(rig.shows("has no scored epochs"));

    rig.click("Score");
    rig.press(&[Key::W, Key::W, Key::W, Key::N, Key::N]);
    rig.click("Analyse");
    assert!(rig.shows("These statistics are descriptive") && rig.shows("simulated data"));
    rig.click("Methods");
    assert!(rig.shows("Of 5 scored epochs") && rig.shows("There are no epochs of REM"));

    rig.press_with(Modifiers::COMMAND, &[Key::Z]);
    assert!(rig.shows("Of 4 scored epochs"));
}

#[test]
fn a_cohort_is_shown_read_out_and_compared_by_a_column() {
    let mut rig = with_cohort();
    let figure = rig.window.get_by_label_contains("Mean ± SEM over animals").rect();
    rig.window.hover_at(figure.min + vec2(0.25 * figure.width(), 150.0));
    rig.settle();
    assert!(rig.shows("Frequency (Hz): ") && rig.shows("NREM: ") && rig.shows("Relative PSD (%/Hz)"));

    rig.click("dB");
    assert!(rig.shows("dB re 1 µV²"));
    rig.click("Compare groups");
    rig.click("By genotype");
    rig.click("Groups");
    assert!(rig.shows("EEG: power spectral density by genotype") && rig.shows("Welch's t test"));
}

#[test]
fn bands_and_lights_can_be_edited() {
    let mut rig = with_cohort();
    // Tall enough to show the bands without scrolling.
    rig.window.set_size(egui::vec2(1366.0, 1100.0));
    rig.settle();
    rig.fill("Name of band 2", "Slow theta");
    type_number(&mut rig, "Lowest frequency of band 2", "5,5");
    rig.click("Remove band 4");
    assert!(rig.shows("Slow theta 5.5–9 Hz") && !rig.shows("Beta"));

    type_number(&mut rig, "Time of lights on", "19:30");
    rig.click("Methods");
    assert!(rig.shows("for 12 h from 19:30"));
    assert_eq!(rig.app().state.view_context().settings.lights.on_s, 19.5 * 3600.0);
}

#[test]
fn figures_tables_and_the_report_are_saved_but_never_over_an_input() {
    let mut rig = with_cohort();
    save(&mut rig, "Save Power spectral density by stage (simulated data)", "figure");
    assert!(fs::read(rig.path("figure.pdf")).unwrap().starts_with(b"%PDF"));
    save(&mut rig, "Save report…", "all");
    assert!(rig.path("all/report.html").exists() && rig.path("all/tables.xlsx").exists());

    let before = fs::read(rig.path("cohort.csv")).unwrap();
    rig.click("Methods");
    save(&mut rig, "Save Recordings, and their epochs by source", "cohort.csv");
    assert!(rig.shows("no output may replace"));
    assert_eq!(fs::read(rig.path("cohort.csv")).unwrap(), before);
}

#[test]
fn a_cohort_is_made_as_a_table_and_set_against_baseline_by_two_factors() {
    let mut rig = Rig::new();
    for seed in 1..=4 {
        rig.simulate(&format!("m{seed}.edf"), 0.5, seed);
        let truth = Simulation::new(0.5, seed).run().unwrap().scoring(Species::Mouse.usual_epoch_length());
        dormouse_formats::write_scores_csv(&rig.path(&format!("m{seed}.scores.csv")), &truth).unwrap();
    }
    rig.open(&rig.path(""));
    rig.click("Analyse");
    rig.click("Analyse the open folder");
    assert!(rig.shows("each is taken to be a different one") && !rig.shows("Baseline"));

    rig.click("Edit…");
    for column in ["line", "day"] {
        rig.fill("Name of a new column", column);
        rig.click("Add a column");
    }
    rig.click("+ hours");
    for mouse in 0..4 {
        let row = 2 * mouse + 1;
        rig.fill(&format!("subject of row {row}"), &format!("=m{mouse}"));
        rig.fill(&format!("line of row {row}"), if mouse < 2 { "+/+" } else { "-/-" });
        rig.click(&format!("Copy row {row}"));
        for (row, day, hours) in [(row, "before", "0-0.25"), (row + 1, "after", "0.25-0.5")] {
            rig.fill(&format!("day of row {row}"), day);
            rig.fill(&format!("hours of row {row}"), hours);
        }
    }
    rig.click("Save and analyse");
    assert!(rig.shows("8 recordings of 4 animals") && !rig.shows("each is taken to be a different one"));
    assert!(fs::read_to_string(rig.path("cohort.csv")).unwrap().contains("\nm1.edf,'=m0,m1.scores.csv,"));

    for label in
        ["Baseline rows", "day: before", "Compare groups", "By line", "Second factor", "By day", "Methods"]
    {
        rig.click(label);
    }
    assert!(rig.shows("line (between animals) and day (within animals)") && rig.shows("+/+, before (n = 2)"));
    assert!(rig.shows("mixed ANOVA") && rig.shows("over the whole baseline"));
}
