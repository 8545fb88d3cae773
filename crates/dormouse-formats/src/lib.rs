//! Reading and writing recordings, scores and cohorts.
