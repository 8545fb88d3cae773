//! The formats as their users meet them. One binary, so that it is linked once.
#![cfg(test)]

mod bids;
mod cohorts;
mod edf;
mod events;
mod exports;
mod joined;
mod layouts;
mod properties;
mod random_layouts;
mod real_data;
mod real_rigs;
mod rig_files;
mod rigs;
mod samples;
mod scores;
mod signals;
mod store;
mod support;
