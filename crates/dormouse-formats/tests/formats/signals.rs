//! Recordings that are not EDF: power tables, MATLAB files and columns of samples.

use dormouse_core::{Band, Epoch, Gap, Scoring};
use dormouse_formats::{
    OpenOptions, Question, is_scores, list_recordings, open_recording, open_recording_with, read_scores,
};

use crate::support::{Folder, RawEdf, codes, fixture, grid, letters, samples};

pub(crate) const TABLE: &str = "onset_s,stage,eeg:4-8,eeg:0.5-4,emg:20\n0,Wake,1.5,2,3\n30,NREM,4,5.25,6\n60,,7,8,\n120,Cataplexy,9,10,11\n";
const AT_100_HZ: OpenOptions = OpenOptions { rate_hz: Some(100.0) };

#[test]
fn a_power_table_gives_spectra_stages_and_gaps_however_it_was_saved() {
    let european = format!(
        "Maus 1\r\n\r\n{}",
        TABLE.replace(',', " ; ").replace('.', ",").replace('\n', "\r\n").to_uppercase()
    );
    for text in [TABLE, &european] {
        let recording = open_recording(&Folder::new().write("t.csv", text)).unwrap();
        let table = recording.power_table().unwrap();
        assert_eq!((recording.duration_s, recording.channels[1].label.as_str()), (150.0, "emg"));
        assert_eq!(table.spectra[0].bands()[0], Band { low_hz: 0.5, high_hz: 4.0 });
        assert_eq!(table.spectra[0].row(Epoch(1)), [5.25, 4.0]);
        assert!(table.spectra[1].row(Epoch(2))[0].is_nan() && table.spectra[0].row(Epoch(3))[0].is_nan());
        assert!(recording.repairs.iter().any(|repair| repair.contains("emg is blank or NaN in 1 row")));
        assert_eq!(recording.gaps, [Gap { onset_s: 90.0, duration_s: 30.0 }]);
        assert_eq!(letters(&Scoring::with_marks(grid(30.0, 5), table.marks.clone())), "WN..C");
    }
}

#[test]
fn a_bad_power_table_names_the_line() {
    for (good, bad, error) in [
        ("5.25", "high", "line 3: eeg:0.5-4 is \"high\", which is not a number"),
        ("5.25", "-12", "line 3: eeg:0.5-4 is -12, but power must be linear"),
        ("5.25", "5,25", "line 3: the row has 6 cells"),
        ("60,", "30,", "line 4: onset_s is 30, which is not after 30"),
        ("120,", "127,", "line 5: onset_s is 127, which does not fit"),
        ("120,", "9e9,", "line 5: it spans more than 60 days"),
        ("emg:20", "EEG:4-8", "line 1: column \"EEG:4-8\" is there twice"),
    ] {
        let found =
            open_recording(&Folder::new().write("t.csv", TABLE.replace(good, bad))).unwrap_err().to_string();
        assert!(found.contains(&format!("t.csv: {error}")), "{found}");
    }
}

#[test]
fn columns_of_samples_ask_for_their_rate() {
    let folder = Folder::new();
    let path = folder.write("signals.csv", "Rig 2\nSample;EEG (µV);EMG\n0;1,5;-2\n1;;4\n2;3;5\n");
    assert_eq!(open_recording(&path).unwrap_err().questions(), [Question::SamplingRate]);
    let recording = open_recording_with(&path, &AT_100_HZ).unwrap();
    assert_eq!((recording.channels[0].label.as_str(), recording.channels[0].unit.as_str()), ("EEG", "uV"));
    assert_eq!(
        (samples(&recording, 0, 0..1), samples(&recording, 1, 0..3)),
        (vec![1.5], vec![-2.0, 4.0, 5.0])
    );

    let bare = open_recording_with(&folder.write("bare.txt", "1\t2\n3\t4\n"), &AT_100_HZ).unwrap();
    assert_eq!((bare.channels[1].label.as_str(), samples(&bare, 1, 0..2)), ("Channel 2", vec![2.0, 4.0]));
}

/// The fixtures are written by `scipy.io.savemat`: see `scripts/make_mat_fixtures.py`.
#[test]
fn accusleep_files_give_signals_and_labels() {
    assert_eq!(open_recording(&fixture("mouse_EEG.mat")).unwrap_err().questions(), [Question::SamplingRate]);
    for name in ["mouse_EEG.mat", "together.mat"] {
        let recording = open_recording_with(&fixture(name), &AT_100_HZ).unwrap();
        assert_eq!(
            recording.channels.iter().map(|channel| &channel.label).collect::<Vec<_>>(),
            ["EEG", "EMG"]
        );
        assert_eq!(
            (samples(&recording, 0, 998..1000), samples(&recording, 1, 3..4)),
            (vec![49.0, 49.5], vec![-3.0])
        );
        let imported = read_scores(&fixture("together.mat"), Some(&recording), None, &codes("")).unwrap();
        assert_eq!((letters(&imported.scoring).as_str(), imported.scoring.grid()), ("WNR.", grid(2.5, 4)));
    }
    let listed = list_recordings(&fixture("")).unwrap();
    assert!(listed.contains(&fixture("mouse_EEG.mat")) && !listed.contains(&fixture("mouse_EMG.mat")));
}

#[test]
fn a_folder_lists_recordings_by_content_in_natural_order() {
    let folder = Folder::new();
    let recordings = [folder.write("m2.rec", RawEdf::default().bytes()), folder.write("M10.csv", TABLE)];
    let scores = [
        folder.write("m2.scores.csv", "onset_s,duration_s,stage\n0,4,Wake\n"),
        folder.write("m2.eannot", "W\nN1\n"),
    ];
    let others = [
        folder.write("cohort.csv", "recording\nm2.rec\n"),
        folder.write("groups.csv", "recording,treated,disease_stage\nm2.rec,N,1\n"),
        folder.write("results.csv", "mouse,EEG_delta,EMG_mean\nm2,24.5,3\nm3,21,2\n"),
        folder.write("weights.csv", "day,grams\n1,24\n2,25\n"),
    ];
    assert_eq!(list_recordings(&folder.path("")).unwrap(), recordings);
    assert!(scores.iter().all(|path| is_scores(path)));
    assert!(!recordings.iter().chain(&others).any(|path| is_scores(path)));
}
