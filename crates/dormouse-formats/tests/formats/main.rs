//! The formats as their users meet them. One binary, so that it is linked once.
#![cfg(test)]

mod cohorts;
mod edf;
mod exports;
mod properties;
mod real_data;
mod scores;
mod signals;
mod store;
mod support;
