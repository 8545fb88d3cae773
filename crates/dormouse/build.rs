//! Links the icon, version and manifest that scripts/windows/cargo.sh has compiled.

fn main() {
    const VARIABLE: &str = "DORMOUSE_WINDOWS_RESOURCES";
    println!("cargo::rerun-if-env-changed={VARIABLE}");
    if let Ok(path) = std::env::var(VARIABLE) {
        println!("cargo::rerun-if-changed={path}");
        println!("cargo::rustc-link-arg-bins={path}");
    }
}
