# shellcheck shell=bash
# Source this to install whatever tools are missing, and to put the Python ones on the PATH.
# System tools come from apt; Python ones go into .venv.

install_tools() {
    local root pair missing=() as_root=()
    root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
    for pair in yosys:yosys verilator:verilator iverilog:iverilog nextpnr-ice40:nextpnr-ice40 \
        vcd2fst:gtkwave shellcheck:shellcheck g++:g++ ccache:ccache make:make python3:python3; do
        command -v "${pair%:*}" > /dev/null || missing+=("${pair#*:}")
    done
    python3 -c 'import ensurepip' 2> /dev/null || missing+=(python3-venv)
    # cocotb loads Python as a shared library.
    python3 -c 'import os, sysconfig as s; assert os.path.exists(os.path.join(*s.get_config_vars("LIBDIR", "LDLIBRARY")))' \
        2> /dev/null || missing+=(python3-dev)
    if ((${#missing[@]})); then
        if ! command -v apt-get > /dev/null; then
            echo "Install these with your package manager, then run this again: ${missing[*]}" >&2
            return 1
        fi
        ((EUID == 0)) || as_root=(sudo)
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
    fi
    if ! cmp -s "$root/scripts/requirements.txt" "$root/.venv/requirements.txt"; then
        python3 -m venv "$root/.venv"
        "$root/.venv/bin/pip" install --quiet -r "$root/scripts/requirements.txt"
        cp "$root/scripts/requirements.txt" "$root/.venv"
    fi
    export PATH="$root/.venv/bin:$PATH"
    # Verilator compiles its own library again for every simulation, unless it has a cache.
    export OBJCACHE=ccache
}

install_tools
