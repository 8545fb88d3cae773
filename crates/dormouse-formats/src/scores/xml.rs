//! Compumedics Profusion's XML, and that of the National Sleep Research Resource.

use quick_xml::events::Event;

use super::vocabulary::{PROFUSION, known_name};
use super::{Body, Parsed, Reader};
use crate::error::{Fault, refuse};
use crate::limits;
use crate::resample::Span;
use crate::text::{parse_number, quoted};

/// The children of the `ScoredEvent` that is being read.
#[derive(Default)]
struct ScoredEvent {
    kind: String,
    concept: String,
    start: String,
    duration: String,
}

pub(super) fn parse(text: &str, reader: &mut Reader<'_>) -> Result<Parsed, Fault> {
    reader.vocabulary.learn(PROFUSION);
    let (mut epochs, mut bouts) = (Vec::new(), Vec::new());
    let (mut epoch_s, mut event) = (None, ScoredEvent::default());
    for_each_element(text, |name, content, line| {
        match name {
            "epochlength" => epoch_s = Some(seconds(content, "EpochLength")?),
            "sleepstage" => epochs.push(Span::imported(
                epochs.len() as f64,
                1.0,
                reader.vocabulary.meaning(content, line)?,
                line,
            )),
            "eventtype" => content.clone_into(&mut event.kind),
            "eventconcept" => content.clone_into(&mut event.concept),
            "start" => content.clone_into(&mut event.start),
            "duration" => content.clone_into(&mut event.duration),
            "scoredevent" => bouts.extend(bout(&std::mem::take(&mut event), line, reader)?),
            _ => {}
        }
        limits::check_epochs(epochs.len() + bouts.len())
    })?;
    if epochs.is_empty() && bouts.is_empty() {
        refuse!("it is XML, but has neither Profusion's SleepStages nor the NSRR's ScoredEvents of stages");
    } else if epochs.is_empty() {
        return Ok(Parsed::new("NSRR XML", Body::timed(bouts)));
    }
    let Some(epoch_s) = epoch_s.filter(|&epoch_s| epoch_s > 0.0) else {
        return Ok(Parsed::new("Profusion XML", Body::Counted { spans: epochs, usual_s: Some(30.0) }));
    };
    let timed =
        epochs.into_iter().map(|span| Span { onset_s: span.onset_s * epoch_s, duration_s: epoch_s, ..span });
    Ok(Parsed::new("Profusion XML", Body::timed(timed.collect())))
}

/// `None` for events such as apnoeas. A stage's concept is its name and its code: `Stage 2 sleep|2`.
fn bout(event: &ScoredEvent, line: usize, reader: &mut Reader<'_>) -> Result<Option<Span>, Fault> {
    let (name, code) = event.concept.split_once('|').unwrap_or((&event.concept, ""));
    let is_named = !name.is_empty() && known_name(name).is_some();
    let is_stage =
        event.kind.to_lowercase().starts_with("stages") || is_named && parse_number(code).is_some();
    if !is_stage {
        return Ok(None);
    }
    let meaning = reader.vocabulary.meaning(if is_named || code.is_empty() { name } else { code }, line)?;
    Ok(Some(Span::imported(
        seconds(&event.start, "Start")?,
        seconds(&event.duration, "Duration")?.max(0.0),
        meaning,
        line,
    )))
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
