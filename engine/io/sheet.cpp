#include "engine/io/sheet.hpp"

#include <algorithm>
#include <utility>

#include "engine/io/formulas.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/text.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;

/// Joins the runs of a string, without the pronunciation that Japanese ones carry.
class RichText {
 public:
  void open(std::string_view name) { phonetic_ = phonetic_ || name == "rPh"; }

  void close(std::string_view name, std::string_view text) {
    if (name == "rPh") phonetic_ = false;
    if (name == "t" && !phonetic_ && text_.append(text).size() > limits::cell_bytes)
      refuse("a cell is longer than the limit of {} bytes", limits::cell_bytes);
  }

  std::string take() { return unescaped(std::exchange(text_, {})); }

 private:
  std::string text_;
  bool phonetic_ = false;
};

/// Rows and columns count from 1.
struct Place {
  std::uint32_t row = 0;
  std::uint32_t col = 0;
  friend auto operator<=>(const Place&, const Place&) = default;
};

Place checked_place(size_t row, size_t col) {
  if (row == 0 || row > limits::sheet_rows || col > limits::columns) {
    refuse("the sheet has a cell outside the limit of {} rows and {} columns", limits::sheet_rows,
           limits::columns);
  }
  return {static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(col)};
}

/// From a reference such as AB12.
Place place_of(std::string_view reference) {
  size_t col = 0;
  for (; !reference.empty() && reference[0] >= 'A' && reference[0] <= 'Z' && col <= limits::columns;
       reference.remove_prefix(1))
    col = 26 * col + static_cast<size_t>(reference[0] - 'A') + 1;
  return checked_place(col == 0 ? 0 : to_count(reference), col);
}

class Grid {
 public:
  explicit Grid(size_t most_bytes) : room_(most_bytes) {}

  /// `typed` is for text, as against a number that is shown as text.
  void add(Place place, std::string_view text, bool typed) {
    if (text.empty()) return;
    const size_t start = pool_.size();
    const bool quoted =
        text.find_first_of(typed ? "\t\r\n\"." : "\t\r\n\"") != std::string_view::npos;
    if (quoted) pool_ += '"';
    for (const char letter : text) pool_.append(letter == '"' ? 2 : 1, letter);
    if (quoted) pool_ += '"';
    if (cells_.empty() || cells_.back().place.row != place.row) ++rows_;
    keep({place, static_cast<std::uint32_t>(start),
          static_cast<std::uint32_t>(pool_.size() - start)});
  }

  /// A cell that is merged down stands for each of its rows.
  void merge(Place top, Place bottom) { merges_.emplace_back(top, bottom.row); }

  [[nodiscard]] size_t rows() const { return rows_; }

  std::string text() {
    sort();
    const std::ptrdiff_t written = std::ssize(cells_);
    const std::uint32_t last_row = cells_.empty() ? 0 : cells_.back().place.row;
    for (const auto& [top, bottom] : merges_) {
      const auto end = cells_.begin() + written;
      const auto found = std::ranges::lower_bound(cells_.begin(), end, top, {}, &Cell::place);
      if (found == end || found->place != top) continue;
      for (Cell cell = *found; ++cell.place.row <= std::min(bottom, last_row);) keep(cell);
    }
    sort();
    std::string text;
    Place at{1, 1};
    Place last;
    for (const Cell& cell : cells_) {
      if (std::exchange(last, cell.place) == cell.place) continue;
      if (cell.place.row > at.row) at.col = 1;
      spend(cell.place.col - at.col);
      text.append(cell.place.row - at.row, '\n').append(cell.place.col - at.col, '\t');
      text.append(pool_, cell.start, cell.length);
      at = cell.place;
    }
    return text;
  }

 private:
  struct Cell {
    Place place;
    std::uint32_t start;
    std::uint32_t length;
  };

  // Shared strings, merged cells and far columns can each make much text of little XML.
  void spend(size_t bytes) {
    if (bytes > room_)
      refuse("the sheet's cells pass the limit on a workbook's unpacked size; save it as CSV");
    room_ -= bytes;
  }

  void keep(Cell cell) {
    spend(cell.length + sizeof cell);
    cells_.push_back(cell);
  }

  void sort() {
    if (!std::ranges::is_sorted(cells_, {}, &Cell::place))
      std::ranges::stable_sort(cells_, {}, &Cell::place);
  }

  size_t room_;
  size_t rows_ = 0;
  std::string pool_;
  std::vector<Cell> cells_;
  std::vector<std::pair<Place, std::uint32_t>> merges_;
};

class SheetReader {
 public:
  SheetReader(const Shared& shared, Grid& grid) : shared_(shared), grid_(grid) {}

