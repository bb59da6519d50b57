// Plain numbers are parsed as the rows go by. Any other column is read as labels, and each distinct
// label is then looked at once. A column that turns out not to be plain is read again.
#include "engine/io/body.hpp"

#include <algorithm>

#include "engine/io/rows.hpp"
#include "engine/io/statistics.hpp"
#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/rows.hpp"
#include "engine/support/text.hpp"
#include "engine/table/labeller.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine::io {
namespace {

class Builder {
 public:
  Builder(size_t field, bool as_text, size_t rows) : field_(field), text_(as_text) {
    column_.values.reserve(rows);
  }

  void add(const Rows& rows) {
    const std::string_view cell = rows.cell(field_);
    if (rows.is_typed(field_)) note_typed(cell);
    if (spoilt_ || (!text_ && add_plain(cell))) return;
    spoilt_ = numbers_;
    text_ = true;
    if (!spoilt_) labeller_.append(column_, cell);
  }

  /// Whether it must be read again, as text.
  [[nodiscard]] bool spoilt() const {
    return spoilt_ || (!text_ && !typed_.empty()) ||
           ((marks_.point || marks_.unsure_point) && has_commas());
  }
  [[nodiscard]] bool is_text() const { return text_; }
  [[nodiscard]] bool has_commas() const { return marks_.comma || marks_.unsure_comma; }
  [[nodiscard]] const Marks& marks() const { return marks_; }
  /// As `Source::typed`.
  [[nodiscard]] const Keys& typed() const { return typed_; }
  [[nodiscard]] bool has_typed_point() const { return typed_point_; }
  Column& column() { return column_; }

  void start_again_as_text() { *this = Builder(field_, true, column_.values.capacity()); }

 private:
  void note_typed(std::string_view cell) {
    typed_point_ = true;
    std::string label = unguarded(tidy(std::string(cell)));
    const auto written = read_written(split_censoring(label).second);
    if (written && written->point && written->comma && written->point != written->comma)
      typed_.insert(std::move(label));
  }

  bool add_plain(std::string_view cell) {
    // Once the column has shown its mark, a cell with that mark has nothing to add.
    if (marks_.point || marks_.comma) {
      const double value = number_or_nan(cell, marks_.comma ? ',' : '.');
      if (!std::isnan(value)) {
        column_.values.push_back(value);
        return true;
      }
    }
    std::optional<double> number = parse_number(cell);
    if (number) {
      if (!marks_.point) note_plain(marks_, cell, '.');
    } else if (number = parse_with_comma(cell); number) {
      if (!marks_.comma) note_plain(marks_, cell, ',');
    } else if (!is_missing(cell)) {
      return false;
    }
    numbers_ = numbers_ || number;
    column_.values.push_back(number.value_or(std::nan("")));
    return true;
  }

