# For a tag such as v1.2.3: builds the executables and the npm package, tests them, and publishes a release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: write

jobs:
  release:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - run: npm ci
      - name: Build
        run: |
          npm run executable -- all
          npm pack --pack-destination release
      - name: Test the executable for this system
        run: npm test
        env:
          TSGCOV_EXECUTABLE: release/tsgcov-linux-x64
      - name: Publish
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes release/*
        env:
          GH_TOKEN: ${{ github.token }}
