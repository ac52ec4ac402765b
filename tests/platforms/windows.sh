#!/usr/bin/env bash
# Builds for Windows on x86-64, and runs the tests under Wine. `main` in common.sh has the arguments.
name=windows triple=x86_64-pc-windows-msvc
source "$(dirname "$0")/common.sh"

python_selection+=(tests/test_{cli,running}.py)

need wine
fetch_tools gcc_impl_win-64
fetch "$guest" --platform win-64 "python=$python_version"

export WINEPREFIX=$root/wine WINEDEBUG=-all WINEPATH=$guest/Library/bin
# Python comes with Microsoft's C library. Wine's own lacks functions that numpy needs.
export WINEDLLOVERRIDES=ucrtbase=n,b
export CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_LINKER=$PWD/tests/platforms/link-windows.sh
export CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUNNER=wine

# Wine 8 aborts in this optional module, without which `platform` asks the registry.
rm -f "$guest/DLLs/_wmi.pyd"
random=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [[ ! -f $random ]]; then
    wine winecfg -v win10
    [[ -f $random ]] || x86_64-w64-mingw32-gcc -shared -o "$random" tests/platforms/bcryptprimitives.c
fi

# For this target maturin would download Microsoft's SDK, so the package is put together here.
install_package() {
    local packages=$guest/Lib/site-packages
    PYO3_NO_PYTHON=1 PYO3_BUILD_EXTENSION_MODULE=1 \
        cargo build --quiet --locked --release --package cyclesieve-bindings --target "$triple"
    pip_install x86_64-pc-windows-msvc "$packages" --requirements pyproject.toml
    rm -rf "$packages"/cyclesieve{,-*.dist-info}
    cp -R python/cyclesieve "$packages"
    cp "$CARGO_TARGET_DIR/$triple/release/_core.dll" "$packages/cyclesieve/_core.pyd"
    maturin pep517 write-dist-info --interpreter "$tools/bin/python" --metadata-directory "$packages" >/dev/null
}

# Wine passes on a pipe as it is, but not a terminal or a file.
run_pytest() {
    : | wine "$guest/python.exe" -m pytest "$@" 2>&1 | cat
}

main "$@"
