//! Scores in: every format, and all that a file can leave open.

use dormouse_core::{Epoch, Source};
use dormouse_formats::{
    DateOrder, ImportOptions, Question, compare_scores, import_scores, read_scores, resample,
};

use crate::support::{Folder, codes, grid, letters, prediction, read_text, recording, scoring};

const SIRENIA: &str = "Epoch #,Start Time,End Time,Score #, Score\r\n\
    1,01/02/2019 09:00:00,01/02/2019 09:00:10,1,Wake\r\n\
    2,01/02/2019 09:00:10,01/02/2019 09:00:20,130,Non REM X\r\n\
    3,01/02/2019 09:00:20,01/02/2019 09:00:30,255,Unscored\r\n\
    4,01/02/2019 09:00:30,01/02/2019 09:00:40,3,REM\r\n";
const SLEEPSIGN: &str = "File name,a.kcd\r\n\r\nTime,Epoch No.,Stage,FFT Delta_Power,\r\n,,,uV^2,\r\n\
    04/12/2018 11:00:11,0,W*,1.5,\r\n04/12/2018 11:00:15,1,NA,1.5,\r\n04/12/2018 11:00:19,2,M,1.5,\r\n\
    04/12/2018 11:00:23,3,NO,1.5,\r\n04/12/2018 11:00:27,4,R,1.5,\r\n";

/// A sample of each text format: its text, name, epoch length and stages.
pub(crate) const SAMPLES: [(&str, &str, f64, &str); 11] = [
    ("onset_s,duration_s,stage\n0,2.5,Wake\n7.5,2.5,REM\n5,2.5,NREM\n", "Scores CSV", 2.5, "W.NR"),
    (SIRENIA, "Sirenia text", 10.0, "Wn.R"),
    (
        "Experiment\tday 1\nChannel\tEEG1\n\nDate\tTime\tTime Stamp\tTime from Start\tana_0_Numeric\n\
         3/14/2020\t23:59:56\t43904.99\t0\t1.00E+00\n3/15/2020\t00:00:00\t43905\t4\t1.31E+02\n",
        "Sirenia TSV",
        4.0,
        "Wr",
    ),
    (SLEEPSIGN, "SleepSign", 4.0, "wnA.R"),
    ("0,w,w\n1,2,n\n2,r,r\n3,1,w\n", "SPINDLE", 4.0, "WnRw"),
    (
        "*Duration_sec\t28.0\n*Datafile\tUnspecified\nawake\t7.99\nnon-REM (artefact)\t12\nundefined\t16\nREM\t28.0\n",
        "Visbrain or Somnotate",
        4.0,
        "WWn.RRR",
    ),
    (
        "<?xml version=\"1.0\"?>\n<CMPStudyConfig><EpochLength>30</EpochLength><ScoredEvents><ScoredEvent><Name>Apnea</Name>\
         <Start>3</Start></ScoredEvent></ScoredEvents><SleepStages><SleepStage>0</SleepStage><SleepStage>4</SleepStage>\n\
         <SleepStage>5</SleepStage></SleepStages></CMPStudyConfig>",
        "Profusion XML",
        30.0,
        "W3R",
    ),
    (
        "<PSGAnnotation><ScoredEvents><ScoredEvent><EventType/><EventConcept>Recording Start Time</EventConcept><Start>0</Start>\
         <Duration>90</Duration></ScoredEvent>\n<ScoredEvent><EventType>Stages|Stages</EventType><EventConcept>Wake|0</EventConcept>\
         <Start>0.0</Start><Duration>30.0</Duration></ScoredEvent>\n<ScoredEvent><EventType>Stages|Stages</EventType>\
         <EventConcept>Stage 2 sleep|2</EventConcept><Start>30</Start><Duration>60</Duration></ScoredEvent></ScoredEvents></PSGAnnotation>",
        "NSRR XML",
        30.0,
        "W22",
    ),
    ("W\nN1\n?\nR\n", "Luna", 30.0, "W1.R"),
    ("Epoch,Stage\n0,WAKE\n1,N2\n2,REM\n", "YASA", 30.0, "W2R"),
    ("onset\tduration\ttrial_type\n0\t4\tWake\n4\t4\tREM\n8\t3\tNREM\n", "BIDS events", 4.0, "WRN"),
];

fn questions(text: &str) -> Vec<Question> {
    read_text(text, None, &codes("")).unwrap_err().questions().to_vec()
}

