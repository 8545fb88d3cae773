//! Small files as the rigs write them, built field by field. Stored sample `i` of channel `c` is [`stored`].

use std::path::PathBuf;

use crate::support::Folder;

pub(crate) fn stored(channel: usize, sample: usize) -> i16 {
    (sample % 1000) as i16 - 500 + 1000 * channel as i16
}

/// Little-endian numbers of any types, end to end.
macro_rules! bytes {
    ($($number:expr),* $(,)?) => { [$(&$number.to_le_bytes()[..]),*].concat() };
}

fn padded(mut bytes: Vec<u8>, length: usize) -> Vec<u8> {
    bytes.resize(length, 0);
    bytes
}

pub(crate) fn npy(descr: &str, shape: &str, values: &[u8]) -> Vec<u8> {
    let header =
        format!("{:117}\n", format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}"));
    [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), values].concat()
}

fn legacy_header(channel: &str, created: &str) -> Vec<u8> {
    let text = format!(
        "header.format = 'Open Ephys Data Format'; \nheader.date_created = '{created}';\n\
         header.channel = '{channel}';\nheader.sampleRate = 1024;\nheader.bitVolts = 0.5;\n"
    );
    format!("{text:1024}").into_bytes()
}

/// A record of one second for each of the stamps.
pub(crate) fn continuous(index: usize, channel: &str, created: &str, stamps: &[i64]) -> Vec<u8> {
    let mut file = legacy_header(channel, created);
    for (record, stamp) in stamps.iter().enumerate() {
        file.extend(bytes![stamp, 1024_u16, 0_u16]);
        file.extend((0..1024).flat_map(|sample| stored(index, record * 1024 + sample).to_be_bytes()));
        file.extend([0, 1, 2, 3, 4, 5, 6, 7, 8, 255]);
    }
    file
}

/// Two seconds, a pause of three, and two more. Line 3 is high from 5.5 to 6 s.
pub(crate) fn open_ephys_legacy(folder: &Folder) -> Vec<PathBuf> {
    const CREATED: &str = "03-Apr-2025 13:38:45";
    let stamps = [10, 11, 15, 16].map(|second| second * 1024);
    let edge = |stamp: i64, state: u8| bytes![stamp, 0_i16, 3_u8, 100_u8, state, 2_u8, 0_u16];
    let events = [legacy_header("Events", CREATED), edge(15 * 1024 + 512, 1), edge(16 * 1024, 0)].concat();
    vec![
        folder.write("m1/100_ADC1.continuous", continuous(0, "ADC1", CREATED, &stamps)),
        folder.write("m1/EEG.continuous", continuous(1, "CH9", CREATED, &stamps)),
        folder.write("m1/all_channels.events", events),
        folder.write("m1/messages.events", "10240 Software time: 5@1000Hz\n11264 saline\n"),
    ]
}

/// As [`open_ephys_legacy`], at 1000 Hz.
pub(crate) fn open_ephys_binary(folder: &Folder) -> Vec<PathBuf> {
    let write = |name: &str, bytes: &[u8]| {
        folder.write(&format!("m2/Record Node 101/experiment1/recording1/{name}"), bytes)
    };
    let structure = r#"{"continuous": [{"folder_name": "Board-100.Rhythm/", "sample_rate": 1000.0, "channels": [
        {"channel_name": "CH1", "bit_volts": 0.5, "units": ""}, {"channel_name": "ADC1", "bit_volts": 0.25}]}],
        "events": [{"folder_name": "Board-100.Rhythm/TTL/", "sample_rate": 1000.0}]}"#;
    let samples: Vec<u8> =
        (0..4000).flat_map(|sample| bytes![stored(0, sample), stored(1, sample)]).collect();
    let numbers: Vec<u8> = (700..2700_i64).chain(5700..7700).flat_map(i64::to_le_bytes).collect();
    vec![
        write("structure.oebin", structure.as_bytes()),
        write("continuous/Board-100.Rhythm/continuous.dat", &samples),
        // The count is zero until recording is stopped.
        write("continuous/Board-100.Rhythm/sample_numbers.npy", &npy("<i8", "(0,)", &numbers)),
        write(
            "events/Board-100.Rhythm/TTL/sample_numbers.npy",
            &npy("<i8", "(2,)", &bytes![6200_i64, 6700_i64]),
        ),
        write("events/Board-100.Rhythm/TTL/states.npy", &npy("<i2", "(2,)", &bytes![3_i16, -3_i16])),
        write(
            "sync_messages.txt",
            b"Software Time (milliseconds since midnight Jan 1st 1970 UTC): 1743680304500\n",
        ),
        folder.write(
            "m2/Record Node 101/settings.xml",
            "<SETTINGS><DATE>3 Apr 2025 13:38:24</DATE></SETTINGS>",
        ),
    ]
}

