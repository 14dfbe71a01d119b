# Sourced by the other tools: installs what is missing, and builds into build/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
build_folder=build
# Debian's packages are for its own Python, which need not be the first on the PATH.
python=$(command -pv python3 || echo python3)

# Installs those of the named Debian packages that are missing.
need() {
    if ! command -v apt-get >/dev/null; then
        echo "No apt-get here. Make sure that you have the equivalents of: $*" >&2
        echo "docs/install.md gives their names on other systems." >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || {
            echo "Please have an administrator run: apt-get install ${missing[*]}" >&2
            exit 1
        }
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2 || echo "Going on with the package lists at hand." >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Arguments go to CMake.
build() {
    need gcc libc6-dev make cmake pkg-config liblua5.4-dev lua-argparse libcjson-dev libstb-dev \
        libcminpack-dev libexpat1-dev zlib1g-dev fonts-dejavu-core
    echo "Building in $build_folder/" >&2
    cmake -S . -B "$build_folder" --log-level=WARNING "$@" >/dev/null
    cmake --build "$build_folder" --parallel "$(getconf _NPROCESSORS_ONLN)" >/dev/null
}

# Runs one of the tools' Lua programs, with the module that was just built.
run_lua() {
    need lua5.4
    LUA_CPATH='build/?.so' LUA_PATH='tools/source/?.lua;;' lua5.4 "$@"
}

test_packages=(libcmocka-dev lua5.4 lua-busted luajit ffmpeg gnuplot-nox librsvg2-bin fontconfig python3-vtk9 locales
    libopenmpi-dev openmpi-bin clang libomp-dev git dpkg-dev file python3-pytest python3-pandas python3-scipy)
