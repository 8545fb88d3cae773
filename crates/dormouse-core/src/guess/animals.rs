//! Telling the animals of one file apart.

use super::label::{Kind, Reading};

type Animal<'a> = (String, Vec<Reading<'a>>);

/// Each animal's name and channels, if there are several that each have an EEG and an EMG.
pub(super) fn split<'a>(readings: &[Reading<'a>]) -> Option<Vec<Animal<'a>>> {
    let emgs: Vec<&Reading<'a>> = readings.iter().filter(|reading| reading.kind == Some(Kind::Emg)).collect();
    let is_whole = |(_, own): &Animal<'a>| {
        [Kind::Eeg, Kind::Emg].iter().all(|&kind| own.iter().any(|reading| reading.kind == Some(kind)))
    };
    let is_several = |animals: &Vec<Animal<'a>>| animals.len() > 1 && animals.iter().all(is_whole);
    // Counted channels alone prove little: EEG1, EEG2, EMG1, EMG2 is as often one animal with two of each.
    let alternate = readings.iter().position(|reading| reading.kind == Some(Kind::Emg))
        < readings.iter().rposition(|reading| reading.kind == Some(Kind::Eeg));
    let is_convincing = |animals: &Vec<Animal<'a>>| {
        let is_counted = emgs.iter().all(|emg| matches!(&emg.tag[..], [only] if only.parse::<u32>().is_ok()));
        !is_counted || animals.len() > 2 || alternate
    };
    by_tag(readings, &emgs)
        .filter(is_several)
        .filter(is_convincing)
        .or_else(|| Some(by_order(readings)).filter(is_several))
}

/// Each EMG's tag names an animal, and every other channel goes with the tag that its own starts or ends with.
fn by_tag<'a>(readings: &[Reading<'a>], emgs: &[&Reading<'a>]) -> Option<Vec<Animal<'a>>> {
    let mut tags: Vec<Vec<String>> = emgs.iter().map(|emg| emg.tag.clone()).collect();
    tags.dedup();
    // The reader numbers repeated labels in brackets, which says nothing of whose they are.
    if tags.iter().any(Vec::is_empty) || readings.iter().any(|reading| reading.label.ends_with(')')) {
        return None;
    }
    let mut best: Option<(usize, Vec<Animal<'a>>)> = None;
    for fits in [<[String]>::starts_with, <[String]>::ends_with] {
        let own = |wanted: &Vec<String>| {
            readings.iter().filter(|reading| fits(&reading.tag, wanted)).cloned().collect()
        };
        let animals: Vec<Animal<'a>> = tags.iter().map(|wanted| (wanted.concat(), own(wanted))).collect();
        let counts = || animals.iter().map(|(_, own)| own.len());
        let evenness = counts().min().unwrap_or(0);
        let is_partition = counts().sum::<usize>() <= readings.len();
        if is_partition && best.as_ref().is_none_or(|(most, _)| evenness > *most) {
            best = Some((evenness, animals));
        }
    }
    // With an EEG left over, the tags count channels, not animals.
    let is_placed = |animals: &Vec<Animal<'a>>, label: &str| {
        animals.iter().flat_map(|(_, own)| own).any(|own| own.label == label)
    };
    let mut eegs = readings.iter().filter(|reading| reading.kind == Some(Kind::Eeg));
    best.map(|(_, animals)| animals).filter(|animals| eegs.all(|eeg| is_placed(animals, eeg.label)))
}

/// A new animal begins where the first channel's kind comes again after both an EEG and an EMG.
fn by_order<'a>(readings: &[Reading<'a>]) -> Vec<Animal<'a>> {
    let is_main = |reading: &&Reading<'a>| matches!(reading.kind, Some(Kind::Eeg | Kind::Emg));
    let leading = readings.iter().find(is_main).and_then(|reading| reading.kind);
    let mut animals: Vec<Animal<'a>> = Vec::new();
    for reading in readings {
        let has_both = |own: &[Reading<'a>]| own.iter().filter(is_main).any(|other| other.kind != leading);
        match animals.last_mut() {
            Some((_, own)) if reading.kind != leading || !has_both(own) => own.push(reading.clone()),
            _ => animals.push(((animals.len() + 1).to_string(), vec![reading.clone()])),
        }
    }
    animals
}
