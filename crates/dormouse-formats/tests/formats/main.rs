//! The formats as their users meet them. One binary, so that it is linked once.
#![cfg(test)]

mod cohorts;
mod edf;
mod exports;
mod layouts;
mod properties;
mod random_layouts;
mod real_data;
mod samples;
mod scores;
mod signals;
mod store;
mod support;
