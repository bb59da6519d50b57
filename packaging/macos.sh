#!/usr/bin/env bash
# Installs what a build needs on macOS, with Homebrew.
set -euo pipefail
brew install boost cli11 cmake doctest eigen expat fast_float fmt google-benchmark libzip ninja nlohmann-json \
  pkgconf simde uchardet utf8proc

# Homebrew has no Random123, which is only headers.
headers=$(brew --prefix)/include
if [[ ! -d $headers/Random123 ]]; then
  work=$(mktemp -d)
  git clone --quiet --depth 1 --branch v1.14.0 https://github.com/DEShawResearch/random123 "$work"
  cp -R "$work/include/Random123" "$headers"
fi
