name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  schedule:
    - cron: '17 3 * * 0'
  workflow_dispatch:

permissions:
  contents: read

# A build or a package without the GPU kernels is then an error.
env:
  SOBBO_REQUIRE_CUDA: 1

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-latest
    container: debian:bookworm
    timeout-minutes: 45
    steps:
      - run: apt-get update && apt-get install -y ca-certificates git
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: ./dev toolkit >> "$GITHUB_PATH"
      - run: .ci/run
        env:
          SOBBO_LINT_BASE: ${{ github.event.pull_request.base.sha || github.event.before }}

  full:
    if: github.ref_type == 'tag' || github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    container: debian:bookworm
    timeout-minutes: 300
    steps:
      - run: apt-get update && apt-get install -y ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: ./dev toolkit >> "$GITHUB_PATH"
      - run: ./dev lint --all
      - run: ./dev test --full

  packages:
    runs-on: ubuntu-latest
    container: debian:bookworm
    timeout-minutes: 90
    steps:
      - run: apt-get update && apt-get install -y ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: ./dev toolkit >> "$GITHUB_PATH"
      - run: ./dev package linux
      - run: ./dev package windows
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: |
            build-package/*.deb
            build-package/*.tar.gz
            build-package/*.zip

  wheels:
    strategy:
      matrix:
        python: ['3.10', '3.11', '3.12', '3.13', '3.14']
    runs-on: ubuntu-latest
    container: python:${{ matrix.python }}-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      - run: ./dev toolkit >> "$GITHUB_PATH"
      - run: ./dev package wheel
      - run: pip install build-package/*.whl && sobbo devices && python -c 'import sobbo'
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-linux-${{ matrix.python }}
          path: build-package/*.whl

  windows:
    needs: packages
    runs-on: windows-latest
    timeout-minutes: 30
    env:
      PYTHONUTF8: 1
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: '3.12'
      - uses: actions/download-artifact@v4
        with:
          name: packages
      - run: python -B tests/tools/test_windows.py sobbo-*.zip

  macos:
    runs-on: macos-15
    timeout-minutes: 60
    env:
      MACOSX_DEPLOYMENT_TARGET: '15.0'
      CMAKE_ARGS: -DSOBBO_BUILD_CUDA=OFF
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: '3.12'
      - run: packaging/macos.sh
      - run: cmake -S . -B build -G Ninja -DSOBBO_BUILD_CUDA=OFF && cmake --build build
      # The tests of installing and of limits use Linux's own tools.
      - run: ctest --test-dir build --parallel 3 --output-on-failure --exclude-regex '^(slow:|install$|limits$)'
      - run: pip install delocate && pip wheel --no-deps -w plain . && delocate-wheel -w wheels plain/*.whl
      - run: pip install wheels/*.whl && sobbo devices && python -c 'import sobbo'
