#!/usr/bin/env bash
# packaging/readers.sh PREFIX [CMAKE_ARGUMENT...]
# Builds the libraries that read files as static ones, from Debian's sources, so that a package needs
# none of them installed. PREFIX/licences gets their licences.
set -euo pipefail
prefix=$(realpath -m "$1")
common=("${@:2}")
here=$(dirname "$0")
work=$prefix/work
cmp -s "$0" "$prefix/done" && exit
rm -rf "$prefix"
mkdir -p "$prefix/licences"

# build SOURCE_PACKAGE CMAKE_FOLDER [CMAKE_ARGUMENT...]
build() {
  local version source=$work/$1
  "$here/fetch.sh" "$1" "$source"
  version=$(dpkg-parsechangelog -l "$source/debian/changelog" -S Version)
  echo "Building $1 $version" >&2
  cmake -S "$2" -B "$source-build" -G Ninja -DCMAKE_BUILD_TYPE=Release -DBUILD_SHARED_LIBS=OFF \
    -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib \
    -DCMAKE_PREFIX_PATH="$prefix" -Wno-dev --no-warn-unused-cli --log-level=ERROR "${common[@]}" "${@:3}" >/dev/null
  cmake --build "$source-build" --target install >"$work/log" || { cat "$work/log" >&2 && false; }
  {
    printf '%s %s, unchanged from the source at https://snapshot.debian.org/package/%s\n\n' "$1" "$version" "$1"
    cat "$source/debian/copyright"
  } >"$prefix/licences/$1.txt"
}

build zlib "$here/zlib" -DSOURCE="$work/zlib"
build libzip "$work/libzip" -DZLIB_LIBRARY="$prefix/lib/libz.a" -DZLIB_INCLUDE_DIR="$prefix/include" -DHAVE_ARC4RANDOM=OFF \
  -DENABLE_{BZIP2,LZMA,ZSTD,COMMONCRYPTO,GNUTLS,MBEDTLS,OPENSSL,WINDOWS_CRYPTO}=OFF -DBUILD_{TOOLS,REGRESS,EXAMPLES,DOC}=OFF
# arc4random, here and above, would need glibc 2.36. Debian's patches need XML_DTD to be 1, where the
# option would define it as nothing.
build expat "$work/expat/expat" -DHAVE_ARC4RANDOM{,_BUF}=OFF -DEXPAT_BUILD_{TOOLS,EXAMPLES,TESTS,DOCS}=OFF -DEXPAT_SHARED_LIBS=OFF \
  -DEXPAT_DTD=OFF -DCMAKE_C_FLAGS=-DXML_DTD=1
build uchardet "$work/uchardet" -DBUILD_BINARY=OFF
build utf8proc "$work/utf8proc" -DUTF8PROC_INSTALL=ON

rm -r "$work"
cp "$0" "$prefix/done"
