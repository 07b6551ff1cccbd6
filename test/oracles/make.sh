#!/usr/bin/env bash
# Records again what the runtime, gcov-dump and gcov-tool of each named compiler do, with tools from the PATH.
#
#   make.sh gcc-9 … gcc-16 s390x-12 clang-14 clang-14-402 clang-14-B11
set -euo pipefail
export LC_ALL=C
oracles=$(cd "$(dirname "$0")" && pwd)
# Notes and streams record the folder that they were built in.
work=/tmp/tsgcov-oracles

# Three runs, each alone, and the same three added up by the runtime.
record_runs() {
  $cxx "$@" -c runs.cpp
  # Some value profiles hold addresses, which must be the same each time.
  $cxx "$@" -no-pie runs.o -o runs
  for run in 1 2 3; do $emulator ./runs $run && mv runs.gcda "$out/run$run.gcda"; done
  for run in 1 2 3; do $emulator ./runs $run; done
  mv runs.gcda "$out/together.gcda"
}

# Two streams, and the file that gcov-tool has made after both.
record_streams() {
  gcc-$gcc -fprofile-arcs -fprofile-info-section=gcov_info serial.c -o serial
  ./serial a >"$out/first.gcfn"
  ./serial a b c >"$out/second.gcfn"
  for stream in first second; do gcov-tool-$gcc merge-stream "$out/$stream.gcfn"; done
  mv serial.gcda "$out/streamed.gcda"
}

# One line for each fixture and set of flags: the start of the SHA-256 of the dump, the flags and the file.
record_dumps() (
  local flags=(-l -p -lp) file flag
  if ((gcc >= 11)); then flags+=(-lr); fi
  if ((gcc >= 13)); then flags+=(-ls); fi
  cd "$oracles/../fixtures/$target"
  for file in *.gcno *.gcda; do
    for flag in "${flags[@]}"; do
      if [[ $flag == -l[rs] && $file == *.gcno ]]; then continue; fi
      echo "$(gcov-dump-$gcc "$flag" "$file" | sha256sum | cut -c-16) $flag $file"
    done
  done >"$out/dumps.txt"
)

for target in "$@"; do
  out=$oracles/$target gcc=${target#*-} emulator=''
  rm -rf $work "$out" && mkdir -p $work "$out" && cd $work
  cp "$oracles"/programs/* .
  case $target in
    gcc-*) cxx=g++-$gcc ;;
    s390x-*) cxx=s390x-linux-gnu-g++-$gcc emulator="qemu-s390x -L /usr/s390x-linux-gnu" ;;
    clang-*-*) cxx="clang++-${gcc%-*} -Xclang -coverage-version=${gcc#*-}*" ;;
    clang-*) cxx=clang++-$gcc ;;
    *) echo "make.sh: unknown compiler $target" >&2 && exit 2 ;;
  esac
  if [[ $target == clang-* ]]; then record_runs --coverage && continue; fi
  extra=()
  if ((gcc >= 14)); then extra+=(-fcondition-coverage); fi
  if ((gcc >= 15)); then extra+=(-fpath-coverage); fi
  record_runs -O2 -fprofile-generate "${extra[@]}"
  if ((gcc >= 13)); then record_streams; fi
  record_dumps
done
rm -rf $work
