#!/usr/bin/env bash
# packaging/licences.sh FOLDER [DEBIAN_PACKAGE...]
# Adds the licences of the header-only libraries and of these packages, and the texts that they refer to.
set -euo pipefail
for package in libboost-dev libcli11-dev libeigen3-dev libfast-float-dev libfmt-dev librandom123-dev \
  nlohmann-json3-dev "${@:2}"; do
  # Boost's own package only points to the one with its version.
  [[ $package != libboost-dev ]] || package=$(dpkg-query -S /usr/include/boost/version.hpp | cut -d: -f1)
  cp "/usr/share/doc/$package/copyright" "$1/${package%-dev}.txt"
done
cp /usr/share/common-licenses/MPL-2.0 "$1"
grep -ohE '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$1"/*.txt | sort -u | while read -r text; do
  [[ ! -f $text ]] || cp "$text" "$1"
done
