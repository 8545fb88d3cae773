#!/usr/bin/env bash
# Runs a cargo subcommand for 64-bit Windows, on Debian or Ubuntu. What it builds goes to target/windows.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/windows/common.sh
target=x86_64-pc-windows-gnu
subcommand=$1
shift
arguments=(--locked --release --target "$target" --target-dir target/windows "$@")
needs gcc-mingw-w64-x86-64-win32

export DORMOUSE_WINDOWS_RESOURCES=$PWD/target/windows/resources.o
mkdir -p target/windows
x86_64-w64-mingw32-windres -DVERSION="$version" -DNUMBERS="${version//./,},0" scripts/windows/dormouse.rc target/windows/new.o
# An unchanged file keeps its date, or the program would be linked again.
cmp --quiet target/windows/new.o "$DORMOUSE_WINDOWS_RESOURCES" || mv target/windows/new.o "$DORMOUSE_WINDOWS_RESOURCES"

if rustup target list --installed 2>/dev/null | grep --quiet "$target" || rustup target add "$target" >/dev/null 2>&1; then
    exec cargo "$subcommand" "${arguments[@]}"
fi
# Where rustup cannot fetch the target, Debian's Rust builds the standard library from its source.
needs rustc-web cargo-web rust-web-src
PATH=/usr/bin:/bin RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 exec /usr/bin/cargo "$subcommand" -Zbuild-std=std,panic_unwind "${arguments[@]}"