/// Two amplifier channels, an auxiliary one and a digital line, which is high during the second block.
pub(crate) fn intan(
    rate_hz: f32,
    blocks: usize,
    first_stamp: i32,
    amplifier: impl Fn(usize, usize) -> i16,
) -> Vec<u8> {
    let text = |text: &str| -> Vec<u8> {
        bytes![2 * text.len() as u32]
            .into_iter()
            .chain(text.encode_utf16().flat_map(u16::to_le_bytes))
            .collect()
    };
    let mut file = padded(bytes![0xC691_2702_u32, 3_i16, 0_i16, rate_hz], 48);
    file.extend(
        [text("a note"), bytes![u32::MAX], text(""), bytes![0_i16, 13_i16], text("n/a"), bytes![1_i16]]
            .concat(),
    );
    file.extend([text("Port A"), text("A"), bytes![1_i16, 5_i16, 3_i16]].concat());
    for (name, order, kind, enabled) in [
        ("EEG", 0_i16, 0_i16, 1_i16),
        ("off", 1, 0, 0),
        ("Laser", 4, 4, 1),
        ("EMG", 2, 0, 1),
        ("A-AUX1", 3, 1, 1),
    ] {
        file.extend(
            [text(&format!("A-{order:03}")), text(name), padded(bytes![order, order, kind, enabled], 28)]
                .concat(),
        );
    }
    for block in 0..blocks {
        let samples = block * 128..(block + 1) * 128;
        file.extend(samples.clone().flat_map(|sample| first_stamp.wrapping_add(sample as i32).to_le_bytes()));
        for channel in 0..2 {
            file.extend(
                samples.clone().flat_map(|sample| (amplifier(channel, sample) as u16 ^ 0x8000).to_le_bytes()),
            );
        }
        file.extend(bytes![10_000_u16].repeat(32));
        file.extend(bytes![if block == 1 { 0b1_0001_u16 } else { 1 }].repeat(128));
    }
    file
}

/// Version 9 at 100 Hz: two seconds, a pause of three, and two more. It has a text marker and a level.
pub(crate) fn spike2() -> Vec<u8> {
    let mut file =
        [&bytes![9_i16][..], b"(C) CED 87S2090000", &bytes![10_u16, 1_u16, 1_i16, 0_i32, 3_i16]].concat();
    file = padded(file, 44);
    file.extend(bytes![1e-6_f64, 50_u8, 30_u8, 15_u8, 9_u8, 2_u8, 1_u8, 2019_u16]);
    file = padded(file, 512);
    for (title, kind, first_block, extra) in
        [("EEG", 1_u8, 2_i32, 0_u16), ("Note", 8, 4, 8), ("Light", 4, 5, 0)]
    {
        let mut channel = padded(bytes![0_u16, -1_i32, first_block, -1_i32, 1_u16, extra], 102);
        channel.extend(bytes![1000_i32, 0_i16, title.len() as u8]);
        channel.extend(title.bytes());
        channel = padded(channel, 122);
        channel.extend(if kind == 4 {
            vec![kind, 0, 1]
        } else {
            bytes![kind, 0_u8, 3276.8_f32, 1.0_f32, 2_u8, b'm', b'V']
        });
        file.extend(padded(channel, 140));
    }
    file = padded(file, 1024);
    let wave =
        |first: usize| (first..first + 200).flat_map(|sample| stored(0, sample).to_le_bytes()).collect();
    let blocks: [(i32, i32, u16, Vec<u8>); 4] = [
        (3, 0, 200, wave(0)),
        (-1, 500_000, 200, wave(200)),
        (-1, 100_000, 1, [&bytes![100_000_i32, 0_u32][..], b"saline\0x"].concat()),
        (-1, 550_000, 2, bytes![550_000_i32, 600_000_i32]),
    ];
    for (next, start, count, items) in blocks {
        file.extend(padded([bytes![-1_i32, next, start, start, 1_u16, count], items].concat(), 512));
    }
    file
}

/// At 100 Hz: two seconds, a pause of three, and two more.
pub(crate) fn brainvision(folder: &Folder) -> Vec<PathBuf> {
    let header = "Brain Vision Data Exchange Header File Version 1.0\r\n[Common Infos]\r\nDataFile=night.eeg\r\n\
                  MarkerFile=night.vmrk\r\nDataFormat=BINARY\r\nDataOrientation=MULTIPLEXED\r\nNumberOfChannels=2\r\n\
                  SamplingInterval=10000\r\n[Binary Infos]\r\nBinaryFormat=INT_16\r\n[Coordinates]\r\nCh1=1,0,0\r\n\
                  [Channel Infos]\r\nCh1=C4\\1M1,,0.5,µV\r\nCh2=Chin,,,mV\r\n";
    let markers = "Brain Vision Data Exchange Marker File\n[Marker Infos]\nMk1=New Segment,,1,1,0,20190102230000000000\n\
                   Mk2=New Segment,,201,1,0,20190102230005000000\nMk3=Comment,Lights off,251,50,0\n";
    let samples: Vec<u8> = (0..400).flat_map(|sample| bytes![stored(0, sample), stored(1, sample)]).collect();
    vec![
        folder.write("night.vhdr", header),
        folder.write("night.eeg", samples),
        folder.write("night.vmrk", markers),
    ]
}

