# Sourced by the scripts beside it.

# Installs those of these Debian packages that are missing.
needs() {
    dpkg --status "$@" >/dev/null 2>&1 && return
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update >&2
    "${as_root[@]}" apt-get install --yes --no-install-recommends "$@" >&2
}

version=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
installer=$PWD/target/windows/dormouse-$version-setup.exe
portable=$PWD/target/windows/dormouse-$version-portable.zip
