//! A seeded, simulated mouse recording.
