//! Compumedics Profusion's XML, and that of the National Sleep Research Resource.

use dormouse_core::{EpochLength, Species};
use quick_xml::events::Event;

use super::codes::PROFUSION;
use super::events::{Entry, Kind};
use super::names::known_name;
use super::{Body, Parsed, Reader};
use crate::error::{Fault, refuse};
use crate::limits;
use crate::resample::Span;
use crate::text::{parse_number, quoted};

/// The children of a `ScoredEvent`.
#[derive(Default)]
struct ScoredEvent {
    kind: String,
    /// A name and a code: `Stage 2 sleep|2`.
    concept: String,
    start: String,
    duration: String,
    line: usize,
}

pub(super) fn parse(text: &str, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    reader.vocabulary.learn(PROFUSION);
    let (mut epochs, mut events) = (Vec::new(), Vec::new());
    let mut epoch_s = None;
    let mut event = ScoredEvent::default();
    for_each_element(text, |name, content, line| {
        match name {
            "epochlength" if !content.is_empty() => epoch_s = Some(seconds(content, "EpochLength")?),
            "sleepstage" => {
                epochs.push(Span::imported(
                    epochs.len() as f64,
                    1.0,
                    reader.vocabulary.meaning(content, line)?,
                    line,
                ));
            }
            "eventtype" => content.clone_into(&mut event.kind),
            "eventconcept" | "name" => content.clone_into(&mut event.concept),
            "start" => content.clone_into(&mut event.start),
            "duration" => content.clone_into(&mut event.duration),
            "scoredevent" => events.push(ScoredEvent { line, ..std::mem::take(&mut event) }),
            _ => {}
        }
        limits::check_epochs(epochs.len() + events.len())
    })?;
    let mut entries = Vec::new();
    for event in &events {
        entries.extend(entry(event, reader).map_err(|fault| fault.on_line(event.line))?);
    }
    if epochs.is_empty() {
        let (spans, notes) = reader.separate(&entries)?;
        if spans.is_empty() {
            refuse!(
                "it is XML, but has neither Profusion's SleepStages nor the NSRR's ScoredEvents of stages"
            );
        }
        return Ok(Parsed { notes, ..Parsed::new("NSRR XML", Body::timed(spans)) });
    }
    let mut parsed = Parsed::new("Profusion XML", Body::default());
    let given_s =
        epoch_s.filter(|&epoch_s| epoch_s > 0.0).or(reader.options.epoch_length.map(EpochLength::seconds));
    let epoch_s = given_s.unwrap_or_else(|| {
        let usual = Species::Human.usual_epoch_length();
        parsed.remarks.push(format!(
            "It stores no epoch length; each stage is taken as {usual}, as is usual for this format."
        ));
        usual.seconds()
    });
    let timed =
        epochs.into_iter().map(|span| Span { onset_s: span.onset_s * epoch_s, duration_s: epoch_s, ..span });
    parsed.body = Body::timed(timed.collect());
    parsed.notes = entries.iter().filter(|entry| entry.kind != Kind::Stage).filter_map(Entry::note).collect();
    Ok(parsed)
}

/// `None` for the event that stands for the whole recording, and for one that is no stage and has no time.
fn entry<'a>(event: &'a ScoredEvent, reader: &Reader<'_>) -> Result<Option<Entry<'a>>, Fault> {
    let (name, code) = event.concept.split_once('|').unwrap_or((&event.concept, ""));
    let is_named = !name.is_empty() && known_name(name).is_some();
    let is_coded = parse_number(code).is_some();
    let is_among_stages = event.kind.to_lowercase().starts_with("stages") || is_named && is_coded;
    let is_known = |word: &str| !word.is_empty() && reader.vocabulary.look_up(word).is_some();
    let (text, kind) = match is_among_stages {
        _ if reader.options.codes.is_event(name) => (name, Kind::Event),
        true if is_known(name) => (name, Kind::Stage),
        true if is_coded || is_known(code) => (code, Kind::Stage),
        true => (name, Kind::Unknown),
        false => (name, Kind::Event),
    };
    if name.eq_ignore_ascii_case("Recording Start Time")
        || kind == Kind::Event && parse_number(&event.start).is_none()
    {
        return Ok(None);
    }
    let duration_s = if kind == Kind::Stage {
        seconds(&event.duration, "Duration")?
    } else {
        parse_number(&event.duration).unwrap_or(0.0)
    };
    Ok(Some(Entry {
        onset_s: seconds(&event.start, "Start")?,
        duration_s: duration_s.max(0.0),
        text,
        kind,
        line: event.line,
    }))
}

fn seconds(content: &str, name: &str) -> Result<f64, Fault> {
    parse_number(content)
        .ok_or_else(|| Fault::new(format_args!("{name} is {}, which is not a number", quoted(content))))
}

/// Visits each element where it ends, with its name in lower case, its own text and its line.
fn for_each_element(
    text: &str,
    mut visit: impl FnMut(&str, &str, usize) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut xml = quick_xml::Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let (mut content, mut depth) = (String::new(), 0_usize);
    let (mut line, mut counted) = (1, 0);
    loop {
        let event = xml.read_event();
        let position = (xml.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        match event.map_err(|error| Fault::new(format_args!("the XML is damaged: {error}")).on_line(line))? {
            Event::Start(_) => (content, depth) = (String::new(), depth + 1),
            Event::Text(part) => content.push_str(&String::from_utf8_lossy(&part)),
            Event::CData(part) => content.push_str(&String::from_utf8_lossy(&part)),
            Event::GeneralRef(reference) => content.extend(reference.resolve_char_ref().ok().flatten()),
            Event::End(end) => {
                let name = String::from_utf8_lossy(end.local_name().as_ref()).to_lowercase();
                visit(&name, content.trim(), line).map_err(|fault| fault.on_line(line))?;
                (content, depth) = (String::new(), depth.saturating_sub(1));
            }
            Event::Eof if depth > 0 => return Err(Fault::new("the XML is cut short").on_line(line)),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
