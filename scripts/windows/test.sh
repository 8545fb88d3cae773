#!/usr/bin/env bash
# Installs Dormouse under Wine from the installer that build.sh made, and tests it there. On Debian or Ubuntu.
# Without a part it runs all: test.sh [suite] [shell] [window] [uninstall]. Screenshots go to target/windows.
set -euo pipefail
cd "$(dirname "$0")/../.."
source scripts/windows/common.sh

if [ -z "${WINE_TEST_HAS_DISPLAY:-}" ]; then
    needs wine wine64 xvfb xauth xdotool imagemagick unzip jq gcc-mingw-w64-x86-64-win32 libgl1 libgl1-mesa-dri fonts-wqy-microhei
    [ -f "$installer" ] || scripts/windows/build.sh
    WINE_TEST_HAS_DISPLAY=1 exec xvfb-run --auto-servernum --server-args='-screen 0 1366x768x24' "$0" "$@"
fi

scratch=$(mktemp -d)
# Wine names the Windows user after USER.
export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=;winemenubuilder.exe=' USER=Жанна山田 LC_ALL=C.UTF-8
unset DORMOUSE_HOME WAYLAND_DISPLAY
wine=/usr/lib/wine/wine64
# The server is that of this prefix alone.
trap '/usr/lib/wine/wineserver -k; /usr/lib/wine/wineserver -w; rm -rf "$scratch"' EXIT
home=$WINEPREFIX/drive_c/users/$USER
programs=$home/AppData/Local/Programs/Dormouse
data=$home/AppData/Local/dormouse
shortcut=$home/AppData/Roaming/Microsoft/Windows/Start\ Menu/Programs/Dormouse.lnk

# check WHAT COMMAND...: the command has a minute to come true.
check() {
    for _ in $(seq 120); do
        "${@:2}" >/dev/null 2>&1 && echo "ok: $1" && return
        sleep 0.5
    done
    import -window root target/windows/failed.png
    echo "FAILED: $1" >&2
    exit 1
}

dormouse() { "$wine" "$programs/dormouse.com" "$@"; }
prints() { "${@:2}" 2>&1 | grep -a -- "$1"; }
holds() { jq --exit-status "$2" "$1"; }
has_window() { xdotool search --onlyvisible --name "$1"; }
has_none() { ! "$@"; }

install() {
    "$wine" wineboot --init 2>/dev/null
    /usr/lib/wine/wineserver -w
    "$wine" winecfg /v win10
    local stand_in=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
    [ -f "$stand_in" ] || x86_64-w64-mingw32-gcc -shared -o "$stand_in" scripts/windows/process_prng.c -ladvapi32
    cp /usr/share/fonts/truetype/wqy/wqy-microhei.ttc "$WINEPREFIX/drive_c/windows/Fonts"
    "$wine" "$installer" /S
    check "the Start menu has an entry" test -f "$shortcut"
    check "it is offered under Open with" prints Dormouse.Recording "$wine" reg query 'HKCU\Software\Classes\.edf\OpenWithProgids'
    check "a double click opens no console" prints 'Windows GUI' x86_64-w64-mingw32-objdump -p "$programs/dormouse.exe"
    check "it has a version" prints FileVersion strings --encoding=l "$programs/dormouse.exe"
    mkdir -p "$scratch/d/实验 1" "$scratch/share" "$WINEPREFIX/dosdevices/unc/server"
    ln -s "$scratch/d" "$WINEPREFIX/dosdevices/d:"
    ln -s "$scratch/share" "$WINEPREFIX/dosdevices/unc/server/lab"
    dormouse simulate --hours 1 --out 'D:\实验 1\鼠.edf'
}

suite() {
    local tests
    tests=$(scripts/windows/cargo.sh test --workspace --no-run --test end_to_end --test formats --message-format json |
        jq --raw-output 'select(.profile.test == true) | .executable')
    DORMOUSE_PROGRAM="Z:$programs/dormouse.com" "$wine" "$(grep end_to_end <<<"$tests")" workflow:: events:: files::
    "$wine" "$(grep /formats- <<<"$tests")" store:: events::
}

