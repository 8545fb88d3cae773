#!/usr/bin/env bash
# Builds target/dormouse_VERSION_ARCHITECTURE.deb, for this release of Debian or Ubuntu and later ones.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

[ -n "${DORMOUSE:-}" ] || cargo build --locked --release --workspace
program=${DORMOUSE:-${CARGO_TARGET_DIR:-target}/release/dormouse}
version=$("$program" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
root=$(mktemp -d)
trap 'rm -r "$root"' EXIT
chmod 755 "$root"

install -D "$program" "$root/usr/bin/dormouse"
install -Dm644 assets/dormouse.desktop "$root/usr/share/applications/dormouse.desktop"
install -Dm644 assets/icon.svg "$root/usr/share/icons/hicolor/scalable/apps/dormouse.svg"
install -Dm644 assets/icon.png "$root/usr/share/pixmaps/dormouse.png"
manual=$root/usr/share/doc/dormouse
mkdir -p "$manual" "$root/DEBIAN"
cp -r README.md docs screenshots "$manual"
cat LICENSE assets/fonts/LICENSE >"$manual/copyright"

# The window loads its libraries at run time, so no tool can list them.
cat >"$root/DEBIAN/control" <<CONTROL
Package: dormouse
Version: $version
Architecture: $architecture
Section: science
Priority: optional
Maintainer: ${DEBFULLNAME:-The Dormouse developers}${DEBEMAIL:+ <$DEBEMAIL>}
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: libc6 (>= $(getconf GNU_LIBC_VERSION | cut -d' ' -f2)), libgcc-s1, libgl1, libx11-xcb1, libxcursor1, libxi6, libxkbcommon-x11-0
Recommends: ffmpeg, libegl1, libgl1-mesa-dri, libwayland-client0, libwayland-egl1, xdg-desktop-portal | zenity
Description: workstation for scoring sleep in mice and people
 Dormouse shows EEG, EMG and eye movements with spectrograms and a hypnogram,
 scores them with a bundled model, learns from corrections, and compares spectra
 and sleep architecture by stage and group.
CONTROL

mkdir -p target
dpkg-deb --root-owner-group --build "$root" "target/dormouse_${version}_$architecture.deb"
