//! Scores as other tools and people lay them out. All are of one short night, which starts at 22:00 on 15 March 2021.

use dormouse_core::{Epoch, Source};
use dormouse_formats::{Blanks, FileError, ImportOptions, Imported, Question, preview_table, read_scores};

use crate::support::{Folder, Mat, codes, grid, hypnogram_edf, letters, read_text, silent_recording};

const NIGHT: &str = "WW1222RW";

fn read_with(bytes: impl AsRef<[u8]>, options: &ImportOptions) -> Result<Imported, FileError> {
    let recording = silent_recording(240.0, "2021-03-15T22:00:00".parse().ok());
    read_scores(&Folder::new().write("scores", bytes), Some(&recording), None, options)
}

/// The stages at 30 s.
fn stages(imported: &Imported) -> String {
    letters(&dormouse_formats::resample(&imported.scoring, grid(30.0, 8)))
}

fn read(bytes: impl AsRef<[u8]>) -> Imported {
    let text = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    read_with(bytes, &codes("")).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn notes(imported: &Imported) -> Vec<(f64, f64, &str)> {
    imported.scoring.notes().iter().map(|note| (note.onset_s, note.duration_s, note.text.as_str())).collect()
}

/// A line for each epoch, in which `#` is its number, `%` its onset, `@` its clock time and `$` its stage.
fn by_epoch(top: &str, line: &str, names: [&str; 4]) -> String {
    let row = |(epoch, letter): (usize, char)| {
        let clock = format!("22:{:02}:{:02}", epoch / 2, epoch % 2 * 30);
        let line = line.replace('#', &(epoch + 1).to_string()).replace('%', &(epoch * 30).to_string());
        line.replace('@', &clock).replace('$', names["W12R".find(letter).unwrap()]) + "\n"
    };
    top.to_owned() + &NIGHT.chars().enumerate().map(row).collect::<String>()
}

const SHORT: [&str; 4] = ["W", "N1", "N2", "R"];

#[test]
fn tables_of_epochs() {
    for text in [
        by_epoch("", "%,$", SHORT),
        by_epoch("", "% 30 $", ["Sleep stage W", "Sleep stage 1", "Sleep stage 2", "Sleep stage R"]),
        by_epoch("Time Stamp,Rodent Sleep,Delta\n", "03/15/2021 @,$,1.5", SHORT),
        by_epoch(
            "Signal ID: profil\nEvents list: N4,N3,N2,N1,REM,Wake\nRate: 30 s\n\n",
            "15.03.2021 @,000; $",
            SHORT,
        ),
        by_epoch("Date, Time, Recording onset, Duration, Annotation\n", "15.03.21, @, %, 30, $", SHORT)
            .replace(':', "."),
        by_epoch("\"stage\"\t\"time\"\n", "\"#\"\t\"$\"\t%", SHORT),
        by_epoch("Epoch\tEvent\tStart Time\n", "#\tStage - $\t@", SHORT),
        by_epoch("", "#,$", ["W", "1", "2", "R"]),
        by_epoch(
            "Stage,Minutes\nWake,1.5\nN2,1.5\n\n| Epoch | Snore | Stage |\n".replace(',', "|").as_str(),
            "| # | N | $ |",
            SHORT,
        ),
        by_epoch("", "%\t\"$\"\t1\t0\t0", SHORT),
        "Time,Stage\n15,W\n45,W\n75,N1\n105,N2\n135,N2\n165,N2\n195,R\n225,W\n".to_owned(),
        by_epoch("时间,睡眠分期\n", "@,$", ["清醒期", "1期", "2期", "快速眼动期"]),
        by_epoch("Stage,Epoch\n", "$,#", SHORT) + "Total,8 epochs\n",
        "Time,Stage\n0,W\n0.5,W\n1,N1\n1.5,N2\n2,N2\n2.5,N2\n3,R\n3.5,W\n".to_owned(),
        "Time,Stage\n30,W\n60,W\n90,N1\n120,N2\n150,N2\n180,N2\n210,R\n240,W\n".to_owned(),
    ] {
        assert_eq!(stages(&read(&text)), NIGHT, "{text}");
    }
}

pub(crate) const BOUTS: [&str; 11] = [
    "From,To,Stage\n22:00:00,22:00:59,W\n22:01:00,22:01:29,N1\n22:01:30,22:02:59,N2\n22:03:00,22:03:29,R\n22:03:30,22:03:59,W\n",
    "start_sec,end_sec,stage\n0,60,W\n60,90,N1\n90,180,N2\n180,210,R\n210,240,W\n",
    "stage,start,stop\nN1,60,90\nN2,90,180\nR,180,210\nW,0,60\nW,210,240\n",
    "Stage,Duration\nW,60\nN1,30\nN2,90\nR,30\nW,30\n",
    "0,60,W\n60,30,N1\n90,90,N2\n180,30,R\n210,30,W\n",
    "W\t60\nN1\t90\nN2\t180\nR\t210\nW\t240\n",
    "First epoch,Last epoch,Stage\n1,2,W\n3,3,N1\n4,6,N2\n7,7,R\n8,8,W\n",
    "Start Time,Epochs,Stage\n22:00:00,2,W\n22:01:00,1,N1\n22:01:30,3,N2\n22:03:00,1,R\n22:03:30,1,W\n",
    "Heure;Stade\n22:00:00;Éveil\n22:01:00;Stade 1\n22:01:30;Stade 2\n22:03:00;SP\n22:03:30;Éveil\n",
    "Start,End,Stage\n0:00,1:00,W\n1:00,1:30,N1\n1:30,3:00,N2\n3:00,3:30,R\n3:30,4:00,W\n",
    "onset,duration,description\n1970-01-01 00:00:00,60,W\n1970-01-01 00:01:00,30,N1\n1970-01-01 00:01:30,90,N2\n\
         1970-01-01 00:03:00,30,R\n1970-01-01 00:03:30,30,W\n",
];

#[test]
fn tables_of_bouts() {
    for text in BOUTS {
        assert_eq!(stages(&read(text)), NIGHT, "{text}");
    }
    let misleep = "READ ONLY! DO NOT EDIT!\n4-INIT 3-Wake 2-REM 1-NREM\nAcquisition time: 2021-03-15 22:00:00\n\
        ==========Marker==========\n15:22:00:40, 40.5, 1, 15:22:00:40, 40.5, 0, 1, injection\n==========Sleep stage==========\n\
        15:22:00:00, 0, 1, 15:22:00:59, 59, 0, 3, Wake\n15:22:01:00, 60, 1, 15:22:02:59, 179, 0, 1, NREM\n\
        15:22:03:00, 180, 1, 15:22:03:29, 209, 0, 2, REM\n15:22:03:30, 210, 1, 15:22:03:59, 239, 0, 4, INIT";
    let imported = read(misleep);
    assert_eq!((letters(&imported.scoring).as_str(), notes(&imported)[0].2), ("WWNNNNR.", "injection"));
}

#[test]
fn scores_that_start_late_or_have_holes_stay_in_their_place() {
    for text in [
        "# MNE-Annotations\n# orig_time : 2021-03-15 22:01:00\n# onset, duration, description\n0.0,30.0,N1\n30.0,30.0,N2\n90.0,90.0,N2\n",
        "Time,Stage\n22:01:00,N1\n22:01:30,N2\n22:02:30,N2\n22:03:00,N2\n22:03:30,N2\n",
        "seconds,stage\n60,N1\n90,N2\n150,N2\n180,N2\n210,N2\n",
        "Epoch,Stage\n3,N1\n4,N2\n6,N2\n7,N2\n8,N2\n",
        "\n\nN1\nN2\n\nN2\nN2\nN2\n",
        "stage\n\"\"\n\"\"\nN1\nN2\n\"\"\nN2\nN2\nN2\n",
    ] {
        assert_eq!(stages(&read(text)), "..12.222", "{text}");
    }
}

#[test]
fn empty_lines_are_settled_by_the_recording_or_asked_about() {
    let alone = |text: &str| letters(&read_text(text, Some(4.0), &codes("")).unwrap().scoring);
    assert_eq!([alone("brain_state\n2\n2\n\n3\n"), alone("stage\n\"\"\nW\nW\n\"\"\nR\n")], ["WWN", ".WW.R"]);
    let stray = "W\nW\nN1\n\nN2\nN2\nN2\nR\nW\n";
    assert_eq!(stages(&read(stray)), NIGHT);
    assert!(matches!(read_text(stray, None, &codes("")).unwrap_err().questions(), [Question::Blanks { .. }]));

    let mut options = codes("");
    for text in
        ["W\n\nN1\nN2\n\n\nR\nW\n", "onset,duration,stage\n0,1,W\n60,1,N1\n90,1,N2\n180,1,R\n210,30,W\n"]
    {
        options.blanks = Some(Blanks::Repeat);
        assert_eq!(stages(&read_with(text, &options).unwrap()), NIGHT, "{text}");
    }
    for text in [
        "Epoch,Stage\n1,W\n2,\n3,\n4,N2\n5,\n6,\n7,R\n8,\n",
        "onset,duration,stage\n0,30,W\n90,30,N2\n210,30,R\n",
    ] {
        assert!(
            matches!(read_with(text, &codes("")).unwrap_err().questions(), [Question::Blanks { .. }]),
            "{text}"
        );
    }
}

#[test]
fn events_among_the_stages_become_notes() {
    let remlogic = by_epoch(
        "RemLogic Event Export\nRecording Date:\t15/03/2021\n\nEvents Included:\nSLEEP-S1\n\n\
         Sleep Stage\tPosition\tTime [hh:mm:ss]\tEvent\tDuration[s]\n",
        "$\tSupine\t@\tSLEEP-$\t30",
        ["S0", "S1", "S2", "REM"],
    ) + "S2\tSupine\t22:01:42\tMCAP-A1\t6\n";
    let imported = read(remlogic);
    assert_eq!(
        (imported.format, stages(&imported).as_str(), notes(&imported)),
        ("RemLogic", NIGHT, vec![(102.0, 6.0, "MCAP-A1")])
    );
    assert!(
        imported.explanation.iter().any(|line| line.starts_with("Left out: \"Position\", 4 lines")),
        "{:?}",
        imported.explanation
    );

    let nox = by_epoch(
        "Startzeit,Ereignis,Dauer\n[],[],[s]\n15.03.2021 22:00:00,Licht aus,0\n",
        "15.03.2021 @,$,30",
        ["Wach", "N1", "N2", "REM"],
    ) + "15.03.2021 22:02:00,Bewegung,4\n";
    let imported = read(nox);
    assert_eq!(
        (stages(&imported).as_str(), notes(&imported)),
        (NIGHT, vec![(0.0, 0.0, "Lights off"), (120.0, 4.0, "Bewegung")])
    );

    let xml = |events: &[(&str, f64, f64)]| {
        let event = |(concept, start, duration): &(&str, f64, f64)| {
            format!(
                "<ScoredEvent><EventType>Stages|Stages</EventType><EventConcept>{concept}</EventConcept><Start>{start}</Start><Duration>{duration}</Duration></ScoredEvent>"
            )
        };
        format!(
            "<PSGAnnotation><EpochLength/>{}</PSGAnnotation>",
            events.iter().map(event).collect::<String>()
        )
    };
    let imported = read(xml(&[
        ("Wake|SLEEP-S0", 0.0, 60.0),
        ("Beginning of time in bed|LIGHTS-OFF", 12.0, 0.0),
        ("Artifact|10", 60.0, 30.0),
    ]));
    assert_eq!((stages(&imported).as_str(), notes(&imported)), ("WWA.....", vec![(12.0, 0.0, "Lights off")]));
}

#[test]
fn annotations_that_tile_the_night_are_stages() {
    for (lines, expected) in [
        ("0 - Wake\n60 - SWS\n180 - REM\n210 - Wake", "WWNNNNRW"),
        ("0 60 W@@C4\n60 30 N1@@C4\n90 90 SWS@@C4\n100 3 Arousal@@C4\n180 60 R@@C4", "WW1333RR"),
        ("0 - W\n30 - W\n60 - ?\n90 - Artifact\n97 - Artifact\n120 - N2\n150 - N2\n180 - N2", "WW.A222."),
        ("0 - Sleep stage W\n41.3 - Door\n60 - Sleep stage N1\n90 - Sleep stage N2\n100 - Wake", "WW122222"),
    ] {
        assert_eq!(stages(&read(hypnogram_edf(lines))), expected, "{lines}");
    }
    let linked =
        read(hypnogram_edf("0 240 Sleep stage W\n30 0 Lights off@@EEG C4-M1\n40 3 Arousal@@EEG C4-M1"));
    assert_eq!(notes(&linked), [(30.0, 0.0, "Lights off"), (40.0, 3.0, "Arousal (EEG C4-M1)")]);

    for lines in ["0 - Wake\n60 - Dozing\n180 - REM", "0 60 Wake\n60 120 Dozing\n180 60 REM"] {
        let error = read_with(hypnogram_edf(lines), &codes("")).unwrap_err();
        assert!(
            matches!(error.questions(), [Question::Codes(unknown)] if unknown[0].text == "Dozing"),
            "{error}"
        );
        assert_eq!(stages(&read_with(hypnogram_edf(lines), &codes("Dozing=NREM")).unwrap()), "WWNNNNRR");
        assert_eq!(notes(&read_with(hypnogram_edf(lines), &codes("Dozing=event")).unwrap())[0].2, "Dozing");
    }
}

#[test]
fn an_arousal_that_takes_the_place_of_a_stage_is_asked_about() {
    let text = hypnogram_edf("0 - Wake\n60 - NREM\n100 - Microarousal\n108 - NREM\n200 - REM");
    for text in [text, "Time,Stage\n0,W\n4,NR\n8,NR\n12,Microarousal\n16,NR\n20,NR\n".into()] {
        let error = read_with(text, &codes("")).unwrap_err();
        assert!(
            matches!(error.questions(), [Question::Codes(unknown)] if unknown[0].text == "Microarousal"),
            "{error}"
        );
    }
}

#[test]
fn what_fits_no_reading_is_asked_about_and_can_be_said() {
    for (text, layout, expected) in [
        ("a,b\nW,2\nN1,1\nN2,3\nR,1\nW,1\n", "stage,duration:epochs", NIGHT),
        ("0,0\n0,1\n1,0\n2,0\n2,1\n2,0\n5,0\n0,0\n", "stage,artifact", "Ww1222RW"),
        ("Epoch,Stage\n1,W\n3,N1\n4,N2\n7,R\n", "start:epochs,stage", "WW1222RR"),
    ] {
        let mut options = codes("profusion");
        let error = read_with(text, &options).unwrap_err();
        assert!(matches!(error.questions(), [Question::Layout { .. }]), "{error}");
        options.layout = layout.parse().ok();
        options.epoch_length = Some(grid(30.0, 0).length);
        assert_eq!(stages(&read_with(text, &options).unwrap()), expected, "{text}");
    }
    let folder = Folder::new();
    let table =
        preview_table(&folder.write("a.csv", "Start (min);Note;Stage\n0;;W\n1;odd;N1\n"), None, &codes(""))
            .unwrap();
    assert_eq!(
        (table.layout.to_string().as_str(), &table.rows[1][1]),
        ("start:min,event,stage", &"odd".to_owned())
    );
    assert!(
        "stage,begin"
            .parse::<dormouse_formats::Layout>()
            .unwrap_err()
            .contains("\"begin\" is none of ignore, stage")
    );
}

#[test]
fn several_nights_in_one_table_are_not_read_as_one() {
    let nights = format!("subject,stage\n{}{}", "a,W\n".repeat(12), "b,N2\n".repeat(12));
    assert!(read_with(nights, &codes("")).unwrap_err().cause().contains("several recordings"));
    let twice = |header: &str| {
        read_with(format!("{header}\n0,W\n30,W\n60,N1\n0,N2\n30,N2\n60,N2\n"), &codes("")).unwrap_err()
    };
    assert!(twice("start,stage").cause().contains("scored both as Wake and as N2"));
    assert!(matches!(twice("time,stage").questions(), [Question::Layout { .. }]));
}

#[test]
fn a_reading_that_explains_little_is_a_question_or_a_warning() {
    let warnings = |imported: Imported| imported.remarks.join(" ");
    assert_eq!(read_with("W\nN1\nN2\n", &codes("")).unwrap_err().questions(), [Question::EpochLength]);
    assert_eq!(read_with("W\nNR\n".repeat(15), &codes("")).unwrap_err().questions(), [Question::EpochLength]);
    let mut options = codes("");
    options.epoch_length = Some(grid(10.0, 0).length);
    let insisted = warnings(read_with(by_epoch("", "$", SHORT), &options).unwrap());
    assert!(insisted.contains("67% stays unscored. Rows of 30 s would fill it."), "{insisted}");
    assert!(warnings(read("W\n?\n?\n?\n?\n?\n?\nN2\n")).contains("75% of the time has no stage"));

    let labels = Mat::file(vec![("labels", Mat::row([1; 90].into_iter().chain([2; 20]).chain([3; 10])))]);
    let assumed = warnings(read(&labels));
    assert!(
        assumed.contains("taken as 1=REM, 2=Wake, 3=NREM") && assumed.contains("90% of its sleep is REM"),
        "{assumed}"
    );
    let overruled = read_with(&labels, &codes("sirenia")).unwrap();
    assert_eq!((stages(&overruled).as_str(), warnings(overruled).contains("codes")), ("WWWWWWNR", false));
}

#[test]
fn letters_mean_what_their_company_says() {
    for (text, expected) in [
        ("L\nW\nN1\nN2\nM\nU\nSWS\nL\n", ".W12A.3."),
        ("W\nW\nS\nS\nS\nP\nP\nW\n", "WWNNNRRW"),
        ("[W, W, W, N1, N1, N1, N2, N2, N2, R, R, R]", "WW1122RR"),
    ] {
        assert_eq!(stages(&read(text)), expected, "{text}");
    }
    let spindle = read_text("0,w\n1,n\n2,'\n3,4\n4,U\n5,2\n", None, &codes("")).unwrap();
    assert_eq!(letters(&spindle.scoring), "WNAA.n");
    let numbered = read_with("Stage 0\nStage 1\nStage 2\nStage 4\n", &codes("")).unwrap_err();
    assert!(matches!(numbered.questions(), [Question::Codes(unknown), ..] if unknown[0].text == "Stage 4"));
}

#[test]
fn a_code_page_is_settled_by_the_stages_or_named() {
    for (encoding, names) in [
        (encoding_rs::GBK, ["清醒", "N1", "N2", "R"]),
        (encoding_rs::SHIFT_JIS, ["覚醒", "N1", "N2", "レム"]),
    ] {
        let imported = read(encoding.encode(&by_epoch("", "%,$", names)).0);
        assert_eq!((stages(&imported).as_str(), imported.remarks.len()), (NIGHT, 0));
    }
    let noted = read(b"onset_s,duration_s,stage,note\n0,240,W,M\xFCller\n");
    assert!(noted.remarks[0].contains("windows-1252, which gives \"Müller\""), "{:?}", noted.remarks);
}

#[test]
fn scoring_hero_keeps_a_models_stages_apart() {
    let imported = read(
        r#"[[{"epoch": 1, "start": 0, "end": 30, "stage": "Wake", "digit": 1, "confidence": null, "channels": [], "clean": 0, "source": "human"},
             {"epoch": 2, "start": 30, "end": 60, "stage": "N1", "confidence": 0.5, "clean": 1, "source": "YASA"},
             {"epoch": 3, "start": 60, "end": 90, "stage": null, "confidence": null, "clean": 1, "source": null}],
            [{"key": "A", "event": "Artefact", "digit": 0, "counter": 0, "epoch": [1], "start": 2.5, "end": 4}]]"#,
    );
    assert_eq!((stages(&imported).as_str(), notes(&imported)), ("w1......", vec![(2.5, 1.5, "Artefact")]));
    assert_eq!(
        [0, 1].map(|epoch| imported.scoring.source(Epoch(epoch))),
        [Some(Source::Imported), Some(Source::Model)]
    );
}

