name: Check

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-22.04, command: dist/mintrop/mintrop }
          - { system: windows-latest, command: dist/mintrop/mintrop.exe }
          - { system: macos-latest, command: dist/Mintrop.app/Contents/MacOS/mintrop }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Test
        run: python packaging/check.py
      - name: Build the bundle
        run: python packaging/bundle.py
      - name: Check the bundle
        run: python packaging/check_install.py ${{ matrix.command }}
      - name: Pack the bundle # an artifact keeps neither permissions nor links
        run: tar -czf mintrop.tar.gz dist
      - uses: actions/upload-artifact@v4
        with:
          name: mintrop-${{ matrix.system }}
          path: mintrop.tar.gz
