//! The Dormouse window.
