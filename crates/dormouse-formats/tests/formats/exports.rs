//! Scores out.

use std::fs;

use dormouse_core::{Annotation, Edit, Label, Mark, Progress, Scoring, Stage};
use dormouse_formats::{
    Export, ExportFormat, FolderExport, LoadOptions, open_recording, protect_inputs, read_annotations,
    read_scores,
};

use crate::signals::TABLE;
use crate::support::{Folder, RawEdf, codes, letters, prediction, samples, scoring};

fn exported(scoring: &Scoring, format: ExportFormat) -> String {
    let folder = Folder::new();
    let mut export = Export::new(scoring, format);
    export.start = Some("2019-01-02T23:59:56".parse().unwrap());
    export.write(&folder.path("out"), &Progress::default()).unwrap();
    fs::read_to_string(folder.path("out")).unwrap()
}

fn corrected() -> Scoring {
    let mut scoring = scoring(2.5, "...");
    let correction = scoring
        .map_marks((1..2).into(), |_, _| Mark { label: Some(Label::Technician(Stage::Rem)), artifact: true });
    let note = Annotation { onset_s: 3.0, duration_s: 0.0, text: "=1+1, she said".into() };
    scoring.apply(Edit::Together(vec![prediction("WN."), correction, Edit::Notes(vec![note])]));
    scoring
}

#[test]
fn the_scores_csv_keeps_the_model_beside_a_correction_and_a_note_as_text() {
    let text = exported(&corrected(), ExportFormat::ScoresCsv);
    assert_eq!(
        text,
        "onset_s,duration_s,stage,source,confidence,artifact,p_Wake,p_NREM,p_REM,note\n\
         0,2.5,Wake,model,0.75,0,0.75,0.125,0.125,\n\
         2.5,2.5,REM,technician,1,1,0.125,0.75,0.125,\"'=1+1, she said\"\n\
         5,2.5,Unscored,,,0,,,,\n"
    );
    let read = crate::support::read_text(&text, None, &codes("")).unwrap().scoring;
    assert!(read.marks().eq(corrected().marks()));
    assert_eq!(read.notes()[0].text, "=1+1, she said");
    assert_eq!(exported(&read, ExportFormat::ScoresCsv), text);
}

#[test]
fn each_tool_gets_the_form_it_describes() {
    for (format, text) in [
        (
            ExportFormat::Sirenia,
            "Epoch #,Start Time,End Time,Score #, Score\r\n1,01/02/2019 23:59:56,01/03/2019 00:00:00,1,Wake\r\n\
             2,01/03/2019 00:00:00,01/03/2019 00:00:04,130,Non REM X\r\n3,01/03/2019 00:00:04,01/03/2019 00:00:08,255,Unscored\r\n",
        ),
        (ExportFormat::AccuSleePy, "brain_state\n2\n3\n-1\n"),
        (
            ExportFormat::Visbrain,
            "*Duration_sec\t12.0\n*Datafile\tUnspecified\nawake\t4.0\nnon-REM (artefact)\t8.0\nundefined\t12.0\n",
        ),
        (
            ExportFormat::Bids,
            "onset\tduration\tstage\tartifact\ttrial_type\n0\t4\t1\t0\tWake\n4\t4\t2\t1\tNREM\n8\t4\tn/a\t0\tUnscored\n",
        ),
        (ExportFormat::Luna, "W\nNR\n?\n"),
    ] {
        assert_eq!(exported(&scoring(4.0, "Wn."), format), text);
    }
    assert_eq!(
        exported(&scoring(4.0, "WwR"), ExportFormat::Bouts),
        "onset_s,duration_s,stage,epochs,artifact_epochs,start_time,note\n0,8,Wake,2,1,2019-01-02 23:59:56,\n8,4,REM,1,0,2019-01-03 00:00:04,\n"
    );
}

