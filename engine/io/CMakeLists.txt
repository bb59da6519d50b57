# Reading and writing files: the only part of the library that links to others.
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
  statistics.cpp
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
