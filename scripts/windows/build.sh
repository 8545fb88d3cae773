#!/usr/bin/env bash
# Builds the Windows installer and the portable zip in target/windows, on Debian or Ubuntu.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/windows/common.sh
needs nsis zip
scripts/windows/cargo.sh build --workspace

files=$PWD/target/windows/Dormouse
rm -rf "$files" "$portable"
mkdir "$files"
# crates/dormouse/src/windows.rs says why there are two.
x86_64-w64-mingw32-strip -o "$files/dormouse.com" target/windows/x86_64-pc-windows-gnu/release/dormouse.exe
x86_64-w64-mingw32-objcopy --subsystem windows:6.0 "$files/dormouse.com" "$files/dormouse.exe"
cat LICENSE assets/fonts/LICENSE | sed 's/$/\r/' >"$files/licence.txt"

makensis -V2 -DVERSION="$version" -DFILES="$files" -DICON="$PWD/assets/icon.ico" -DOUT="$installer" scripts/windows/installer.nsi
(cd target/windows && zip --quiet --recurse-paths "$portable" Dormouse)
ls -1 "$installer" "$portable"
