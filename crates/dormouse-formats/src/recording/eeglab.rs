//! EEGLAB's `.set`: a MATLAB file with a row of `data` for each channel, or with the name of an `.fdt` file of them.

use std::collections::HashMap;
use std::path::Path;

use dormouse_core::{Annotation, Recording};

use super::spool::{Spool, into_recording};
use super::timebase::Sampling;
use crate::bytes::Encoding;
use crate::error::{Fault, refuse};
use crate::mat::{self, Inventory, Variable};
use crate::rigs::stored::{Layout, StoredChannel, recording_of, whole_count};
use crate::rigs::timeline::Run;
use crate::text::counted;
use crate::{disk, limits};

pub(super) struct Dataset<'a> {
    /// By their paths within the data set, of which each event has several.
    fields: HashMap<&'a str, &'a Variable>,
}

impl<'a> Dataset<'a> {
    pub(super) fn find(inventory: &'a Inventory) -> Option<Self> {
        // The fields stand at the top of the file, or in a struct.
        let within = |variable: &'a Variable| (variable.path.trim_start_matches("EEG."), variable);
        let dataset = Self { fields: inventory.all().map(within).collect() };
        ["nbchan", "pnts", "srate", "trials"]
            .iter()
            .all(|name| dataset.number(name).is_some())
            .then_some(dataset)
    }

    fn number(&self, field: &str) -> Option<f64> {
        self.fields.get(field)?.head.first().copied()
    }

    fn text(&self, field: &str) -> Option<String> {
        self.fields.get(field)?.text().map(str::to_owned)
    }

    /// The path of a field of one element in an array of structs. An array of one has no index.
    fn element(&self, array: &str, number: usize, field: &str) -> String {
        let alone = format!("{array}.{field}");
        let is_alone = number == 1 && (self.number(&alone).is_some() || self.text(&alone).is_some());
        if is_alone { alone } else { format!("{array}({number}).{field}") }
    }

    pub(super) fn read(&self, path: &Path) -> Result<Recording, Fault> {
        if self.number("trials") != Some(1.0) {
            refuse!(
                "it is an EEGLAB data set of separate epochs; open the continuous one that they came from"
            );
        }
        let rate_hz = self.number("srate").unwrap_or(0.0);
        limits::check_rate(rate_hz)?;
        let channels = self.number("nbchan").unwrap_or(0.0) as usize;
        limits::check_channels(channels)?;
        if channels == 0 {
            refuse!("it is an EEGLAB data set without channels");
        }
        let label = |number| {
            self.text(&self.element("chanlocs", number, "labels"))
                .unwrap_or_else(|| format!("Channel {number}"))
        };
        let labels: Vec<String> = (1..=channels).map(label).collect();
        let mut recording = match self.text("data") {
            Some(name) => self.read_beside(path, &name, labels, rate_hz)?,
            None => self.read_within(path, &labels, rate_hz)?,
        };
        recording.annotations = self.events(rate_hz);
        let cuts =
            recording.annotations.iter().filter(|event| event.text == "boundary" && event.onset_s > 0.0);
        if let cuts @ 1.. = cuts.count() {
            recording.repairs.push(format!(
                "EEGLAB has cut or joined it in {}, marked \"boundary\". The time that was cut out is not shown.",
                counted(cuts, "place")
            ));
        }
        Ok(recording)
    }

    fn read_within(&self, path: &Path, labels: &[String], rate_hz: f64) -> Result<Recording, Fault> {
        let has_rows = |data: &&&Variable| data.rows == labels.len() as u64 && data.len() > 0;
        let Some(data) = self.fields.get("data").filter(has_rows) else {
            refuse!("it is an EEGLAB data set, but its data do not have a row for each channel")
        };
        let mut spools = labels.iter().map(|label| Spool::new(label, "uV")).collect::<Result<Vec<_>, _>>()?;
        mat::for_each_array(path, &mut |mut array| {
            if array.variable.path != data.path {
                return Ok(true);
            }
            let mut channel = 0;
            array.read(u64::MAX, |value| {
                spools[channel].push(value)?;
                channel = (channel + 1) % labels.len();
                Ok(())
            })?;
            Ok(false)
        })?;
        let sampling = Sampling::even(rate_hz);
        into_recording(path, spools.into_iter().map(|spool| (spool, &sampling)).collect(), Vec::new())
    }

    fn read_beside(
        &self,
        path: &Path,
        name: &str,
        labels: Vec<String>,
        rate_hz: f64,
    ) -> Result<Recording, Fault> {
        // People rename both files, and the name within stays as it was.
        let named =
            path.with_file_name(name.rsplit(['/', '\\']).next().unwrap_or_default()).with_extension("fdt");
        let Some(file) = [path.with_extension("fdt"), named].into_iter().find(|file| file.is_file()) else {
            refuse!("its samples are in \"{name}\", and no such .fdt file is beside it")
        };
        let step = 4 * labels.len() as u64;
        let mut repairs = Vec::new();
        let samples = whole_count(&file, std::fs::metadata(&file)?.len(), step, &mut repairs);
        match self.number("pnts").unwrap_or(0.0) as u64 {
            claimed if claimed < samples => {
                refuse!("{} is too long to be its file of samples", disk::file_name(&file))
            }
            claimed if claimed > samples => {
                repairs.push(format!("It counts {claimed} samples, but only {samples} are there."));
            }
            _ => {}
        }
        let channel = |(index, label): (u64, String)| StoredChannel {
            label,
            unit: "uV".to_owned(),
            rate_hz,
            file: file.clone(),
            layout: Layout::Even { first: 4 * index, step },
            encoding: Encoding::F32,
            gain: 1.0,
            offset: 0.0,
            runs: Run::whole(samples),
        };
        recording_of(disk::file_name(path), (0..).zip(labels).map(channel).collect(), repairs)
    }

    fn events(&self, rate_hz: f64) -> Vec<Annotation> {
        let event = |number: usize| {
            let field = |name| self.element("event", number, name);
            let latency = self.number(&field("latency"))?;
            let text = self.text(&field("type")).or_else(|| Some(self.number(&field("type"))?.to_string()));
            let text = text.unwrap_or_default();
            // A boundary's duration is that of what was cut out.
            let samples =
                self.number(&field("duration")).filter(|&samples| samples > 1.0 && text != "boundary");
            let duration_s = samples.map_or(0.0, |samples| (samples / rate_hz).min(limits::DURATION_S));
            Some(Annotation { onset_s: ((latency - 1.0) / rate_hz).max(0.0), duration_s, text })
        };
        let mut events: Vec<Annotation> = (1..).map_while(event).collect();
        events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
        events
    }
}