const PVFS_START_S: i64 = 1_750_168_400;

/// It scores the first epoch of 10 s as Wake, and the second as NREM with an artifact.
fn sirenia_database(folder: &Folder) -> Vec<u8> {
    let path = folder.path("scores.db3");
    let times = "start_time_seconds, start_time_sub_seconds, end_time_seconds, end_time_sub_seconds";
    let at = |from: i64, to: i64| format!("{}, '0.0', {}, '0.0'", PVFS_START_S + from, PVFS_START_S + to);
    let (first, second, note) = (at(0, 10), at(10, 20), at(12, 15));
    let _ = std::fs::remove_file(&path);
    let script = format!(
        "PRAGMA page_size = 512; PRAGMA synchronous = OFF;
         CREATE TABLE experiment_information_table (timezone, is_dst);
         INSERT INTO experiment_information_table VALUES (-6, 1);
         CREATE TABLE experiment_channel_information_table (name, id, filename, unit);
         INSERT INTO experiment_channel_information_table VALUES ('EEG1', 0, 'EEG10', 'uV'), ('Camera', 1, 'Camera1', '');
         CREATE TABLE experiment_annotation_table ({times}, comment, type);
         INSERT INTO experiment_annotation_table VALUES ({note}, 'saline', 'Injection'), ({note}, 'saline', 'Injection');
         CREATE TABLE sleep_scoring_session_table (user_id, session_number);
         INSERT INTO sleep_scoring_session_table VALUES ('Ann', 0), ('Ben', 1);
         CREATE TABLE scores_values_table (session_number, score, score_name);
         INSERT INTO scores_values_table VALUES (0, 1, 'Wake'), (0, 130, 'Non REM X'), (1, 1, 'REM');
         CREATE TABLE sleep_scores_table (session_number, {times}, score);
         INSERT INTO sleep_scores_table VALUES (0, {second}, 130), (0, {first}, 1), (1, {first}, 1), (1, {second}, 1);"
    );
    rusqlite::Connection::open(&path).unwrap().execute_batch(&script).unwrap();
    std::fs::read(path).unwrap()
}

/// One channel of nominally 100 Hz, in chunks that each have a time and a number of samples. A sample is its own index.
pub(crate) fn pvfs(folder: &Folder, chunks: &[(f64, usize)]) -> Vec<u8> {
    const BLOCK: usize = 4096;
    let mut index = padded(bytes![0xFF01_FF01_u32, 1_u32, 8_u32, 100_f32], 1000);
    let mut data = Vec::new();
    let mut done = 0;
    for &(time_s, count) in chunks {
        let stamp =
            bytes![u64::from_le_bytes([0xA5; 8]), PVFS_START_S + time_s as i64, time_s.fract(), 0_i64];
        index.extend([stamp.clone(), bytes![data.len() as u64, 0_u32]].concat());
        data.extend(stamp);
        data.extend((done..done + count).flat_map(|sample| (sample as f32).to_le_bytes()));
        data.extend([0; 4]);
        done += count;
    }
    let block = |kind: u8, count: usize, content: &[u8]| {
        padded([&bytes![kind, -1_i64, 0_i64, -1_i64, count as u32][..], content].concat(), 29 + BLOCK)
    };
    let position = |blocks: usize| (1024 + (1 + blocks) * (29 + BLOCK)) as u64;
    let mut table = Vec::new();
    let mut blocks: Vec<Vec<u8>> = Vec::new();
    for (name, content) in
        [("experiment.db3", sirenia_database(folder)), ("EEG10.index", index), ("EEG10.idat", data)]
    {
        let mut tree = bytes![-1_i64];
        for (number, part) in content.chunks(BLOCK - 8).enumerate() {
            tree.extend(bytes![(number * (BLOCK - 8)) as u64, position(blocks.len())]);
            blocks.push(block(1, part.len(), &[&[0; 8], part].concat()));
        }
        table.extend(padded(
            [&bytes![position(blocks.len()), content.len() as u64][..], name.as_bytes()].concat(),
            272,
        ));
        blocks.push(block(2, tree.len() / 16, &tree));
    }
    let header = padded([&b"PVFS\x02\0\x02\0"[..], &bytes![BLOCK as u32, 1024_u64]].concat(), 1024);
    [header, block(3, 3, &table), blocks.concat()].concat()
}

/// Two blocks of two seconds at 2 Hz, which start a minute apart, as a German Windows writes them.
pub(crate) fn labchart_text() -> String {
    let block = |day: &str, comment: &str| {
        format!(
            "Interval=\t0,5 s\r\nExcelDateTime=\t{day}\t17.07.2025\r\nTimeFormat=\tStartOfBlock\r\n\
             ChannelTitle=\tEEG\tEMG\r\nUnitName=\tµV\t*\r\n0\t1,5\t-1\r\n0,5\t2,5\tNaN{comment}\r\n1\t3\t-3\r\n1,5\t4\t-4\r\n"
        )
    };
    block("4,58555e+04", "") + &block("45855,500694444444", "\t#* saline #2 loose lead ")
}