#[test]
fn every_format_is_known_by_its_content_however_it_was_saved() {
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>();
    for (text, format, epoch_s, stages) in SAMPLES {
        let mut saved = vec![
            text.into(),
            utf16(text),
            text.to_uppercase().into_bytes(),
            text.replace('\n', " \n\n").into_bytes(),
        ];
        if !text.starts_with('<') {
            saved.push(text.replace([',', '\t'], " ; ").replace(".5", ",5").into_bytes());
            saved.push([b"R\xE9sultats de la souris 3\n", text.as_bytes()].concat());
        }
        for (index, bytes) in saved.into_iter().enumerate() {
            let imported = read_text(bytes, None, &codes(""))
                .unwrap_or_else(|error| panic!("{format} {index}: {error}"));
            let found =
                (imported.format, imported.scoring.grid().length.seconds(), letters(&imported.scoring));
            assert_eq!(found, (format, epoch_s, stages.to_owned()), "variant {index}");
        }
    }
}

#[test]
fn units_full_width_text_and_a_stray_byte_shift_and_garble_nothing() {
    let read = |text: &[u8]| read_text(text, Some(4.0), &codes("")).unwrap().scoring;
    assert_eq!(letters(&read(b"brain_state,confidence_score\n-,-\n1,0.9\n")), "R");
    assert_eq!(
        letters(&read("onset_s,duration_s,stage\ns,(s),\n０,４,Ｗａｋｅ\n4,4,REM.\n".as_bytes())),
        "WR"
    );
    let noted =
        read(&["onset_s,duration_s,stage,note\n0,4,W,Gälô-Laçtövâ\n4,4,W,".as_bytes(), b"\xFF"].concat());
    assert_eq!(noted.notes()[0].text, "Gälô-Laçtövâ");
}

#[test]
fn sirenia_survives_stray_first_bytes_and_a_cut_last_line() {
    for cut in [1, 7, 8, 30] {
        let text = &SIRENIA.replace("3,REM", "131,REM X");
        let bytes = [b"\x00\x00\x9A\xE2", &text.as_bytes()[..text.len() - 2 - cut]].concat();
        assert_eq!(
            letters(&read_text(bytes, None, &codes("")).unwrap().scoring),
            if cut == 1 { "Wn.r" } else { "Wn." }
        );
    }
}

#[test]
fn of_several_sleepsign_exports_the_last_is_read() {
    let imported =
        read_text(format!("{SLEEPSIGN}{}", SLEEPSIGN.replace("W*", "NR")), None, &codes("")).unwrap();
    assert_eq!((letters(&imported.scoring).as_str(), imported.remarks.len()), ("NnA.R", 1));
}

#[test]
fn rounded_timestamps_and_summer_time_do_not_shift_epochs() {
    let table = |times: &mut dyn Iterator<Item = String>| {
        let rows =
            times.enumerate().map(|(n, time)| format!("27/10/2019 {time},{n},{}\n", ["W", "NR"][n % 2]));
        let imported =
            read_text(format!("Time,Epoch No.,Stage\n{}", rows.collect::<String>()), None, &codes(""))
                .unwrap();
        assert_eq!(letters(&imported.scoring), "WN".repeat(imported.scoring.grid().count / 2));
        imported.scoring.grid()
    };
    assert_eq!(table(&mut (0..20).map(|n| format!("10:00:{:02}", n * 5 / 2))), grid(2.5, 20));
    assert_eq!(table(&mut (0..600).map(|n| format!("10:{:02}", n * 4 / 60))), grid(4.0, 600));
    assert_eq!(
        table(&mut ["02:59:40", "02:59:50", "02:00:00", "02:00:10"].map(String::from).into_iter()),
        grid(10.0, 4)
    );
}

#[test]
fn digits_and_unknown_names_are_asked_about() {
    let [Question::Codes(unknown), Question::EpochLength] = &questions("Stage\n4\n0\n4.0\n")[..] else {
        panic!()
    };
    assert_eq!(
        unknown.iter().map(|code| (code.text.as_str(), code.rows)).collect::<Vec<_>>(),
        [("0", 1), ("4", 2)]
    );
    assert_eq!(letters(&read_text("Stage\n4\n0\n", Some(30.0), &codes("yasa")).unwrap().scoring), "RW");
    assert!(matches!(questions("0,1\n1,2\n2,3\n")[0], Question::Codes(_)), "digits alone are not SPINDLE's");

    let own = SLEEPSIGN.replace("W*", "RW*");
    assert!(matches!(&questions(&own)[..], [Question::Codes(unknown)] if unknown[0].text == "RW"));
    assert_eq!(letters(&read_text(&own, None, &codes("rw=Wake, M=Cataplexy")).unwrap().scoring), "wnC.R");
}