shell() {
    local long
    long=$(printf 'a folder with a long name %s/' $(seq 12))
    mkdir -p "$scratch/d/$long" "$scratch/d/batch"
    for copy in "d/${long}a.edf" share/a.edf d/batch/a.edf d/batch/B.EDF; do cp "$scratch/d/实验 1/鼠.edf" "$scratch/$copy"; done
    printf '\0\5\26\7' >"$scratch/d/batch/._a.edf"

    # Otherwise Wine hides every name that begins with a dot, as Windows does not.
    "$wine" reg add 'HKCU\Software\Wine' /v ShowDotFiles /d Y /f >/dev/null
    mkdir "$scratch/d/batch/.plain"
    (cd "$scratch/d/batch" && WINEPATH="Z:$programs" "$wine" cmd /c 'dormouse score *.edf')
    check "*.edf works from cmd" test -f "$scratch/d/batch/a.dormouse.json" -a -f "$scratch/d/batch/B.dormouse.json"
    check ".dormouse is hidden" prints '.dormouse' "$wine" cmd /c 'dir /b /a:hd D:\batch'
    check "and no other folder is" has_none prints '.plain' "$wine" cmd /c 'dir /b /a:hd D:\batch'
    dormouse score "D:\\${long//\//\\}a.edf"
    check "a path of ${#long} characters works" holds "$scratch/d/${long}a.dormouse.json" .prediction
    dormouse score '\\server\lab\a.edf'
    check "a UNC path works" holds "$scratch/share/a.dormouse.json" .prediction
    dormouse report '\\server\lab\a.edf' --credit 实验室 --out 'D:\report'
    check "a figure takes a font of the system's" grep WenQuanYi "$scratch/d/report/spectra.pdf"
    check "the windowed program prints too" prints '"duration_s": 3600' "$wine" "$programs/dormouse.exe" info 'D:\batch\a.edf' --json
    unzip -q "$portable" -d "$scratch/d"
    check "the portable one runs" prints "$version" "$wine" 'D:\Dormouse\dormouse.com' --version
}

press() {
    for key in "$@"; do
        xdotool key "$key"
        sleep 1
    done
}

# Gives the keys to the window of this name, once it has come.
turn_to() {
    check "a window is called $1" has_window "$1"
    sleep 3
    xdotool windowfocus "$(has_window "$1" | tail -1)"
    sleep 1
}

start() {
    "$wine" "$programs/dormouse.exe" "$@" &
    pid=$!
}

stop() {
    kill -KILL "$pid"
    wait "$pid" 2>/dev/null || true
    check "it is killed" has_none has_window Dormouse
}

window() {
    local scoring=$scratch/d/night/a.dormouse.json
    mkdir "$scratch/d/night"
    cp "$scratch/d/实验 1/鼠.edf" "$scratch/d/night/a.edf"
    start
    turn_to Dormouse
    press ctrl+o
    turn_to '^Open'
    import -window root target/windows/file-dialog.png
    xdotool type 'D:\night\a.edf'
    press Return
    turn_to Dormouse
    press Return
    turn_to a.edf
    press F5
    check "it scores" holds "$scoring" .prediction
    press Home r r r
    check "corrections are saved" holds "$scoring" '.labelled == 3'
    stop

    start 'D:\night\a.edf'
    turn_to a.edf
    import -window root target/windows/reopened.png
    check "the crash left a log" compgen -G "$data/logs/crash-*.log"
    press ctrl+e Return
    check "the export has the corrections" prints '^8,4,REM,technician' cat "$scratch/d/night/a.scores.csv"
    stop

    # With no driver to be found, Wine has no OpenGL.
    LIBGL_DRIVERS_PATH=/nonexistent __GLX_VENDOR_LIBRARY_NAME=none start 'D:\实验 1\鼠.edf'
    turn_to Dormouse
    check "without OpenGL it draws in software" grep -r 'Drawing in software' "$data/logs"
    press w
    check "and takes keys" holds "$scratch/d/实验 1/鼠.dormouse.json" '.labelled == 1'
    import -window root target/windows/software.png
    "$wine" taskkill /im dormouse.exe
    check "it closes" has_none has_window Dormouse
}

uninstall() {
    mkdir -p "$data"
    touch "$data/kept"
    "$wine" "$programs/uninstall.exe" /S
    check "the program is gone" test ! -e "$programs" -a ! -e "$shortcut"
    check "Open with is gone" has_none prints Dormouse.Recording "$wine" reg query 'HKCU\Software\Classes\.edf\OpenWithProgids'
    check "the user's data stays" test -f "$data/kept"
}

install
[ $# -gt 0 ] || set -- suite shell window uninstall
for part in "$@"; do "$part"; done
