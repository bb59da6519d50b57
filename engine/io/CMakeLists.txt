# Reading and writing files: the only part of the library that links to others.
# A parent that only hands over arrays need not have those.
if(PROJECT_IS_TOP_LEVEL)
  set(need REQUIRED)
else()
  set(need QUIET)
endif()
if(NOT WIN32)
  find_package(Iconv ${need})
endif()
find_package(PkgConfig ${need})
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SOBBO_READERS ${need} IMPORTED_TARGET GLOBAL ${SOBBO_READER_MODULES})
endif()
if(NOT (WIN32 OR Iconv_FOUND) OR NOT TARGET PkgConfig::SOBBO_READERS)
  message(NOTICE "sobbo: sobbo::io is left out, for want of one of pkg-config, iconv;${SOBBO_READER_MODULES}")
  return()
endif()

add_library(sobbo_io STATIC
  body.cpp
  columns.cpp
  comments.cpp
  decimals.cpp
  encoding.cpp
  files.cpp
  footer.cpp
  formulas.cpp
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
target_link_libraries(sobbo_io PUBLIC sobbo PRIVATE PkgConfig::SOBBO_READERS)
if(WIN32)
  target_sources(sobbo_io PRIVATE convert_windows.cpp)
else()
  target_sources(sobbo_io PRIVATE convert_iconv.cpp)
  target_link_libraries(sobbo_io PRIVATE Iconv::Iconv)
endif()
