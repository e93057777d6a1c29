# Each binary is built on its own platform, as only there it is compiled to machine code.
name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  binary:
    strategy:
      matrix:
        include:
          - { os: ubuntu-latest, platforms: linux-x64 linux-x64-musl }
          - { os: ubuntu-24.04-arm, platforms: linux-arm64 linux-arm64-musl }
          - { os: macos-15-intel, platforms: darwin-x64 }
          - { os: macos-latest, platforms: darwin-arm64 }
          - { os: windows-latest, platforms: windows-x64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm ci
      - run: npm run release -- ${{ matrix.platforms }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: dist/release
