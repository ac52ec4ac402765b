#!/usr/bin/env bash
# Links Rust's MSVC target without Microsoft's SDK: MinGW has the start-up code and the import libraries.
set -euo pipefail
compiler=x86_64-w64-mingw32-gcc
start=crt2.o
arguments=()
for argument; do
    [[ $argument == /DLL ]] && start=dllcrt2.o
    [[ $argument == legacy_stdio_definitions.lib ]] && continue # MinGW has them in its C library.
    [[ $argument =~ ^([a-z0-9_]+)\.lib$ ]] && argument=lib${BASH_REMATCH[1]}.a
    arguments+=("$argument")
done
start=$($compiler -print-file-name=$start)

# The last two symbols only have to exist: one marks the use of floats, and panics never call the other.
exec "$(rustc --print target-libdir)/../bin/rust-lld" -flavor link -lldmingw "${arguments[@]}" /nodefaultlib \
    "/libpath:$(dirname "$start")" "$start" "$($compiler -print-libgcc-file-name)" \
    libmingw32.a libucrt.a libmingwex.a libvcruntime140_app.a libkernel32.a \
    /alternatename:__chkstk=___chkstk_ms \
    /alternatename:_fltused=_tls_index '/alternatename:??_7type_info@@6B@=_tls_index'
