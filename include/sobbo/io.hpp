// Files. These functions live in the target sobbo::io, so that sobbo::sobbo needs no file reader.
#pragma once

#include <filesystem>

#include "sobbo/error.hpp"
#include "sobbo/model.hpp"

namespace sobbo {

enum class Decimal : std::uint8_t { automatic, point, comma };
enum class DateOrder : std::uint8_t { automatic, day_first, month_first };

/// What to do with labels that differ only in letter case.
enum class LetterCase : std::uint8_t {
  automatic,  ///< merge them, unless they may really differ, as Co and CO do
  keep,
  ignore,
};

/// What is left unset is worked out from the file: see docs/tables.md.
struct ReadOptions {
  /// Columns to keep as written, even if every cell is a number.
  std::vector<std::string> as_labels = {};
  /// Columns that will be used, if they are there. They help to find the sheet and the header, and
  /// a column that differs from one only in letter case, spaces or Unicode form takes its name.
  std::vector<std::string> expected = {};
  std::string encoding = {};           ///< a name that iconv knows, such as "windows-1250"
  std::optional<char> separator = {};  ///< a space stands for any run of spaces and tabs
  Decimal decimal = Decimal::automatic;
  DateOrder dates = DateOrder::automatic;
  LetterCase letter_case = LetterCase::automatic;
  std::vector<std::string> missing = {};  ///< more words or numbers that mark a missing cell
  std::string sheet = {};                 ///< a workbook's, by name or by number from 1
  std::optional<std::size_t> header_line = {};
  std::optional<std::size_t> last_line = {};
  /// Words that may stand among a column's numbers, as those of `Problem::failed` do.
  std::vector<std::string> marks = {};
  bool may_be_empty = false;  ///< whether a header with no rows is a table, and not an error
  bool no_header = false;     ///< the columns are then "(column 1)", "(column 2)" and so on
};

/// A table, and how it was understood. Of several files, the first gives the single values.
struct TableFile {
  Table table = {};
  std::string encoding = {};
  char separator = ',';
  std::size_t header_line = 1;          ///< 0 if it has no header
  std::string sheet = {};               ///< empty unless the file is a workbook
  std::vector<std::string> notes = {};  ///< what was passed over as no part of the table
  /// For each column, how it is written if not plainly, such as "decimal commas, in %".
  std::vector<std::string> forms = {};
};

/// Reads delimited text or an xlsx workbook. The path "-" is standard input.
TableFile read_table(const std::filesystem::path& path, const ReadOptions& options = {});
/// The rows of several files with the same columns, in any order.
TableFile read_tables(std::span<const std::filesystem::path> paths,
                      const ReadOptions& options = {});

/// Whether two paths lead to one file, which need not exist yet.
bool same_file(const std::filesystem::path& one, const std::filesystem::path& other);

/// Throws if a file could not be written here. It leaves no file behind.
void check_writable(const std::filesystem::path& path);

/// Both write the file whole or not at all.
void save(const Model& model, const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes);

Model load(const std::filesystem::path& path);

/// For `Options::checkpoint`: resumes from this file if it exists, and saves to it. Remove it
/// once the model is safe.
Checkpointing checkpoint_file(const std::filesystem::path& path);

}  // namespace sobbo
