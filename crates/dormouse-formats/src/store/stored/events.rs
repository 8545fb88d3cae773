//! Events and the link to video, as the scoring file stores them from version 2 on.

use std::collections::BTreeMap;
use std::sync::Arc;

use dormouse_core::{Detection, Edit, Event, EventKind, Events, Interval, Search, VideoLink};
use serde::{Deserialize, Serialize};

use super::{Unreadable, damaged, known};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredEvents {
    kind: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    detection: Option<StoredDetection>,
    /// People's: the onset and the duration in seconds, the channel, the source and the verdict.
    entries: Vec<(f64, f64, String, String, String)>,
}

#[derive(Serialize, Deserialize)]
struct StoredDetection {
    channel: Option<String>,
    marker: Option<String>,
    settings: BTreeMap<String, f64>,
    /// In hexadecimal, since other readers of JSON round large numbers.
    searched: String,
    /// The time since the end of the one before, and the duration. In this form ten days of slow waves stay small.
    spans_us: Vec<(i64, u64)>,
}

impl StoredEvents {
    /// One for each kind.
    pub(super) fn of(events: &Events) -> Vec<Self> {
        let entry = |own: &Event| {
            let [source, verdict]: [&str; 2] = [own.source.into(), own.verdict.into()];
            (
                own.span.onset_s,
                own.span.duration_s,
                own.channel.to_string(),
                source.to_owned(),
                verdict.to_owned(),
            )
        };
        let of_kind = |kind: EventKind| Self {
            kind: kind.to_string(),
            detection: events.detection(&kind).map(|detection| StoredDetection::of(detection)),
            entries: events.entries_of(&kind).iter().map(entry).collect(),
        };
        events.kinds().into_iter().map(of_kind).collect()
    }

    /// The edit that gives a scoring these events.
    pub(super) fn edit(&self) -> Result<Edit, Unreadable> {
        let kind = known(EventKind::named, &self.kind)?;
        let mut added = Vec::new();
        for (onset_s, duration_s, channel, source, verdict) in &self.entries {
            let span = Interval { onset_s: *onset_s, duration_s: duration_s.max(0.0) };
            let mut event =
                Event::new(kind.clone(), span, channel.as_str(), known(|key| key.parse().ok(), source)?);
            event.verdict = known(|key| key.parse().ok(), verdict)?;
            added.push(event);
        }
        let detection = self.detection.as_ref().map(|own| own.detection(kind.clone())).transpose()?;
        Ok(Edit::Together(vec![
            Edit::Detection(kind, detection.map(Arc::new)),
            Edit::Events { removed: Vec::new(), added },
        ]))
    }
}

impl StoredDetection {
    fn of(detection: &Detection) -> Self {
        let mut reached_us = 0;
        let step = |span: &Interval| {
            let [onset_us, end_us] = [span.onset_s, span.end_s()].map(|time_s| (time_s * 1e6).round() as i64);
            (onset_us - std::mem::replace(&mut reached_us, end_us), onset_us.abs_diff(end_us))
        };
        let Search { channel, marker, settings, .. } = detection.search.clone();
        let spans_us = detection.spans.iter().map(step).collect();
        Self { channel, marker, settings, searched: format!("{:016x}", detection.searched), spans_us }
    }

    fn detection(&self, kind: EventKind) -> Result<Detection, Unreadable> {
        let mut search = Search::of(kind);
        search.channel.clone_from(&self.channel);
        search.marker.clone_from(&self.marker);
        search.settings.clone_from(&self.settings);
        let (mut spans, mut reached_us) = (Vec::new(), 0.0);
        for &(since_us, duration_us) in &self.spans_us {
            let onset_us = reached_us + since_us as f64;
            reached_us = onset_us + duration_us as f64;
            spans.push(Interval::between(onset_us / 1e6, reached_us / 1e6));
        }
        Ok(Detection::new(search, u64::from_str_radix(&self.searched, 16).map_err(damaged)?, spans))
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredVideo {
    /// With forward slashes, which every system reads.
    path: Option<String>,
    camera: Option<String>,
    sync: Option<String>,
    pulses: Option<String>,
    offset_s: f64,
    rate_hz: Option<f64>,
}

impl StoredVideo {
    /// `None` if nobody has said anything of the video.
    pub(super) fn of(link: &VideoLink) -> Option<Self> {
        (*link != VideoLink::default()).then(|| Self {
            path: link.path.as_deref().map(crate::disk::portable),
            camera: link.camera.clone(),
            sync: link.sync.map(|sync| <&str>::from(sync).to_owned()),
            pulses: link.pulses.clone(),
            offset_s: link.offset_s,
            rate_hz: link.rate_hz,
        })
    }

    pub(super) fn link(&self) -> Result<VideoLink, Unreadable> {
        let mut link = VideoLink::default();
        link.path = self.path.as_ref().map(Into::into);
        link.camera.clone_from(&self.camera);
        link.sync = self.sync.as_ref().map(|sync| known(|key| key.parse().ok(), sync)).transpose()?;
        link.pulses.clone_from(&self.pulses);
        link.offset_s = self.offset_s;
        link.rate_hz = self.rate_hz.filter(|&rate_hz| rate_hz > 0.0);
        Ok(link)
    }
}
