//! The whole program, from end to end. These are one test target of the crate `dormouse`, so they link once.
#![cfg(test)]

mod analysis;
mod bench;
mod events;
mod files;
mod release;
mod rigs;
mod staging;
mod workflow;