  size_t field_;
  bool text_;
  bool numbers_ = false;
  bool spoilt_ = false;
  bool typed_point_ = false;
  Keys typed_;
  Marks marks_;
  Column column_;
  Labeller labeller_;
};

void check_size(size_t rows, size_t columns) {
  if (rows * columns > limits::cells)
    refuse("the table has more than the limit of {} cells, rows x columns", limits::cells);
}

/// The most rows that the text can have.
size_t most_rows(std::string_view text, const Layout& layout) {
  const size_t lines = count_line_ends(text) + 1;
  if (lines > limits::lines) refuse("the file has more than the limit of {} lines", limits::lines);
  const size_t rows = std::min(
      {lines, layout.last_line, layout.dialect.sheet ? lines : text.size() / layout.end + 1});
  check_size(rows, layout.fields.size());
  return rows;
}

/// The first pass.
std::vector<Builder> read_all(std::string_view text, const Layout& layout,
                              const ReadOptions& options, Body& body) {
  const size_t most = most_rows(text, layout);
  std::vector<Builder> builders;
  builders.reserve(layout.fields.size());
  for (const Field& field : layout.fields)
    builders.emplace_back(field.index, std::ranges::count(options.as_labels, field.name) > 0, most);
  body.lines.reserve(most);
  Rows rows(text, layout);
  while (rows.next()) {
    body.lines.push_back(rows.line());
    for (Builder& builder : builders) builder.add(rows);
  }
  body.warnings = rows.warnings();
  return builders;
}

void read_again(std::string_view text, const Layout& layout, std::vector<Builder>& builders,
                const std::function<bool(const Builder&)>& needs_it) {
  std::vector<Builder*> again;
  for (Builder& builder : builders) {
    if (!needs_it(builder)) continue;
    builder.start_again_as_text();
    again.push_back(&builder);
  }
  for (Rows rows(text, layout); !again.empty() && rows.next();) {
    for (Builder* builder : again) builder->add(rows);
  }
}

/// Whether plain numbers were rightly read with the mark that they have.
bool stands(const Builder& builder, const Marks& file, const Source& source) {
  const Marks& marks = builder.marks();
  if (!builder.has_commas() && (source.dialect.sheet || (!marks.point && !marks.unsure_point)))
    return true;
  return choose_convention(marks, file, source.dialect, source.options.decimal).decimal ==
         (builder.has_commas() ? Decimal::comma : Decimal::point);
}

void drop_marked(Column& column, const ReadOptions& options) {
  for (const std::string& mark : options.missing) {
    if (const auto number = parse_number(mark); number && column.labels.empty())
      std::ranges::replace(column.values, *number, std::nan(""));
  }
}

std::vector<Reading> interpret(std::string_view text, const Layout& layout,
                               std::vector<Builder>& builders, const Source& source) {
  std::vector<std::optional<Survey>> surveys(builders.size());
  const auto declared = [&](size_t i) {
    return std::ranges::count(source.options.as_labels, layout.fields[i].name) > 0;
  };
  const auto source_of = [&](size_t i) {
    return Source{source.options, source.dialect, source.where, &builders[i].typed()};
  };
  const auto survey_of = [&](size_t i) {
    Builder& builder = builders[i];
    if (!builder.is_text()) return Survey{true, false, builder.marks()};
    if (!surveys[i]) {
      builder.column().name = layout.fields[i].name;
      tidy_labels(builder.column(), source.options);
      surveys[i] = declared(i) ? Survey{} : survey(builder.column(), source_of(i));
    }
    return surveys[i].value_or(Survey{});
  };
  Marks file;
  for (size_t i = 0; i < builders.size(); ++i) {
    const Survey found = survey_of(i);
    const bool written = !source.dialect.sheet || builders[i].has_typed_point();
    file.point = file.point || (found.numeric && found.marks.point && written);
    file.comma = file.comma || (found.numeric && found.marks.comma);
  }
  read_again(text, layout, builders, [&](const Builder& builder) {
    return !builder.is_text() && !stands(builder, file, source);
  });
  std::vector<Reading> readings;
  for (size_t i = 0; i < builders.size(); ++i) {
    const Field& field = layout.fields[i];
    const Survey found = survey_of(i);
    Reading reading{std::move(builders[i].column()), field.unit,
                    builders[i].has_commas() ? "decimal commas" : "", field.named};
    reading.column.name = field.name;
    reading.column.warnings = field.warnings;
    if (builders[i].is_text() && found.numeric) read_numbers(reading, found, file, source_of(i));
    if (!found.numeric && !declared(i)) read_dates(reading, source);
    drop_marked(reading.column, source.options);
    readings.push_back(std::move(reading));
  }
  return readings;
}

/// Leaves out the rows that are pending in a column that will be used.
void drop_pending(Body& body, const ReadOptions& options) {
  std::vector<bool> pending(body.lines.size());
  for (const Reading& reading : body.columns) {
    if (reading.pending.empty() || std::ranges::count(options.expected, reading.column.name) == 0)
      continue;
    for (const size_t row : reading.pending) pending[row] = true;
  }
  if (std::ranges::count(pending, true) == 0) return;
  const auto made = indices_where(pending.size(), [&](size_t row) { return !pending[row]; });
  for (Reading& reading : body.columns) reading.column.values = pick(reading.column.values, made);
  body.lines = pick(body.lines, made);
}

Body read_rows(std::string_view text, const Layout& layout, const ReadOptions& options) {
  Body body;
  std::vector<Builder> builders = read_all(text, layout, options, body);
  if (body.lines.empty() && !options.may_be_empty)
    refuse("there is a header on line {} and no rows", layout.header_line);
  body.warnings.insert(body.warnings.begin(), layout.warnings.begin(), layout.warnings.end());
  read_again(text, layout, builders, &Builder::spoilt);
  const auto where = [&](size_t row) { return fmt::format("line {}", body.lines[row]); };
  body.columns = interpret(text, layout, builders, {options, layout.dialect, where});
  return body;
}

}  // namespace

Body read_body(std::string_view text, const Layout& layout, const ReadOptions& options) {
  Body body = read_rows(text, layout, options);
  if (const size_t count = options.last_line ? 0 : trailing_statistics(body.columns); count > 0) {
    Layout shorter = layout;
    shorter.last_line = body.lines[body.lines.size() - count] - 1;
    body = read_rows(text, shorter, options);
    body.warnings.push_back(footer_warning(shorter.last_line + 1));
  }
  drop_pending(body, options);
  return body;
}

}  // namespace sobbo::engine::io