#[test]
fn buzcode_is_read_by_its_samples_or_its_intervals() {
    let ints = Mat::Struct(vec![
        ("WAKEstate", Mat::Numbers(2, vec![1.0, 211.0, 60.0, 240.0])),
        ("NREMstate", Mat::row([61, 180])),
        ("REMstate", Mat::row([181, 210])),
    ]);
    let names = [&["WAKE"], &[""], &["NREM"], &[""], &["REM"]].map(|name| Mat::Text(name));
    let idx = Mat::Struct(vec![
        ("states", Mat::row([1, 1, 3, 3, 3, 3, 5, 1].into_iter().flat_map(|state| [state; 30]))),
        ("timestamps", Mat::row(1..=240)),
        ("statenames", Mat::Cell(names.into())),
    ]);
    for field in [("ints", ints), ("idx", idx)] {
        let imported = read(Mat::file(vec![("SleepState", Mat::Struct(vec![field]))]));
        let bouts: Vec<f64> = imported
            .scoring
            .bouts()
            .iter()
            .map(|bout| imported.scoring.grid().onset_s(bout.epochs.end))
            .collect();
        assert_eq!((stages(&imported).as_str(), bouts), ("WWNNNNRW", vec![60.0, 180.0, 210.0, 240.0]));
    }
}
