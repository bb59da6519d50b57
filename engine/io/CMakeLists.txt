# Reading and writing files: the only part of the library that links to others.
find_package(Iconv REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(SOBBO_READERS REQUIRED IMPORTED_TARGET GLOBAL expat libutf8proc libzip uchardet)

add_library(sobbo_io STATIC
  body.cpp
  columns.cpp
  decimals.cpp
  encoding.cpp
  files.cpp
  header.cpp
  join.cpp
  layout.cpp
  letter_case.cpp
  package.cpp
  read.cpp
  records.cpp
  rows.cpp
  sample.cpp
  sheet.cpp
  styles.cpp
  unicode.cpp
  workbook.cpp
  written.cpp)
add_library(sobbo::io ALIAS sobbo_io)
sobbo_configure(sobbo_io)
target_link_libraries(sobbo_io PUBLIC sobbo PRIVATE Iconv::Iconv PkgConfig::SOBBO_READERS)
sobbo_use_headers(sobbo_io ${SOBBO_FMT})
