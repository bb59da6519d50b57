// Pieces of a page. Each function escapes the text that it takes, but not an argument called
// `html`.
#pragma once

#include "tools/output/wording.hpp"

namespace sobbo::tools {

std::string escaped(std::string_view text);

/// A paragraph for each line.
std::string paragraphs(std::string_view text);
/// The first row is the headings.
std::string html_table(const std::vector<Row>& rows);
std::string html_of(const Passage& passage);
std::string figure(std::string_view caption, std::string_view html);
/// Nothing if `html` is empty.
std::string section(std::string_view id, std::string_view title, std::string_view html);

/// The rules for all inside an element of class "sobbo".
extern const std::string_view style_sheet;

}  // namespace sobbo::tools
