#include "engine/io/layout.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "engine/io/comments.hpp"
#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine::io {
namespace {

using Rows = std::span<const SampleRow>;
using Names = std::vector<std::string>;

std::string numbered(size_t field) { return fmt::format("(column {})", field + 1); }

Names numbered_names(Rows rows, bool sheet) {
  size_t width = rows[0].cells.size();
  for (const SampleRow& row : rows) width = sheet ? std::max(width, row.cells.size()) : width;
  Names names(width);
  for (size_t col = 0; col < width; ++col) names[col] = numbered(col);
  return names;
}

/// The first name, less the mark of a comment. "% yield" and "# of passes" have none.
std::string first_name(const Header& header, const Keys& expected) {
  const SampleRow& row = header.sample.rows()[header.row];
  const std::string& cell = row.cells[0];
  const auto bare = after_comment_mark(cell);
  if (!bare || expected.contains(name_key(cell))) return cell;
  const bool counts = std::ranges::count_if(row.cells, [](const std::string& name) {
                        return name.starts_with('#');
                      }) > 1;
  const bool commented = (row.comment && header.row > 0) || expected.contains(name_key(*bare)) ||
                         (!cell.starts_with('%') && !bare->starts_with("of ") && !counts);
  return commented ? std::string(*bare) : cell;
}

/// The header's cells, one for each field of the rows below.
Names aligned_names(const Header& found, Rows below, const Keys& expected) {
  const SampleRow& header = found.sample.rows()[found.row];
  const char separator = found.dialect.separator;
  Names names = header.cells;
  names[0] = first_name(found, expected);
  // R and pandas give the rows' own names no cell in the header.
  std::set<std::string> firsts;
  const auto is_named_row = [&](const SampleRow& row) {
    const bool counted =
        separator == ' ' && row.cells[0].find_first_not_of("0123456789") == std::string::npos;
    return row.cells.size() == names.size() + 1 && !row.cells.back().empty() &&
           (counted || (row.starts_quoted && header.starts_quoted)) &&
           firsts.insert(row.cells[0]).second;
  };
  if (below.size() > 1 && std::ranges::all_of(below, is_named_row)) names.insert(names.begin(), "");
  return names;
}

/// Text where the rows below have numbers, and no sign that it is a run with a stray word.
bool is_units(const SampleRow& row, const std::vector<bool>& numeric, const Names& names) {
  size_t texts = 0;
  size_t labels = 0;
  size_t ones = 0;  // the unit of a ratio
  bool bracketed = false;
  for (size_t col = 0; col < std::min({row.cells.size(), numeric.size(), names.size()}); ++col) {
    const std::string& cell = row.cells[col];
    if (names[col].empty()) continue;
    if (numeric[col] && row.kinds[col] == Kind::quantity) {
      if (cell != "1") return false;
      ++ones;
    }
    if (row.kinds[col] != Kind::text) continue;
    ++(numeric[col] ? texts : labels);
    bracketed = bracketed || cell.starts_with('[') || cell.starts_with('(');
  }
  return texts > 1 || (texts == 1 && (labels + ones == 0 || bracketed));
}

/// Fields between empty columns.
struct Block {
  size_t begin = 0;
  size_t end = 0;
  std::pair<size_t, size_t> weight = {};  ///< expected names, then filled cells
};

std::vector<Block> find_blocks(const Names& names, Rows below, const Keys& keys) {
  std::vector<Block> blocks;
  for (size_t col = 0; col < names.size(); ++col) {
    const auto is_empty = [&](const SampleRow& row) { return kind_at(row, col) == Kind::empty; };
    if (names[col].empty() && std::ranges::all_of(below, is_empty)) continue;
    if (blocks.empty() || blocks.back().end < col) blocks.push_back({col});
    blocks.back().end = col + 1;
    if (keys.contains(name_key(names[col]))) ++blocks.back().weight.first;
  }
  for (Block& block : blocks) {
    for (const SampleRow& row : below) {
      for (size_t col = block.begin; col < block.end; ++col)
        block.weight.second += kind_at(row, col) == Kind::empty || names[col].empty() ? 0U : 1U;
    }
  }
  return blocks;
}

/// Keeps the main block, and those beside it that bring only new names.
void choose_fields(const Names& names, Rows below, const ReadOptions& options, Layout& layout) {
  const std::vector<Block> blocks = find_blocks(names, below, expected_keys(options));
  if (blocks.empty()) refuse("line {} names no column", layout.header_line);
  const Block& main = *std::ranges::max_element(blocks, {}, &Block::weight);
  const auto keys_of = [&](const Block& block) {
    std::set<std::string> keys;
    for (size_t col = block.begin; col < block.end; ++col) keys.insert(name_key(names[col]));
    keys.erase("");
    return keys;
  };
  std::set<std::string> taken = keys_of(main);
  layout.begin = main.begin;
  layout.end = main.end;
  for (const Block& block : blocks) {
    const std::set<std::string> keys = keys_of(block);
    const bool clashes = std::ranges::any_of(keys, [&](auto& key) { return taken.contains(key); });
    if (&block != &main && (keys.empty() || clashes)) {
      const bool twin = clashes && keys == keys_of(main);
      (twin ? layout.warnings : layout.notes)
          .push_back(fmt::format("{} beside the table, from column {}, was passed over",
                                 twin ? "a second table with the same names" : "what stands",
                                 block.begin + 1));
      continue;
    }
    taken.insert(keys.begin(), keys.end());
    for (size_t col = block.begin; col < block.end; ++col) {
      const bool named = !names[col].empty();
      layout.fields.push_back({col, named ? names[col] : numbered(col), named});
    }
  }
  while (layout.end > layout.begin + 1 && names[layout.end - 1].empty()) --layout.end;
}

using FieldsByKey = std::map<std::string, std::vector<Field*>>;

/// Columns of one name each get their number after it, unless that name is to be used.
void tell_twins_apart(Layout& layout, const Keys& expected) {
  FieldsByKey by_name;
  for (Field& field : layout.fields) by_name[field.name].push_back(&field);
  for (const auto& [name, twins] : by_name) {
    if (twins.size() == 1) continue;
    for (Field* twin : twins) twin->name += " " + numbered(twin->index);
    if (!expected.contains(name_key(name))) continue;
    refuse(
        "line {}: two columns are called {} (spaces and Unicode form aside); choose one as {} or "
        "{}",
        layout.header_line, quote(name), quote(twins[0]->name), quote(twins[1]->name));
  }
}

FieldsByKey check_names(Layout& layout) {
  FieldsByKey by_key;
  for (Field& field : layout.fields) {
    std::vector<Field*>& alike = by_key[name_key(field.name)];
    alike.push_back(&field);
    if (alike.size() == 1) continue;
    const std::string warning =
        fmt::format("the columns {} and {} differ only in letter case, and were kept apart",
                    quote(alike[0]->name), quote(field.name));
    field.warnings.push_back(warning);
    if (alike.size() == 2) alike[0]->warnings.push_back(warning);
  }
  return by_key;
}

/// Gives the columns the spellings that the user knows them by.
void adopt_names(const FieldsByKey& by_key, const Names& expected) {
  std::map<Field*, const std::string*> adopted;
  for (const std::string& name : expected) {
    const auto entry = by_key.find(name_key(name));
    if (entry == by_key.end()) continue;
    const std::vector<Field*>& alike = entry->second;
    const auto exact = std::ranges::find(alike, tidy_name(name), &Field::name);
    if (exact != alike.end()) {
      adopted[*exact] = &name;
    } else if (alike.size() == 1) {
      adopted.emplace(alike[0], &name);
    } else {
      refuse("{} could be the column {} or {}, which differ only in letter case; spell it as one",
             quote(name), quote(alike[0]->name), quote(alike[1]->name));
    }
  }
  for (const auto& [field, name] : adopted) {
    if (may_differ(*name, field->name))
      field->warnings.push_back(
          fmt::format("the column {} was taken for {}", quote(field->name), quote(*name)));
    field->name = *name;
  }
}

void note_preamble(const Header& header, Layout& layout) {
  const Rows above = Rows(header.sample.rows()).first(header.row);
  if (above.empty()) return;
  const size_t filled = header.sample.rows()[header.row].filled;
  const bool runs = filled > 2 && std::ranges::any_of(above, [&](const SampleRow& row) {
                      return row.filled >= filled && header.sample.is_data(row);
                    });
  (runs ? layout.warnings : layout.notes)
      .push_back(fmt::format("the lines above {}line {} were passed over{}",
                             layout.header_line > 0 ? "the header on " : "",
                             header.sample.rows()[header.row].line,
                             runs ? ", though some look like runs; see --header-line" : ""));
}

void doubt_header(const Header& header, const ReadOptions& options, Layout& layout) {
  const SampleRow& top = header.sample.rows()[header.row];
  if (options.no_header || options.header_line || header.matches > 0 || !header.sample.is_data(top))
    return;
  const std::string doubt = fmt::format(
      "line {} was taken for the header, but looks like a run; if it is one, use --no-header",
      top.line);
  if (expected_keys(options).size() > 1) refuse("{}", doubt);
  layout.warnings.push_back(doubt);
}

}  // namespace

