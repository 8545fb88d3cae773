//! The header of an `.rhd` file.

use crate::bytes::Fields;
use crate::error::{Fault, refuse};
use crate::limits;

pub(super) const MAGIC: [u8; 4] = 0xC691_2702_u32.to_le_bytes();

/// In the order in which a block holds them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SignalType {
    Amplifier,
    AuxInput,
    SupplyVoltage,
    Temperature,
    BoardAdc,
    DigitalIn,
    DigitalOut,
}

pub(super) struct Listed {
    pub(super) name: String,
    pub(super) native_name: String,
    pub(super) signal_type: SignalType,
    native_order: i16,
}

pub(super) struct Header {
    pub(super) sample_rate: f64,
    pub(super) samples_per_block: u64,
    board_mode: i16,
    pub(super) channels: Vec<Listed>,
    pub(super) bytes: u64,
}

impl Listed {
    pub(super) fn is_digital(&self) -> bool {
        self.signal_type >= SignalType::DigitalIn
    }

    /// Of a digital line, in the word that all share.
    pub(super) fn bit(&self) -> u16 {
        1 << (self.native_order & 15)
    }
}

fn text(fields: &mut Fields<'_>) -> Result<String, Fault> {
    let bytes = match fields.u32()? {
        u32::MAX => &[],
        length => fields.take(length as usize)?,
    };
    let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
    Ok(String::from_utf16_lossy(&units))
}

impl Header {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        /// The filters' settings and the frequencies of the impedance test.
        const SETTINGS_BYTES: usize = 36;
        let mut fields = Fields::at(bytes, MAGIC.len());
        let version = (fields.i16()?, fields.i16()?);
        if !(1..=3).contains(&version.0) {
            refuse!("it is an Intan file of version {}, and only 1 to 3 are known", version.0);
        }
        let sample_rate = f64::from(fields.f32()?);
        limits::check_rate(sample_rate)?;
        fields.take(SETTINGS_BYTES)?;
        for _note in 0..3 {
            text(&mut fields)?;
        }
        let temperature_sensors = if version >= (1, 1) { fields.u16()? } else { 0 };
        limits::check_channels(temperature_sensors.into())?;
        let board_mode = if version >= (1, 3) { fields.i16()? } else { 0 };
        if version >= (2, 0) {
            let _reference_channel = text(&mut fields)?;
        }
        let mut channels = Vec::new();
        for _group in 0..fields.u16()? {
            read_group(&mut fields, &mut channels)?;
        }
        channels.extend((1..=temperature_sensors).map(|number| Listed {
            name: format!("Temperature {number}"),
            native_name: String::new(),
            signal_type: SignalType::Temperature,
            native_order: 0,
        }));
        channels.sort_by_key(|channel| channel.signal_type);
        let samples_per_block = if version.0 == 1 { 60 } else { 128 };
        Ok(Self { sample_rate, samples_per_block, board_mode, channels, bytes: fields.position() as u64 })
    }

    /// How many samples of such a channel a block has, and their unit, gain and zero.
    pub(super) fn scale(&self, signal_type: SignalType) -> (u64, &'static str, f64, f64) {
        let all = self.samples_per_block;
        match (signal_type, self.board_mode) {
            (SignalType::Amplifier, _) => (all, "uV", 0.195, 32768.0),
            (SignalType::AuxInput, _) => (all / 4, "V", 37.4e-6, 0.0),
            (SignalType::SupplyVoltage, _) => (1, "V", 74.8e-6, 0.0),
            (SignalType::Temperature, _) => (1, "°C", 0.01, 0.0),
            (SignalType::BoardAdc, 1) => (all, "V", 152.59e-6, 32768.0),
            (SignalType::BoardAdc, 13) => (all, "V", 312.5e-6, 32768.0),
            (SignalType::BoardAdc, _) => (all, "V", 50.354e-6, 0.0),
            (SignalType::DigitalIn | SignalType::DigitalOut, _) => (all, "", 1.0, 0.0),
        }
    }
}

fn read_group(fields: &mut Fields<'_>, channels: &mut Vec<Listed>) -> Result<(), Fault> {
    /// The chip channel and stream, the spike trigger's settings, and the impedance.
    const REST_BYTES: usize = 20;
    let _name = text(fields)?;
    let _prefix = text(fields)?;
    let is_enabled = fields.i16()? != 0;
    let count = fields.u16()?;
    let _amplifiers = fields.u16()?;
    if !is_enabled {
        return Ok(());
    }
    for _channel in 0..count {
        let native_name = text(fields)?;
        let custom_name = text(fields)?;
        let native_order = fields.i16()?;
        let _custom_order = fields.i16()?;
        let signal_type = match fields.i16()? {
            0 => SignalType::Amplifier,
            1 => SignalType::AuxInput,
            2 => SignalType::SupplyVoltage,
            3 => SignalType::BoardAdc,
            4 => SignalType::DigitalIn,
            5 => SignalType::DigitalOut,
            other => refuse!("its header is damaged: a channel has the unknown type {other}"),
        };
        let is_enabled = fields.i16()? != 0;
        fields.take(REST_BYTES)?;
        if is_enabled {
            let name = if custom_name.trim().is_empty() { native_name.clone() } else { custom_name };
            channels.push(Listed { name, native_name, signal_type, native_order });
        }
    }
    Ok(())
}
