//! Cohorts, and loading their members.

use dormouse_core::{Member, Role, Setup, Species};
use dormouse_formats::{
    LoadOptions, SavedScoring, ScoringStore, load_member, load_member_with, open_recording, read_cohort,
};

use crate::signals::TABLE;
use crate::support::{Folder, RawEdf, RawSignal, grid, letters, scoring};

#[test]
fn a_cohort_is_read_as_people_save_it() {
    let folder = Folder::new();
    let recordings = [folder.write("day 1/M1.edf", "x"), folder.write("day 1/小鼠2.edf", "x")];
    let text = "睡眠实验的小鼠\r\n\r\n Recording ;SUBJECT;Group;Age;\r\nDay 1\\m1.EDF;A;WT;2,5;\r\n;;;\r\nday 1/小鼠2.edf;;wt;3;\r\n";
    let cohort =
        read_cohort(&folder.write("mice.csv", encoding_rs::GBK.encode(text).0), &folder.data()).unwrap();
    let found = cohort.members.iter().map(|each| {
        (&each.recording, each.subject.as_str(), each.traits["group"].as_str(), each.traits["age"].as_str())
    });
    assert!(
        found.eq([(&recordings[0], "A", "WT", "2.5"), (&recordings[1], "小鼠2", "WT", "3")]),
        "{cohort:?}"
    );

    let error =
        read_cohort(&folder.write("bad.csv", "recording,group\na.edf,x\n,y\n"), &folder.data()).unwrap_err();
    assert!(error.to_string().ends_with("bad.csv: line 3: the row names no recording"));
}

#[test]
fn a_folder_is_the_cohort_of_its_scored_recordings_and_animals() {
    let (folder, signals) =
        (Folder::new(), [b"EEG1", b"EMG1", b"EEG2", b"EMG2"].map(|label| RawSignal::new(label, 100)));
    let pair = folder.write("lab/pair.edf", RawEdf { signals: signals.into(), ..RawEdf::default() }.bytes());
    folder.write("lab/unscored.edf", RawEdf::default().bytes());
    let lab = folder.path("lab");
    assert!(
        read_cohort(&lab, &folder.data())
            .unwrap_err()
            .to_string()
            .ends_with("none of its 2 recordings has been scored")
    );

    let recording = open_recording(&pair).unwrap();
    for (setup, stages) in
        Setup::guess_animals(&recording, Species::Mouse).into_iter().zip(["WWWWWWWWWW", "NNNNNNNNNN"])
    {
        let mut store =
            ScoringStore::open(&pair, &recording, setup.animal.as_deref(), &folder.data()).unwrap().store;
        store.save(&SavedScoring::new(setup, scoring(4.0, stages))).unwrap();
    }
    assert!(folder.path("lab/pair.2.dormouse.json").is_file());
    folder.write("lab/table.csv", TABLE);
    let members = read_cohort(&lab, &folder.data()).unwrap().members;
    let loaded = members.iter().map(|member| {
        let scored = load_member(member, &folder.data()).unwrap();
        format!("{} {} {}", member.subject, scored.setup.assignments[0].label, &letters(&scored.scoring)[..2])
    });
    assert!(loaded.eq(["pair 1 EEG1 WW", "pair 2 EEG2 NN", "table eeg WN"]));
    let unnamed = Member { recording: pair, ..Member::default() };
    assert!(
        load_member(&unnamed, &folder.data()).unwrap_err().to_string().contains("it holds the animals 1, 2")
    );
}

#[test]
fn a_members_scores_give_it_its_species_and_epochs() {
    let folder = Folder::new();
    let member = Member {
        recording: folder.write("a.edf", RawEdf::default().bytes()),
        scores: Some(folder.write("a.txt", "onset_s,duration_s,stage\n0,20,N2\n20,20,Cataplexy\n")),
        animal: Some("an identifier".into()),
        ..Member::default()
    };
    let scored = load_member(&member, &folder.data()).unwrap();
    assert_eq!(
        (scored.setup.species, scored.scoring.grid(), letters(&scored.scoring)),
        (Species::Human, grid(20.0, 2), "2C".into())
    );
    assert!(scored.setup.assignments.iter().map(|each| each.role).eq([Role::Eeg, Role::Emg]));
    let options = LoadOptions { epoch_length: Some(grid(10.0, 0).length), ..LoadOptions::default() };
    assert_eq!(letters(&load_member_with(&member, &folder.data(), &options).unwrap().0.scoring), "22CC");
}
