//! Learners that turn tables of numbers into class probabilities.
