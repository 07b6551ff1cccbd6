# For a tag such as v1.2.3: builds the executables and the npm package, tests them, and publishes a release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # Bun makes machine code only for the system that it runs on, so each executable is built on its own.
  executable:
    strategy:
      matrix:
        include:
          - { system: linux-x64, runner: ubuntu-24.04 }
          - { system: linux-arm64, runner: ubuntu-24.04-arm }
          - { system: linux-x64-musl, runner: ubuntu-24.04, image: "node:24-alpine" }
          - { system: linux-arm64-musl, runner: ubuntu-24.04-arm, image: "node:24-alpine" }
          - { system: macos-x64, runner: macos-15-intel }
          - { system: macos-arm64, runner: macos-15 }
          - { system: windows-x64, runner: windows-2025 }
    runs-on: ${{ matrix.runner }}
    steps:
      - name: Keep line ends as they are on Windows
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      # GitHub's own actions do not run in a container with musl on arm64, so only this step is in one.
      - name: Build, and compare its report with the package's
        run: |
          if [[ $IMAGE ]]; then
            docker run --rm --volume "$PWD:/tsgcov" --workdir /tsgcov "$IMAGE" sh scripts/executable/release.sh
          else
            sh scripts/executable/release.sh
          fi
        env:
          IMAGE: ${{ matrix.image }}
      - name: Run the tests with it
        if: runner.os == 'Linux' && !matrix.image
        run: npm test
        env:
          TSGCOV_EXECUTABLE: release/tsgcov-${{ matrix.system }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: release/tsgcov-${{ matrix.system }}*
          if-no-files-found: error

  publish:
    needs: executable
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - uses: actions/download-artifact@v4
        with:
          path: release
          merge-multiple: true
      - name: Add the package and the checksums
        run: |
          npm ci
          npm pack --pack-destination release
          cd release && sha256sum tsgcov-* >SHA256SUMS
      - name: Publish
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes release/*
        env:
          GH_TOKEN: ${{ github.token }}
