//! What the channels' roles mean to a model.

use dormouse_core::Role;

/// Whether a stage shows in the channel's rhythms, and not only in how active it is.
pub(crate) fn is_rhythmic(role: Role) -> bool {
    matches!(role, Role::Eeg | Role::Eeg2 | Role::Lfp)
}

pub(crate) fn is_brain(role: Role) -> bool {
    is_rhythmic(role) || role == Role::Cerebellar
}

/// Roles as people read them: `EEG + EMG`.
pub fn channel_set_name(roles: &[Role]) -> String {
    roles.iter().map(Role::to_string).collect::<Vec<String>>().join(" + ")
}