#[test]
fn a_missing_epoch_length_comes_from_the_user_or_the_recording() {
    let text = "brain_state,confidence_score\n1,0.9\n2,0.9\n3,0.9\n-1,0\n";
    assert_eq!(questions(text), [Question::EpochLength]);
    assert_eq!(letters(&read_text(text, Some(2.5), &codes("")).unwrap().scoring), "RWN.");
    let folder = Folder::new();
    let import = |duration_s| {
        import_scores(
            &folder.write("a.csv", text),
            &recording(duration_s, None),
            grid(2.0, duration_s / 2),
            &codes(""),
        )
    };
    assert_eq!(letters(&import(16).unwrap().scoring), "RRWWNN..");
    assert_eq!(import(1000).unwrap_err().questions(), [Question::EpochLength]);
}

#[test]
fn scores_are_aligned_by_their_timestamps() {
    let folder = Folder::new();
    let import = |text, start, options: &ImportOptions| {
        let imported =
            import_scores(&folder.write("s.txt", text), &recording(50, Some(start)), grid(10.0, 5), options);
        imported.map(|imported| letters(&imported.scoring)).map_err(|error| error.questions().to_vec())
    };
    let mut options = codes("");
    assert_eq!(import(SIRENIA, "2019-01-02T08:59:40", &options).unwrap(), "..Wn.");
    assert_eq!(import(SIRENIA, "2019-01-02T09:00:10", &options).unwrap(), "n.R..");
    assert_eq!(
        import(SIRENIA, "1985-01-01T08:59:50", &options).unwrap(),
        ".Wn.R",
        "an anonymised date keeps its time"
    );
    assert!(matches!(
        import(SIRENIA, "2019-01-05T09:00:00", &options).unwrap_err()[..],
        [Question::Alignment { .. }]
    ));
    options.ignore_timestamps = true;
    assert_eq!(import(SIRENIA, "2019-01-05T09:00:00", &options).unwrap(), "Wn.R.");
}

#[test]
fn a_date_with_two_readings_is_settled_by_evidence_or_asked_about() {
    let alone = read_text(SLEEPSIGN, None, &codes("")).unwrap();
    assert!(alone.start.is_none() && matches!(alone.undecided_date, Some(Question::DateOrder { .. })));
    let mut options = codes("");
    options.date_order = Some(DateOrder::DayFirst);
    assert_eq!(
        read_text(SLEEPSIGN, None, &options).unwrap().start.unwrap().to_string(),
        "2018-12-04 11:00:11"
    );

    let midnight = "Time,Epoch No.,Stage\n04/12/2018 23:59:56,0,W\n05/12/2018 00:00:00,1,W\n";
    assert_eq!(
        read_text(midnight, None, &codes("")).unwrap().start.unwrap().to_string(),
        "2018-12-04 23:59:56"
    );

    let folder = Folder::new();
    let import = |start| {
        import_scores(
            &folder.write("s.txt", SLEEPSIGN),
            &recording(24, Some(start)),
            grid(4.0, 6),
            &codes(""),
        )
    };
    assert_eq!(letters(&import("2018-04-12T11:00:07").unwrap().scoring), ".wnA.R");
    assert!(matches!(import("2020-01-01T11:00:07").unwrap_err().questions(), [Question::DateOrder { .. }]));
}

