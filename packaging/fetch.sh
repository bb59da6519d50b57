#!/usr/bin/env bash
# packaging/fetch.sh PACKAGE FOLDER
# Unpacks the distribution's source of a package as FOLDER. apt checks its signature, and gets lists of
# its own, so that the machine's stay as they are.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
mkdir -p "$work"/{lists/partial,parts,out} "$(dirname "$2")"
apt=(apt-get -qq -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts="$work/parts"
  -o Dir::State::Lists="$work/lists" -o Dir::Cache="$work" -o APT::Sandbox::User="$(id -un)")
# shellcheck disable=SC2016 # apt fills these in
mapfile -t suites < <(apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' |
  grep -E " $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)(-security)? " | sort -urk 3)

# Security updates come first. A mirror may list sources that it lacks, and then the next suite serves.
for suite in "${suites[@]}"; do
  echo "$suite" >"$work/sources.list"
  if (cd "$work/out" && "${apt[@]}" update && "${apt[@]}" source --only-source "$1") &>>"$work/log"; then
    rm -rf "$2"
    mv "$work"/out/*/ "$2"
    exit
  fi
done
echo "The source of $1 could not be fetched. That needs Debian or Ubuntu, after apt-get update." | cat "$work/log" - >&2
exit 1
