#!/bin/sh
# Writes a.json beside a.c, with clang 19.
set -eu
cd "$(dirname "$0")"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
clang-19 -fprofile-instr-generate -fcoverage-mapping -fcoverage-mcdc -fcoverage-compilation-dir=. a.c -o "$work/a"
LLVM_PROFILE_FILE="$work/a.profraw" "$work/a"
llvm-profdata-19 merge "$work/a.profraw" -o "$work/a.profdata"
llvm-cov-19 export -instr-profile "$work/a.profdata" "$work/a" >a.json
