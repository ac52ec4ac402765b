#!/usr/bin/env bash
# Builds for Linux on aarch64, and runs the tests under qemu-user. `main` in common.sh has the arguments.
name=aarch64 triple=aarch64-unknown-linux-gnu
source "$(dirname "$0")/common.sh"

# These compare NEON with portable code, or both with a listing.
rust_selection=(simd:: engines::{sieve,frontier,algebra,agreement}::)
# Emulated vector code is so far behind its forecast that a count of seconds may be announced to take hours.
python_selection+=(-W ignore::cyclesieve.LongRunWarning)

fetch_tools gcc_impl_linux-aarch64 sysroot_linux-aarch64=2.28 qemu-execve-aarch64
CONDA_OVERRIDE_GLIBC=2.28 fetch "$guest" --platform linux-aarch64 "python=$python_version" libstdcxx

export QEMU_LD_PREFIX=$tools/aarch64-conda-linux-gnu/sysroot QEMU_SET_ENV=LD_LIBRARY_PATH=$guest/lib
# NEON and no more. The default processor has SVE and pointer authentication, which are slow to emulate.
export QEMU_CPU=neoverse-n1
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-conda-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-execve-aarch64

# Python takes this script for `sys.executable`, so its subprocesses are emulated too.
python=$guest/bin/emulated-python
printf '#!/usr/bin/env bash\nexec %q -0 "$0" %q "$@"\n' "$tools/bin/qemu-execve-aarch64" "$guest/bin/python" >"$python"
chmod +x "$python"

install_package() {
    rm -rf "$root/dist"
    maturin build --quiet --release --target "$triple" --auditwheel skip --out "$root/dist"
    pip_install aarch64-manylinux_2_28 "$guest/lib/python$python_version/site-packages" \
        --reinstall-package cyclesieve "$root"/dist/*.whl
}

run_pytest() {
    "$python" -m pytest -n auto "$@"
}

main "$@"
