#!/bin/sh
# One system's part of a release: builds its executable, which must write the same report as the package.
set -eu

npm ci
npm run executable
scratch=$(mktemp -d)
export SOURCE_DATE_EPOCH=0
node bin/tsgcov.js report examples/calculator --jobs 2 --output-dir "$scratch/package"
for executable in release/tsgcov-*; do
  "$executable" report examples/calculator --jobs 2 --output-dir "$scratch/executable"
  diff -r "$scratch/package" "$scratch/executable"
done
