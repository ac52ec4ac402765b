# What the tests of other platforms share. The script that sources this has set `name` and `triple`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

root=$PWD/target/$name
tools=$root/tools # Programs for this machine.
guest=$root/guest # Python and its libraries for the other.
python_version=3.13

# What runs by default: every engine, and what releases have stored. The one test left out is long even natively.
rust_selection=()
python_selection=(
    tests/test_{engines,known_values,algebra,bridges,trees}.py
    tests/test_frontier.py::test_published_counts_of_grids
    tests/test_{checkpoints,algebra_checkpoints,sweep_checkpoints,pickles}.py
    --deselect tests/test_algebra.py::test_short_cycles_of_larger_graphs_match_halves
)

unset PYTHONDONTWRITEBYTECODE VIRTUAL_ENV PYO3_PYTHON PYTHONPATH RUSTFLAGS
export MAMBA_ROOT_PREFIX=$PWD/target/downloads/conda UV_CACHE_DIR=$PWD/target/downloads/uv
export CARGO_TARGET_DIR=$root/build CARGO_INCREMENTAL=0 PATH=$tools/bin:$PATH

need() {
    command -v "$1" >/dev/null || { echo "error: make test-$name needs $1 on the PATH." >&2; exit 2; }
}

# fetch FOLDER ARGUMENT...: makes an environment from conda-forge, unless it has been made of the same.
fetch() {
    local folder=$1
    shift
    [[ -f $folder/fetched && $(<"$folder/fetched") == "$*" ]] && return
    need micromamba
    rm -rf "$folder"
    micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$folder" "$@"
    echo "$*" >"$folder/fetched"
}

# fetch_tools PACKAGE...: a standard library serves only the compiler of its own version, so that comes too.
fetch_tools() {
    fetch "$tools" rust=1.94 "rust-std-$triple" maturin uv python=3.13 "$@"
}

# pip_install PLATFORM FOLDER ARGUMENT...: puts the test libraries there, and what the arguments name.
pip_install() {
    uv pip install --quiet --python "$tools/bin/python" --only-binary :all: --group test \
        --python-version "$python_version" --python-platform "$1" --target "$2" "${@:3}"
}

# Optimised, since vector code that is not inlined is very slow to emulate, but with the checks of a test build.
run_cargo() {
    local core=profile.release.package.cyclesieve-core
    cargo test --locked --lib --package cyclesieve-core --target "$triple" --release \
        --config "$core.debug-assertions=true" --config "$core.overflow-checks=true" -- "$@"
}

# The arguments are none for the selections, `all`, `cargo` with those of the Rust tests, or pytest's.
# The script defines `install_package` and `run_pytest`.
main() {
    case ${1:-} in
    "")
        ((${#rust_selection[@]} == 0)) || run_cargo "${rust_selection[@]}"
        set -- "${python_selection[@]}"
        ;;
    all)
        run_cargo
        set -- tests
        ;;
    cargo)
        run_cargo "${@:2}"
        return
        ;;
    esac
    install_package
    run_pytest -q --timeout 1800 "$@"
}
