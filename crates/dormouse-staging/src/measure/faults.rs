//! Channels that carry nothing: flat ones, and dead ones that hold only the amplifier's noise.

use std::fmt;

use dormouse_core::{EpochGrid, Role};

use dormouse_signal::quantiles;

use super::{BLOCK_S, MeasuredLead, block_epochs};
use crate::roles::is_rhythmic;
use crate::series::{Range, difference, pooled};
use crate::span::{BROAD, Span};

const SLOW: Span = Span(0.5, 9.5);
const MIDDLE: Span = Span(9.5, 24.5);
const FAST: [Span; 2] = [BROAD[5], BROAD[6]];

/// How far a live EEG's slow waves stand above its fast ones at the least, in log power. White noise has none.
const MIN_SLOPE: f32 = 0.5;

/// The quartiles of white noise's log power lie 0.07 apart, and never as far as this.
const WHITE_QUARTILES: f32 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    Flat,
    Dead,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Flat => "flat",
            Self::Dead => "dead (its power hardly changes)",
        })
    }
}

pub(super) fn find(lead: &MeasuredLead, grid: EpochGrid) -> Option<Fault> {
    let blocks = |span: Span| pooled(&lead.log_power(span), block_epochs(grid));
    let middle = blocks(MIDDLE);
    let minutes = middle.iter().filter(|block| block.is_finite()).count() as f64 * BLOCK_S / 60.0;
    // The range of log power below which it is dead. White noise spans 0.2; the longer a live channel is
    // watched, the more it must span. Over a day, dead muscle leads span 0.6 to 0.7 and poor ones 1.4.
    let limit = match minutes {
        _ if !(0..grid.count).any(|epoch| lead.has_signal(epoch)) => return Some(Fault::Flat),
        ..5.0 => return None,
        ..60.0 => 0.25,
        360.0.. if lead.role == Role::Emg => 0.9,
        _ => 0.35,
    };
    let changes = |blocks: &[f32], limit: f32| Range::of(blocks).width() >= limit;
    let slow = blocks(SLOW);
    let slope = Range::of(&difference(&slow, &middle)).middle;
    let is_dead = if is_rhythmic(lead.role) && slope < MIN_SLOPE {
        // White noise, whatever artifacts ride on it.
        quantiles(middle, [0.25, 0.75]).is_some_and(|[low, high]| high - low < WHITE_QUARTILES)
    } else {
        let is_live = changes(&middle, limit)
            || FAST.into_iter().any(|span| changes(&blocks(span), 1.2 * limit))
            // A dead muscle lead still picks up drift.
            || (lead.role != Role::Emg && changes(&slow, 1.5 * limit))
            // A live EEG can be as steady as that for a while.
            || (is_rhythmic(lead.role) && minutes < 60.0);
        !is_live
    };
    is_dead.then_some(Fault::Dead)
}
