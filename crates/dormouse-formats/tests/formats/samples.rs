//! Tables of samples and MATLAB files that say when their samples were taken.

use dormouse_core::{Gap, Recording};
use dormouse_formats::{FileError, OpenOptions, Question, open_recording_with};

use crate::support::{Folder, Mat, samples};

pub(crate) const TIMED: [&str; 2] = [
    "time,EEG,EMG,Marker\ns,uV,mV,\n0,1,2,\n0.01,3,4,\n0.02,5,6,Tone\n0.03,7,8,\n",
    "Date\tTime\tTime from Start\tEEG\n03/15/2021\t22:00:00\t0.00\t1\n03/15/2021\t22:00:00\t0.01\t3\n03/15/2021\t22:00:00\t0.02\t5\n",
];

fn open(bytes: impl AsRef<[u8]>, rate_hz: Option<f64>) -> Result<Recording, FileError> {
    open_recording_with(&Folder::new().write("file", bytes), &OpenOptions { rate_hz })
}

fn table(header: &str, rows: impl Iterator<Item = u32>, time: impl Fn(f64) -> String) -> String {
    format!("{header}\n{}", rows.map(|row| format!("{},{row}\n", time(f64::from(row)))).collect::<String>())
}

fn channels(recording: &Recording) -> Vec<(&str, f64, u64)> {
    recording
        .channels
        .iter()
        .map(|channel| (channel.label.as_str(), channel.rate_hz, channel.stored_samples))
        .collect()
}

#[test]
fn text_and_units_are_passed_over_and_no_row_is_lost() {
    let marked = open(TIMED[0], None).unwrap();
    assert_eq!(
        (channels(&marked), marked.channels[1].unit.as_str()),
        (vec![("EEG", 100.0, 4), ("EMG", 100.0, 4)], "mV")
    );
    assert_eq!((marked.annotations[0].onset_s, marked.annotations[0].text.as_str()), (0.02, "Tone"));
    let dated = open(TIMED[1], None).unwrap();
    assert_eq!(
        (channels(&dated), dated.start),
        (vec![("EEG", 100.0, 3)], "2021-03-15T22:00:00".parse().ok())
    );

    let late = open("EEG,EMG\n1,\n2,\n3,9\n", Some(1.0)).unwrap();
    assert_eq!(
        (samples(&late, 0, 0..3), &late.repairs[..]),
        (vec![1.0, 2.0, 3.0], &["Channel \"EMG\" lacks 2 of its 3 values.".to_owned()][..])
    );
}

#[test]
fn line_ends_separators_and_titles_change_no_sample() {
    for text in ["time,EEG\n0,1\n0.01,2\n0.02,3\n", "EEG\n1\n2\n3\n"] {
        let saved = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', "\r\r\n"),
            text.replace(',', ";").replace('.', ","),
            text.replace(',', "   "),
            format!("Rig 2, cage 5\nSampling rate: 100 Hz\n\n{text}"),
            format!("```\n{text}```\n"),
        ];
        for text in saved {
            let recording = open(&text, Some(100.0)).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert_eq!(
                (channels(&recording), samples(&recording, 0, 0..3)),
                (vec![("EEG", 100.0, 3)], vec![1.0, 2.0, 3.0]),
                "{text:?}"
            );
        }
    }
}

#[test]
fn a_column_of_times_gives_the_rate_and_the_gaps() {
    let rows = || (0..2560).chain(3328..6000);
    let clock = |row: f64| format!("2024-03-01 07:00:{:02}", (row / 256.0) as u32);
    for text in [
        table("time,EEG", rows(), |row| format!("{:.3}", row / 256.0)),
        table("Time (ms),EEG", rows(), |row| format!("{}", row / 0.256)),
        table("timestamp,EEG", rows(), clock),
    ] {
        let recording = open(&text, None).unwrap();
        assert_eq!(
            (channels(&recording), &recording.gaps[..]),
            (vec![("EEG", 256.0, 5232)], &[Gap { onset_s: 10.0, duration_s: 3.0 }][..])
        );
        let around = samples(&recording, 0, 2559..3329);
        assert!(around[0] == 2559.0 && around[1].is_nan() && around[769] == 3328.0);
        assert!(
            open(&text, Some(200.0))
                .unwrap_err()
                .cause()
                .contains("the rate is 256 Hz, but 200 Hz was given")
        );
    }
}

