//! First guesses at a recording's setup, for the user to confirm.

use crate::{Assignment, Recording, Role, Setup, Species};

impl Setup {
    /// Roles from the channels' labels, and a table's own epoch length or else the species' usual one.
    pub fn guess(recording: &Recording, species: Species) -> Self {
        let mut assignments: Vec<Assignment> = Vec::new();
        for channel in recording.channels.iter().filter(|channel| channel.usable) {
            let taken = |role: Role| !role.repeats() && assignments.iter().any(|other| other.role == role);
            let role = match role_from_label(&channel.label) {
                Some(Role::Eeg) if taken(Role::Eeg) => Some(Role::Eeg2),
                role => role,
            };
            if let Some(role) = role.filter(|&role| !taken(role)) {
                assignments.push(Assignment::new(role, &channel.label));
            }
        }
        assignments.sort_by_key(|assignment| assignment.role);
        let epoch_length =
            recording.power_table().map_or(species.usual_epoch_length(), |table| table.epoch_length);
        Self { species, epoch_length, assignments, animal: None }
    }
}

fn role_from_label(label: &str) -> Option<Role> {
    let label = label.to_lowercase();
    let hints = [
        ("cereb", Role::Cerebellar),
        ("emg", Role::Emg),
        ("eog", Role::Eye),
        ("eye", Role::Eye),
        ("eeg", Role::Eeg),
    ];
    Role::from_key(&label)
        .or_else(|| hints.iter().find(|(hint, _)| label.contains(hint)).map(|&(_, role)| role))
}
