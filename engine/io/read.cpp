#include "engine/io/read.hpp"

#include <algorithm>
#include <cmath>

#include "engine/io/body.hpp"
#include "engine/io/columns.hpp"
#include "engine/io/comments.hpp"
#include "engine/io/files.hpp"
#include "engine/io/sheet.hpp"
#include "engine/io/unicode.hpp"
#include "engine/support/envelope.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/number.hpp"

namespace sobbo {
namespace engine::io {
namespace {

/// A file's rows, and all of its `TableFile` but the table and the forms.
struct Part {
  TableFile file;
  Body body;
};

ReadOptions checked(ReadOptions options) {
  options.expected.insert(options.expected.end(), options.as_labels.begin(),
                          options.as_labels.end());
  for (const std::string& name : options.expected) {
    if (invalid_utf8(name) != std::string::npos) refuse("the name {} is not UTF-8", quote(name));
  }
  const auto separator = static_cast<unsigned char>(options.separator.value_or(','));
  if (separator == '"' || separator == '\r' || separator >= 0x80)
    refuse("the separator must be an ASCII character, and no quote");
  if (options.header_line && options.no_header)
    refuse("--header-line does not go with --no-header");
  if (options.header_line == 0U) refuse("lines are counted from 1, so the header is not on line 0");
  if (options.last_line && *options.last_line <= options.header_line.value_or(1))
    refuse("the last line, {}, must lie below the header", *options.last_line);
  return options;
}

void warn_of_encoding(Body& body, const std::string& encoding) {
  for (Reading& reading : body.columns) {
    if (std::ranges::all_of(reading.column.labels, is_ascii)) continue;
    reading.column.warnings.push_back(fmt::format(
        "the encoding was guessed to be {}; if labels look wrong, name it with --encoding",
        encoding));
  }
}

Part parse_part(std::string bytes, const ReadOptions& options) {
  if (is_signed(bytes, model_format)) refuse("this is a saved model, not a table");
  const bool workbook = bytes.starts_with("PK\x03\x04");
  if (!workbook && !options.sheet.empty()) refuse("this is no xlsx workbook, so it has no sheets");
  Sheet sheet = workbook ? read_sheet(bytes, options) : Sheet();
  const Decoded decoded =
      workbook ? Decoded{std::move(sheet.text), "xlsx"} : decode_text(std::move(bytes), options);
  Layout layout = lay_out(find_header(decoded.text, workbook, options), options);
  Records header(decoded.text, layout.dialect);
  header.skip_to(layout.header_line);
  if (!options.no_header && header.next() && !listed_names(header.text())) header.check();
  std::ranges::move(sheet.warnings, std::back_inserter(layout.warnings));
  for (Field& field : layout.fields) {
    for (const std::string& warning : sheet.column_warnings[field.index])
      field.warnings.push_back(fmt::format("column {}, {}", quote(field.name), warning));
  }
  Part part{{.encoding = decoded.encoding,
             .separator = layout.dialect.separator,
             .header_line = layout.header_line,
             .sheet = sheet.name,
             .notes = layout.notes},
            read_body(decoded.text, layout, options)};
  if (decoded.doubtful) warn_of_encoding(part.body, decoded.encoding);
  return part;
}

/// Makes each message say which of several files it is about.
void name_file(Part& part, size_t file) {
  const auto name = [&](std::string& message) {
    if (!message.empty()) message = fmt::format("file {}, {}", file, message);
  };
  std::ranges::for_each(part.file.notes, name);
  std::ranges::for_each(part.body.warnings, name);
  for (Reading& reading : part.body.columns) name(reading.column.fault);
}

/// A later file may have only those of a category's labels that look like numbers, such as "007".
void keep_categories(const Body& first, ReadOptions& options) {
  const auto is_word = [&](const std::string& label) {
    return !resembles_number(split_censoring(label).second) && !is_missing_mark(label) &&
           !is_word_mark(label, options.marks);
  };
  for (const Reading& reading : first.columns) {
    const Column& column = reading.column;
    if (column.fault.empty() && std::ranges::any_of(column.labels, is_word))
      options.as_labels.push_back(column.name);
  }
}

TableFile finish(Part part, std::vector<size_t> first_rows, const ReadOptions& options) {
  auto& [file, body] = part;
  const bool joined = !first_rows.empty();
  if (body.lines.empty() && !options.may_be_empty)
    refuse(
        "every run is yet to be made; `sobbo suggest` with these as --candidates chooses the first "
        "ones");
  file.table.set_lines(std::move(body.lines), std::move(first_rows));
  for (auto& [column, unit, form, named, unusable, pending] : body.columns) {
    if (unusable) {
      column.labels.clear();
      std::ranges::fill(column.values, std::nan(""));
    }
    if (joined) relabel(column, [](const std::string& label) { return label; });
    if (!named && std::ranges::all_of(column.values, [](double cell) { return std::isnan(cell); }))
      continue;
    if (column.fault.empty()) merge_spellings(column, options.letter_case);
    column.warnings.insert(column.warnings.begin(), body.warnings.begin(), body.warnings.end());
    if (!unit.empty() && unit != "-" && column.labels.empty())
      form.append(form.empty() ? "in " : ", in ").append(unit);
    file.forms.push_back(std::move(form));
    file.table.add(std::move(column));
  }
  if (file.table.columns().empty()) refuse("line {} names no column", file.header_line);
  return std::move(file);
}

}  // namespace

TableFile parse_table(std::string bytes, const ReadOptions& options) {
  return finish(parse_part(std::move(bytes), checked(options)), {}, options);
}

}  // namespace engine::io

TableFile read_table(const std::filesystem::path& path, const ReadOptions& options) {
  return read_tables({&path, 1}, options);
}

TableFile read_tables(std::span<const std::filesystem::path> paths, const ReadOptions& options) {
  using namespace engine;
  if (paths.empty()) refuse("no file is named");
  ReadOptions sound = io::checked(options);
  io::Part all;
  std::vector<std::size_t> first_rows;
  for (std::size_t k = 0; k < paths.size(); ++k) {
    for (const std::filesystem::path& earlier : paths.first(k)) {
      if (same_file(earlier, paths[k]))
        refuse("{} is named twice, so its runs would count twice", shown(paths[k]));
    }
    io::Part part = parse_file(
        paths[k], [&](std::string bytes) { return io::parse_part(std::move(bytes), sound); });
    if (paths.size() > 1) {
      io::name_file(part, k + 1);
      first_rows.push_back(all.body.lines.size());
    }
    if (k == 0) {
      all = std::move(part);
      io::keep_categories(all.body, sound);
      continue;
    }
    io::join(all.body, std::move(part.body), k + 1);
    std::ranges::move(part.file.notes, std::back_inserter(all.file.notes));
  }
  return io::finish(std::move(all), std::move(first_rows), options);
}

}  // namespace sobbo