#[test]
fn visbrain_and_somnotate_get_only_names_that_they_have() {
    let bouts = |letters| {
        exported(&scoring(30.0, letters), ExportFormat::Visbrain)
            .lines()
            .skip(2)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(bouts("NAC"), "non-REM\t30.0 undefined\t90.0");
    assert_eq!(bouts("2.C"), "N2\t30.0 Art\t90.0");
    let (folder, night) = (Folder::new(), scoring(30.0, "2."));
    let mut export = Export::new(&night, ExportFormat::Visbrain);
    assert_eq!(export.losses(), ["The stage Unscored (1 epoch): written as Artifact."]);
    export.recording = Some("night 1.edf".as_ref());
    export.write(&folder.path("out"), &Progress::default()).unwrap();
    assert!(fs::read_to_string(folder.path("out")).unwrap().contains("*Datafile\tnight_1.edf\n"));
}

#[test]
fn the_records_of_a_long_hypnogram_stay_within_edfs_limit() {
    let (folder, days) = (Folder::new(), scoring(4.0, &"WNNR".repeat(3000)));
    Export::new(&days, ExportFormat::Edf).write(&folder.path("out"), &Progress::default()).unwrap();
    let bytes = fs::read(folder.path("out")).unwrap();
    let records: usize = str::from_utf8(&bytes[236..244]).unwrap().trim().parse().unwrap();
    assert!(records > 1 && (bytes.len() - 512) / records <= 61_440);
    assert_eq!(read_scores(&folder.path("out"), None, None, &codes("")).unwrap().scoring, days);
}

#[test]
fn an_export_says_what_it_cannot_hold() {
    assert_eq!(Export::new(&scoring(4.0, "WnA.C2"), ExportFormat::ScoresCsv).losses(), [""; 0]);
    assert_eq!(
        Export::new(&scoring(4.0, "WnCC2"), ExportFormat::AccuSleePy).losses(),
        [
            "The stage N2 (1 epoch): written as NREM.",
            "The stage Cataplexy (2 epochs): written as Unscored.",
            "The artifact flags of 1 epoch.",
            "The epoch length: tell AccuSleePy that it is 4 s.",
        ]
    );
    let losses = Export::new(&corrected(), ExportFormat::Sirenia).losses().join(" ");
    assert!(
        ["the model's", "Your 1 note", "An unknown start"].iter().all(|loss| losses.contains(loss)),
        "{losses}"
    );
}

#[test]
fn a_copy_keeps_samples_gaps_and_events_and_swaps_the_stages() {
    for is_bdf in [false, true] {
        let (folder, progress) = (Folder::new(), Progress::default());
        let mut edf =
            RawEdf { is_bdf, ..RawEdf::stamped("EDF+D", &[0.5, 1.5, 2.5, 3.5, 8.5, 9.5, 10.5, 11.5]) };
        edf.annotations[0][0].extend(b"+1\x14Tone\x14\0+0.5\x1512\x14Sleep stage R\x14\0");
        let (path, copy, scoring) =
            (folder.write("a.edf", edf.bytes()), folder.path("copy.edf"), scoring(4.0, "W.n"));
        let mut export = Export::new(&scoring, ExportFormat::EdfCopy);
        export.recording = Some(&path);
        (0..2).for_each(|_| export.write(&copy, &progress).unwrap());

        let (before, after) = (open_recording(&path).unwrap(), open_recording(&copy).unwrap());
        assert_eq!(
            (after.start, &after.gaps, &after.channels),
            (before.start, &before.gaps, &before.channels)
        );
        assert_eq!(samples(&after, 1, 400..600), samples(&before, 1, 400..600));
        let texts: Vec<String> =
            read_annotations(&copy, &progress).unwrap().into_iter().map(|each| each.text).collect();
        assert_eq!(texts, ["Sleep stage W", "Tone", "Sleep stage ?", "Sleep stage N", "Artifact flag"]);
        assert_eq!(letters(&read_scores(&copy, Some(&before), None, &codes("")).unwrap().scoring), "W.n");
    }
}

#[test]
fn no_output_replaces_an_input_a_recording_or_a_scoring_file() {
    let folder = Folder::new();
    let input = folder.write("in.csv", "stage\nW\n");
    fs::hard_link(&input, folder.path("link.csv")).unwrap();
    fs::create_dir(folder.path("sub")).unwrap();
    let kept = [
        folder.write("other.edf", RawEdf::default().bytes()),
        folder.write("table.csv", TABLE),
        folder.write("x.dormouse.json", "{"),
    ];
    for output in [folder.path("sub/../in.csv"), folder.path("link.csv")].iter().chain(&kept) {
        assert!(protect_inputs(output, [&input]).is_err(), "{}", output.display());
    }
    protect_inputs(&folder.write("earlier.csv", "stage\nW\n"), [&input]).unwrap();
}

#[test]
fn a_folder_is_exported_scoring_by_scoring_but_never_onto_its_inputs() {
    let folder = Folder::new();
    folder.write("lab/a.csv", TABLE);
    folder.write("lab/a.edf", RawEdf::default().bytes());
    folder.write("lab/unscored.edf", RawEdf::default().bytes());
    let scores = folder.write("lab/a.scores.csv", "onset_s,duration_s,stage\n0,4,REM\n");
    let export = |to: &str| {
        let plan = FolderExport::plan(
            &folder.path("lab"),
            ExportFormat::ScoresCsv,
            &folder.path(to),
            &folder.data(),
        )
        .unwrap();
        let write =
            |index| plan.write(index, &LoadOptions::default(), &folder.data(), &Progress::default()).is_ok();
        plan.paths().enumerate().map(|(index, path)| (path.to_owned(), write(index))).collect::<Vec<_>>()
    };
    assert_eq!(
        export("out"),
        [(folder.path("out/a.scores.csv"), true), (folder.path("out/2-a.scores.csv"), true)]
    );
    assert_eq!(export("lab")[0], (scores, false));
}