Layout lay_out(const Header& header, const ReadOptions& options) {
  constexpr size_t most_headings = 4;
  const SampleRow& top = header.sample.rows()[header.row];
  Rows below = Rows(header.sample.rows()).subspan(header.row + (options.no_header ? 0 : 1));
  const Keys expected = expected_keys(options);
  const Names names = options.no_header ? numbered_names(below, header.dialect.sheet)
                                        : aligned_names(header, below, expected);
  const Names& written = top.fields.empty() ? top.cells : top.fields;
  Layout layout{.dialect = header.dialect,
                .header_line = options.no_header ? 0 : top.line,
                .last_line = options.last_line.value_or(SIZE_MAX),
                .width = names.size(),
                .numeric = header.sample.numeric_columns(header.row + (options.no_header ? 0 : 2)),
                .headings = {options.no_header ? names : written}};
  note_preamble(header, layout);
  doubt_header(header, options, layout);
  if (options.no_header && below.size() > 1 && top.cells == names) below = below.subspan(1);
  for (; !options.no_header && below.size() > 1 && layout.headings.size() < most_headings &&
         is_units(below[0], layout.numeric, names);
       below = below.subspan(1)) {
    layout.headings.push_back(below[0].cells);
    layout.notes.push_back(fmt::format("line {} was taken for units", below[0].line));
  }
  if (below.empty() && !options.may_be_empty)
    refuse("there is a header on line {} and no rows", top.line);
  layout.first_line = below.empty() ? top.line + 1 : below[0].line;
  layout.numeric.resize(layout.width);
  choose_fields(names, below, options, layout);
  for (Field& field : layout.fields) {
    if (layout.headings.size() > 1 && layout.headings[1].size() == names.size())
      field.unit = layout.headings[1][field.index];
  }
  tell_twins_apart(layout, expected);
  adopt_names(check_names(layout), options.expected);
  for (const Field& field : layout.fields) {
    if (expected.contains(name_key(field.name))) layout.in_use.push_back(field.index);
  }
  return layout;
}

}  // namespace sobbo::engine::io
