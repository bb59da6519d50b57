#include "tools/output/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "engine/support/text.hpp"
#include "tools/output/workbook.hpp"

namespace sobbo::tools {
namespace {

/// `dates` gets the columns whose text is dates.
std::vector<Cells> cells_of(const Suggestions& found, const SheetForm& form, std::uint64_t seed,
                            std::set<std::size_t>& dates) {
  std::vector<Cells> rows = {{form.columns.begin(), form.columns.end()}};
  for (const Suggestion& run : found.runs) {
    Cells& row = rows.emplace_back(form.columns.size(), std::nan(""));
    for (const auto* settings : {&run.design, &run.context}) {
      for (const Setting& setting : *settings) {
        const auto place = std::ranges::find(form.columns, setting.name) - form.columns.begin();
        Cell& cell = row.at(static_cast<std::size_t>(place));
        if (const auto* const days = std::get_if<double>(&setting.value);
            setting.date && days != nullptr && !std::isnan(*days)) {
          cell = engine::date_text(*days);
          dates.insert(static_cast<std::size_t>(place));
        } else if (setting.value != Cell("(blank)")) {
          cell = setting.value;
        }
      }
    }
  }
  // Fisher and Yates's shuffle, since std::shuffle differs between standard libraries.
  std::mt19937_64 random(seed);
  for (std::size_t last = rows.size() - 1; last > 1; --last)
    std::swap(rows[last], rows[1 + random() % last]);
  return rows;
}

std::string text_of(const Cell& cell, const SheetForm& form, bool date) {
  std::string text;
  if (const auto* const label = std::get_if<std::string>(&cell)) {
    text = (!date && engine::needs_guard(*label) ? "'" : "") + *label;
  } else if (const double number = std::get<double>(cell); !std::isnan(number)) {
    text = fmt::format("{}", number);
    // Three decimals could be taken for thousands.
    const bool doubtful = form.decimal_comma || form.separator != ',';
    if (doubtful && text.size() > 4 && text[text.size() - 4] == '.') text += '0';
    if (form.decimal_comma) std::ranges::replace(text, '.', ',');
  }
  const bool plain = text.find_first_of(std::holds_alternative<double>(cell)
                                            ? std::string(1, form.separator)
                                            : "\",;|\t\r\n#") == std::string::npos;
  if (plain) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

// A spreadsheet takes text for UTF-8 only after a byte-order mark.
std::string delimited(const std::vector<Cells>& rows, const SheetForm& form,
                      const std::set<std::size_t>& dates) {
  std::string text(form.header_line - 1, '\n');
  for (const Cells& row : rows) {
    for (std::size_t col = 0; col < row.size(); ++col)
      text += text_of(row[col], form, &row != rows.data() && dates.contains(col)) + form.separator;
    text.back() = '\n';
  }
  const bool ascii = std::ranges::all_of(
      text, [](char letter) { return static_cast<unsigned char>(letter) < 0x80; });
  return ascii ? text : "\xEF\xBB\xBF" + text;
}

}  // namespace

SheetForm form_of(const TableFile& file, const Problem& problem, const ReadOptions& options) {
  SheetForm form{.header_line = options.header_line.value_or(1)};
  bool fractions = false;
  for (const Column& column : file.table.columns()) {
    form.columns.push_back(column.name);
    fractions = fractions || std::ranges::any_of(column.values, [](double cell) {
                  return cell > std::floor(cell);
                });
  }
  if (form.columns.empty()) {
    for (const auto& names : {problem.design,
                              problem.context,
                              {problem.outcome},
                              problem.other_outcomes,
                              {problem.standard_error, problem.group, problem.time}})
      engine::add_once(form.columns, names);
    for (const auto& [outcome, replicates] : problem.replicates) {
      const auto place = std::ranges::find(form.columns, outcome);
      form.columns.insert(place == form.columns.end() ? place : form.columns.erase(place),
                          replicates.begin(), replicates.end());
    }
    std::erase_if(form.columns,
                  [](const std::string& name) { return engine::is_one_of(name, {"", "(row)"}); });
  }
  const char separator = options.separator.value_or(file.sheet.empty() ? file.separator : ',');
  if (separator != ' ' && separator != '\n') form.separator = separator;
  const bool commas = std::ranges::any_of(
      file.forms, [](const std::string& own) { return own.starts_with("decimal commas"); });
  form.decimal_comma = options.decimal == Decimal::automatic
                           ? commas || (form.separator == ';' && !fractions)
                           : options.decimal == Decimal::comma;
  if (!file.sheet.empty()) form.sheet = file.sheet;
  return form;
}

void write_sheet(const std::filesystem::path& path, const Suggestions& found, const SheetForm& form,
                 std::uint64_t seed) {
  std::set<std::size_t> dates;
  const std::vector<Cells> rows = cells_of(found, form, seed, dates);
  const std::string ending = engine::lower_case(path.extension().string());
  SheetForm own = form;
  if (ending == ".tsv") own.separator = '\t';
  write_file(path, ending == ".xlsx" ? workbook_of(rows, form.sheet, form.header_line)
                                     : delimited(rows, own, dates));
}

}  // namespace sobbo::tools
