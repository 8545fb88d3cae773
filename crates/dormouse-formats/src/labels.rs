//! Channels' names and units.

use std::collections::HashSet;

/// Labels without their padding, each different from the others in any letter case.
pub(crate) fn unique_labels<'a>(
    labels: impl Iterator<Item = &'a str>,
    repairs: &mut Vec<String>,
) -> Vec<String> {
    let labels: Vec<&str> = labels.map(|label| label.trim().trim_end_matches(['.', ' '])).collect();
    let own: HashSet<String> = labels.iter().map(|label| label.to_lowercase()).collect();
    let mut taken = HashSet::new();
    let mut unique = |(index, &label): (usize, &&str)| {
        let is_blank = label.chars().all(|letter| letter == '-');
        if !is_blank && taken.insert(label.to_lowercase()) {
            return label.to_owned();
        }
        let base = if is_blank { format!("Channel {}", index + 1) } else { label.to_owned() };
        let (mut name, mut copy) = (base.clone(), 1);
        while own.contains(&name.to_lowercase()) || !taken.insert(name.to_lowercase()) {
            copy += 1;
            name = format!("{base} ({copy})");
        }
        let fault = if is_blank { "has no label" } else { "repeats a label" };
        repairs.push(format!("Channel {} {fault}, and is called \"{name}\".", index + 1));
        name
    };
    labels.iter().enumerate().map(&mut unique).collect()
}

/// One spelling for each unit of voltage. Other units stay as they are.
pub(crate) fn known_unit(unit: &str) -> String {
    let known = match unit.to_lowercase().replace(['µ', 'μ'], "u").trim_end_matches('s') {
        "uv" | "uvolt" | "microv" | "microvolt" => "uV",
        "mv" | "mvolt" | "millivolt" => "mV",
        "nv" => "nV",
        "v" | "volt" => "V",
        _ => unit,
    };
    known.to_owned()
}
