//! Sleep-staging models: features, training, learning from corrections and evaluation.