#[test]
fn a_bids_sidecar_is_found_above_the_events() {
    let folder = Folder::new();
    let events =
        folder.write("sub-1/eeg/sub-1_task-sleep_events.tsv", "onset\tduration\tstage\n0\t4\t2\n4\t4\t1\n");
    folder.write("task-maze_events.json", r#"{"stage": {"Levels": {"1": "REM", "2": "REM"}}}"#);
    assert!(matches!(
        read_scores(&events, None, None, &codes("")).unwrap_err().questions(),
        [Question::Codes(_)]
    ));
    folder.write(
        "task-sleep_events.json",
        r#"{"stage": {"Levels": {"1": "Wake", "2": {"Description": "NREM"}}}}"#,
    );
    assert_eq!(letters(&read_scores(&events, None, None, &codes("")).unwrap().scoring), "NW");
}

#[test]
fn a_models_rows_never_become_labels() {
    let text = "onset_s,duration_s,stage,source,confidence\n0,4,Wake,model,0.75\n4,4,REM,technician,1\n8,4,NREM,,\n12,4,NREM,MODEL,\n";
    let scoring = read_text(text, None, &codes("")).unwrap().scoring;
    let sources = [Source::Model, Source::Technician, Source::Imported, Source::Model];
    assert!(scoring.grid().all().iter().map(|epoch| scoring.source(epoch)).eq(sources.map(Some)));
    assert_eq!((letters(&scoring).as_str(), scoring.labelled()), ("WRNN", 2));
    assert_eq!(scoring.prediction().unwrap().confidence(Epoch(0)), Some(0.75));
    let coarse = read_text(text, Some(16.0), &codes("")).unwrap().scoring;
    assert_eq!((letters(&coarse).as_str(), coarse.labelled()), ("N", 0));
}

#[test]
fn resampling_follows_its_rule() {
    let moved = |epoch_s, stages: &str, to_s: f64| {
        letters(&resample(
            &scoring(epoch_s, stages),
            grid(to_s, (epoch_s * stages.len() as f64 / to_s) as usize),
        ))
    };
    assert_eq!(moved(4.0, "WNN RWN ..R .rW".replace(' ', "").as_str(), 12.0), "NR.r");
    assert_eq!(moved(10.0, "WN", 4.0), "WWWNN");
    let mut predicted = scoring(4.0, "....");
    predicted.apply(prediction("WNNN"));
    let coarse = resample(&predicted, grid(16.0, 1));
    assert_eq!(coarse.prediction().unwrap().probabilities(Epoch(0)), [0.281_25, 0.593_75, 0.125]);
    assert_eq!(coarse.source(Epoch(0)), Some(Source::Model));
}

#[test]
fn gaps_stay_unscored() {
    let mut recording = recording(16, None);
    recording.gaps = vec![dormouse_core::Gap { onset_s: 3.0, duration_s: 8.0 }];
    let path = Folder::new();
    let imported = import_scores(
        &path.write("s.csv", "onset_s,duration_s,stage\n0,16,Wake\n"),
        &recording,
        grid(4.0, 4),
        &codes(""),
    );
    assert_eq!(letters(&imported.unwrap().scoring), "W..W");
}

#[test]
fn errors_name_the_file_the_line_and_the_cause() {
    let header = "A title\nonset_s,duration_s,stage\n0,4,Wake\n\n";
    for (text, error) in [
        (format!("{header}four,4,REM\n8,4,REM\n"), "line 5: the onset is \"four\", which is not a number"),
        (format!("{header}2,4,REM\n"), "line 5: the time from 2 s is scored both as Wake and as REM"),
        (format!("{header}4,-4,REM\n"), "line 5: the duration is -4 s"),
        (format!("{header}1e15,4,REM\n"), "line 5: it spans more than 60 days"),
        ("onset_s,duration_s,stage\n".to_owned(), "it has a header but no scores"),
        (
            "onset_s,duration_s,stage,note\n0,4,W,\n4,4,W,\"odd\n8,4,R,\n".to_owned(),
            "line 3: a quotation mark is never closed",
        ),
        (SIRENIA.replace("2,01/02/2019 09:00:10", "2,soon"), "line 3: \"soon\" is no date and time"),
        ("*Duration_sec\t9\nWake\t8\nREM\t4\n".to_owned(), "line 3: the bout ends at 4 s"),
        ("<CMPStudyConfig>\n<SleepStage>1</SleepStage>".to_owned(), "line 2: the XML is cut short"),
        ("Dear colleague, here are the scores.".to_owned(), "it is of no score format"),
    ] {
        let found = read_text(text, None, &codes("")).unwrap_err().to_string();
        assert!(found.contains(&format!("scores.txt: {error}")), "{found}");
    }
}

#[test]
fn two_scorers_are_compared_by_time_at_the_shorter_epoch() {
    let folder = Folder::new();
    let later = "Time,Stage\n2019-01-02 09:00:05,Wake\n2019-01-02 09:00:10,NREM\n2019-01-02 09:00:15,REM\n2019-01-02 09:00:20,REM\n";
    let comparison =
        compare_scores(&folder.write("a.txt", SIRENIA), &folder.write("b.csv", later), None, &codes(""))
            .unwrap();
    assert_eq!(
        (letters(&comparison.first.scoring).as_str(), letters(&comparison.second.scoring).as_str()),
        ("WWnn..RR", ".WNRR...")
    );
    assert_eq!((comparison.agreement.epochs(), comparison.agreement.accuracy()), (3, Some(2.0 / 3.0)));

    let (a, b) =
        (folder.write("a.csv", "brain_state\n1\n2\n"), folder.write("b.csv", "brain_state\n1\n3\n3\n3\n"));
    let by_row = compare_scores(&a, &b, None, &codes("")).unwrap();
    assert_eq!(
        (by_row.epoch_length, by_row.agreement.epochs(), by_row.agreement.accuracy()),
        (None, 2, Some(0.5))
    );
}