  void open(const Element& element) {
    inline_.open(element.name);
    if (element.name == "c") {
      const std::string_view reference = attribute(element, "r");
      place_ = reference.empty() ? checked_place(place_.row, place_.col + 1) : place_of(reference);
      type_ = attribute(element, "t");
      style_ = to_count(attribute(element, "s"));
      value_.clear();
      formula_ = false;
    } else if (element.name == "f") {
      formula_ = true;
      if (attribute(element, "t") == "array") note_array(attribute(element, "ref"));
    } else if (element.name == "row") {
      const size_t row = to_count(attribute(element, "r"));
      place_ = checked_place(row > 0 ? row : place_.row + 1, 0);
    } else if (element.name == "mergeCell") {
      const std::string_view range = attribute(element, "ref");
      const size_t colon = range.find(':');
      const Place top = place_of(range.substr(0, colon));
      const Place bottom = place_of(range.substr(colon + 1));
      if (top.col == bottom.col) grid_.merge(top, bottom);
    }
  }

  void close(std::string_view name, std::string_view content) {
    inline_.close(name, content);
    if (name == "v") value_ = content;
    if (name != "c" || place_.col == 0) return;
    std::string text = shown();
    const bool numeric = type_.empty() || type_ == "n";
    if (const auto array = arrays_.find(place_.col);
        formula_ || (array != arrays_.end() && place_.row <= array->second)) {
      Formulas& formulas = formulas_[place_.col];
      if (value_.empty() && type_ != "str") {
        formulas.note_blank(place_.row);
      } else if (numeric && parse_number(value_) == 0) {
        formulas.note_zero(place_.row, std::exchange(text, {}));
      } else {
        formulas.note_value();
      }
    }
    grid_.add(place_, text, !numeric);
  }

  Sheet finish() {
    Sheet sheet;
    for (const auto& [col, formulas] : formulas_) {
      for (const auto& [row, text] : formulas.true_zeros(shared_.stale))
        grid_.add(checked_place(row, col), text, false);
      sheet.column_warnings[col - 1] = formulas.warnings(shared_.stale);
    }
    sheet.text = grid_.text();
    return sheet;
  }

 private:
  /// Only the first cell of an array formula says that it is one.
  void note_array(std::string_view range) {
    constexpr std::uint32_t widest = 64;
    const size_t colon = range.find(':');
    if (colon == std::string_view::npos) return;
    const Place last = place_of(range.substr(colon + 1));
    for (std::uint32_t col = place_.col; col <= std::min(last.col, place_.col + widest); ++col)
      arrays_[col] = last.row;
  }

  std::string shown() {
    if (std::string text = inline_.take(); !text.empty() || value_.empty()) return text;
    if (type_ == "s") {
      const size_t index = to_count(value_);
      if (index >= shared_.strings.size()) refuse("the workbook is damaged: a cell's text is lost");
      return shared_.strings[index];
    }
    if (type_ == "b") return is_one_of(lower_case(value_), {"0", "false"}) ? "FALSE" : "TRUE";
    if (type_ == "e") return "#N/A";
    const auto number = type_.empty() || type_ == "n" ? parse_number(value_) : std::nullopt;
    if (!number) return unescaped(value_);
    return show_number(*number,
                       style_ < shared_.styles.size() ? shared_.styles[style_] : Style::number,
                       shared_.counts_from_1904);
  }

  const Shared& shared_;
  Grid& grid_;
  RichText inline_;
  Place place_;
  std::string type_;
  size_t style_ = 0;
  std::string value_;
  bool formula_ = false;
  std::map<std::uint32_t, Formulas> formulas_;
  std::map<std::uint32_t, std::uint32_t> arrays_;  ///< for a column, the last row of its latest
};

}  // namespace

std::vector<std::string> read_strings(Package& package, const std::string& part) {
  std::vector<std::string> strings;
  RichText rich;
  package.read(part, {[&](const Element& element) { rich.open(element.name); },
                      [&](std::string_view name, std::string_view text) {
                        rich.close(name, text);
                        if (name == "si") strings.push_back(rich.take());
                      }});
  return strings;
}

Sheet read_cells(Package& package, const std::string& part, const Shared& shared,
                 size_t enough_rows) {
  Grid grid(package.most_bytes());
  SheetReader reader(shared, grid);
  package.read(part,
               {[&](const Element& element) { reader.open(element); },
                [&](std::string_view name, std::string_view text) { reader.close(name, text); },
                [&] { return grid.rows() >= enough_rows; }});
  return reader.finish();
}

}  // namespace sobbo::engine::io
