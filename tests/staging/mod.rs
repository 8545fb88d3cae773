//! `score`, `train` and `evaluate`.

mod human;
mod lab;
mod real_data;
mod score;
mod train;
