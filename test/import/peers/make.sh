#!/bin/sh
# Writes other tools' reports of the program beside this script. All are of one run, so they can be compared.
#   make.sh gcc     needs g++-14, lcov 2.5 and gcovr 8.7
#   make.sh llvm    needs clang 19 and its llvm-cov
set -eu
here=$(cd "$(dirname "$0")" && pwd)
# The reports record this folder. It is deleted, so they are read as those of another machine.
work=/tmp/ci/shapes
mkdir -p $work
trap 'rm -rf $work' EXIT
cp "$here"/*.cpp "$here"/*.h $work
cd $work

if [ "$1" = gcc ]; then
  g++-14 --coverage -c main.cpp other.cpp
  g++-14 --coverage main.o other.o -o shapes
  ./shapes
  lcov -q -c -d . --gcov-tool gcov-14 --branch-coverage -o "$here/lcov.info"
  lcov -q -c -d . --gcov-tool gcov-14 --branch-coverage --demangle-cpp -o "$here/lcov-demangled.info"
  gcovr --gcov-executable gcov-14 --lcov "$here/gcovr.info" --json "$here/gcovr.json" --cobertura "$here/gcovr.xml"
  cp ./*.gcno ./*.gcda "$here"
else
  clang++-19 -fprofile-instr-generate -fcoverage-mapping main.cpp other.cpp -o shapes
  LLVM_PROFILE_FILE=raw ./shapes
  llvm-profdata-19 merge raw -o profile
  llvm-cov-19 export -format=lcov -instr-profile=profile shapes >"$here/llvm-cov.info"
fi
