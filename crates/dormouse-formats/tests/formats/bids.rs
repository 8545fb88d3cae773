//! A BIDS data set as a cohort.

use dormouse_core::Species;
use dormouse_formats::{CohortSheet, load_member, read_cohort};

use crate::support::{Folder, RawEdf, letters};

#[test]
fn each_scored_run_is_a_member_with_its_participants_columns() {
    let folder = Folder::new();
    let participants =
        "participant_id\tLab\tspecies\nsub-2\tA\tRattus norvegicus\nsub-10\tB\tn/a\nsub-11\tB\tn/a\n";
    let table = folder.write("participants.tsv", participants);
    folder.write("task-sleep_events.json", r#"{"stage": {"Levels": {"1": "REM", "2": "Wake"}}}"#);
    let events = "onset\tduration\tstage\n0\t10\t1\n10\t10\t2\n20\t10\t2\n30\t10\t1\n";
    for run in ["sub-10/eeg/sub-10_task-sleep", "sub-2/ses-b/eeg/sub-2_ses-b_task-sleep_run-1"] {
        folder.write(&format!("{run}_eeg.edf"), RawEdf::default().bytes());
        folder.write(&format!("{run}_eeg.json"), "{}");
        folder.write(&format!("{run}_events.tsv"), events);
    }
    folder.write("sub-10/eeg/sub-10_task-rest_eeg.edf", RawEdf::default().bytes());
    folder.write("sub-11/eeg/sub-11_task-sleep_events.tsv", events);
    folder.write("derivatives/sub-2/eeg/sub-2_task-sleep_eeg.edf", RawEdf::default().bytes());
    let cohort = read_cohort(&folder.path(""), &folder.data()).unwrap();
    assert_eq!(cohort.members, read_cohort(&table, &folder.data()).unwrap().members);
    let [rat, other] = &cohort.members[..] else { panic!("{cohort:?}") };
    assert_eq!(
        (rat.subject.as_str(), other.subject.as_str(), other.traits["lab"].as_str()),
        ("sub-2", "sub-10", "B")
    );
    assert_eq!(Vec::from_iter(rat.traits.values()), ["A", "1", "b", "rat", "sleep"]);
    let edited = folder.path("edited.csv");
    CohortSheet::read(&table, &folder.data()).unwrap().write(&edited).unwrap();
    assert_eq!(read_cohort(&edited, &folder.data()).unwrap().members[1].subject, "sub-10");
    let scored = load_member(rat, &folder.data()).unwrap();
    assert_eq!((letters(&scored.scoring).as_str(), scored.setup.species), ("RWWR", Species::Rat));
}
