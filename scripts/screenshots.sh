#!/usr/bin/env bash
# Regenerates screenshots/ by driving the real window on a virtual display. For Debian and Ubuntu.
# The cohort's pictures need the public data sets in DORMOUSE_DATA, and are skipped without them.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ "${1:-}" != --on-display ]; then
    packages=(xvfb xauth xdotool imagemagick libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0 libgl1 libgl1-mesa-dri)
    if ! dpkg --status "${packages[@]}" >/dev/null 2>&1; then
        [ "$(id -u)" = 0 ] && as_root=() || as_root=(sudo)
        "${as_root[@]}" apt-get update
        "${as_root[@]}" apt-get install --yes "${packages[@]}"
    fi
    [ -n "${DORMOUSE:-}" ] || cargo build --release
    exec xvfb-run --auto-servernum --server-args='-screen 0 1920x1080x24' scripts/screenshots.sh --on-display
fi

DORMOUSE=${DORMOUSE:-target/release/dormouse}
DORMOUSE_HOME=$(mktemp -d)
export DORMOUSE_HOME
unset WAYLAND_DISPLAY
mkdir -p screenshots
trap 'kill "$pid" 2>/dev/null; wait; rm -r "$DORMOUSE_HOME"' EXIT

# Waits until the window has used no processor time for a second.
rest() {
    local before='' now
    while now=$(cut -d' ' -f14,15 "/proc/$pid/stat") && [ "$now" != "$before" ]; do
        before=$now
        sleep 1
    done
}

launch() {
    # Or the last window, which was killed, would be reported as a crash.
    rm -rf "$DORMOUSE_HOME/logs"
    "$DORMOUSE" "$@" &
    pid=$!
    window=$(xdotool search --sync --onlyvisible --pid "$pid" --name Dormouse)
    xdotool windowmove "$window" 0 0 windowfocus "$window" mousemove 1919 1079
    rest
}

press() {
    for key in "$@"; do
        xdotool key "$key"
        rest
    done
}

click() {
    for place in "$@"; do
        xdotool mousemove "${place%,*}" "${place#*,}" click 1
        rest
    done
    xdotool mousemove 1919 1079
}

capture() {
    xdotool windowsize "$window" "$2" "$3"
    rest
    import -window "$window" -strip "screenshots/$1.png"
}

launch --demo
press space shift+Return shift+Return shift+Return Return l space
capture score-dark 1366 768
press ctrl+t g
xdotool type 10:27
press Return bracketright Left Return Return Left
capture score 1920 1080
press ctrl+3
capture models 1366 768
press ctrl+1 ctrl+t f Return g
xdotool type 10:10
press Return e q x plus
capture events 1366 768

if [ -n "${DORMOUSE_DATA:-}" ]; then
    kill "$pid"
    wait || true
    launch "$DORMOUSE_DATA/mouse-cerebellar/cohort.csv"
    click 170,171
    xdotool type 'Data: Wang, Guan, Yu et al. (GitHub yuhang316/Automatic-Sleep-Stage-Classification).'
    press Return
    capture analyse 1920 1080
    xdotool windowsize "$window" 1366 768
    press ctrl+3
    click 135,97 700,171
    press ctrl+a
    xdotool type "$DORMOUSE_DATA/mouse-cerebellar"
    rest
    # The learners boost, logistic, knn and bilstm, and then Compare.
    click 377,473 776,473 909,473 377,501 330,656
    capture lab 1366 768

    "$DORMOUSE" report "$DORMOUSE_DATA/mouse-deprivation/cohort.csv" --baseline day=baseline --bin 6 \
        --out "$DORMOUSE_HOME/rebound"
    convert "$DORMOUSE_HOME/rebound/hourly.png" -resize 1400 -strip screenshots/rebound.png
fi