#[test]
fn times_that_settle_nothing_leave_the_rate_to_the_user() {
    for text in [
        table("time,EEG", 0..50, |row| (row * 5.0).to_string()),
        table("time,EEG", (0..25).chain(0..25), |row| (row / 200.0).to_string()),
    ] {
        assert_eq!(open(&text, None).unwrap_err().questions(), [Question::SamplingRate]);
        assert_eq!(channels(&open(&text, Some(200.0)).unwrap()), [("EEG", 200.0, 50)]);
    }
}

pub(crate) fn labchart_and_struct() -> [Vec<u8>; 2] {
    let channel = |first: i32| {
        Mat::Struct(vec![("interval", Mat::row([0.01])), ("values", Mat::row(first..first + 200))])
    };
    let labchart = vec![
        ("datastart", Mat::Numbers(2, vec![1.0, 201.0])),
        ("dataend", Mat::Numbers(2, vec![200.0, 400.0])),
        ("samplerate", Mat::Numbers(2, vec![100.0; 2])),
        ("titles", Mat::Text(&["EEG", "EMG"])),
        ("data", Mat::row(0..400)),
    ];
    [Mat::file(labchart), Mat::file(vec![("EEG", channel(0)), ("EMG", channel(200))])]
}

#[test]
fn matlab_files_give_their_signals_in_any_shape() {
    let names = || Mat::Cell(vec![Mat::Text(&["EEG"]), Mat::Text(&["EMG"])]);
    let times = Mat::row((0..200).map(|row| f64::from(row) / 100.0));
    let by_row = Mat::Numbers(2, (0..200).flat_map(|row| [row, row + 200]).map(f64::from).collect());
    let others = [
        Mat::file(vec![
            ("data", Mat::Numbers(200, (0..400).map(f64::from).collect())),
            ("timestamps", times),
            ("channels", names()),
        ]),
        Mat::file(vec![(
            "rec",
            Mat::Struct(vec![("signal", by_row), ("Fs", Mat::row([100])), ("label", names())]),
        )]),
    ];
    for bytes in labchart_and_struct().into_iter().chain(others) {
        let recording = open(&bytes, None).unwrap();
        assert_eq!(channels(&recording), [("EEG", 100.0, 200), ("EMG", 100.0, 200)]);
        assert_eq!(
            (samples(&recording, 0, 198..200), samples(&recording, 1, 0..1)),
            (vec![198.0, 199.0], vec![200.0])
        );
        assert!(open(&bytes, Some(128.0)).unwrap_err().cause().contains("the rate is 100 Hz"));
    }
}

#[test]
fn signals_of_two_rates_keep_step() {
    let signals =
        || vec![("EEG", Mat::row(0..256)), ("EMG", Mat::row(0..512)), ("spectrum", Mat::row(0..150))];
    let stated =
        signals().into_iter().chain([("fs_eeg", Mat::row([128])), ("fs_emg", Mat::row([256]))]).collect();
    for recording in
        [open(Mat::file(stated), None).unwrap(), open(Mat::file(signals()), Some(128.0)).unwrap()]
    {
        assert_eq!(
            (channels(&recording), recording.duration_s),
            (vec![("EEG", 128.0, 256), ("EMG", 256.0, 512)], 2.0)
        );
        assert!(recording.repairs.last().unwrap().ends_with(": spectrum."), "{:?}", recording.repairs);
    }
}
