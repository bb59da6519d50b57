#include "engine/io/package.hpp"

#include <expat.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine::io {
namespace {

using std::size_t;

std::string_view local(std::string_view name) { return name.substr(name.find(':') + 1); }

[[noreturn]] void damaged(std::string_view why) { refuse("the workbook is damaged: {}", why); }

/// Expat is C, so an exception waits here until it has returned.
class Parser {
 public:
  explicit Parser(const Handlers& handlers) : handlers_(handlers) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void* self, const char* name, const char** attributes) {
          guard(self, [&](Parser& parser) { parser.open({local(name), attributes}); });
        },
        [](void* self, const char* name) {
          guard(self, [&](Parser& parser) { parser.close(local(name)); });
        });
    XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* text, int length) {
      guard(self, [&](Parser& parser) { parser.add({text, static_cast<size_t>(length)}); });
    });
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* self, auto...) {
      guard(self, [](Parser&) { damaged("it has a document type, which no spreadsheet writes"); });
    });
  }
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  /// No bytes end the part.
  void feed(std::string_view bytes) {
    since_tag_ += bytes.size();
    const auto status = XML_Parse(parser_.get(), std::to_address(bytes.begin()),
                                  static_cast<int>(bytes.size()), bytes.empty() ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) damaged(XML_ErrorString(XML_GetErrorCode(parser_.get())));
    if (since_tag_ > longest_tag) damaged("a tag has no end");
  }

 private:
  static constexpr size_t longest_tag = size_t{8} << 20U;
  static constexpr size_t deepest = 100;

  template <class Work>
  static void guard(void* self, Work work) {
    Parser& parser = *static_cast<Parser*>(self);
    try {
      if (!parser.failure_) work(parser);
    } catch (...) {
      parser.failure_ = std::current_exception();
      XML_StopParser(parser.parser_.get(), XML_FALSE);
    }
  }

  void open(const Element& element) {
    if (++depth_ > deepest) damaged("it is nested too deeply");
    since_tag_ = 0;
    text_.clear();
    if (handlers_.open) handlers_.open(element);
  }

  void close(std::string_view name) {
    --depth_;
    if (handlers_.close) handlers_.close(name, text_);
    text_.clear();
  }

  void add(std::string_view text) {
    if (text_.append(text).size() > limits::cell_bytes)
      refuse("a cell is longer than the limit of {} bytes", limits::cell_bytes);
  }

  const Handlers& handlers_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr),
                                                                  XML_ParserFree};
  std::string text_;
  size_t depth_ = 0;
  size_t since_tag_ = 0;
  std::exception_ptr failure_;
};

zip_t* open_archive(std::string_view bytes) {
  zip_source_t* const source =
      zip_source_buffer_create(std::to_address(bytes.begin()), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  zip_t* const archive = zip_open_from_source(source, ZIP_RDONLY, nullptr);
  if (archive != nullptr) return archive;
  zip_source_free(source);
  damaged("it is cut short, or is no zip archive");
}

std::optional<std::uint16_t> take_escape(std::string_view& text) {
  constexpr size_t length = 7;
  std::uint16_t code = 0;
  const char* const first = std::to_address(text.begin());
  if (!text.starts_with("_x") || text.size() < length || text[6] != '_' ||
      std::from_chars(first + 2, first + 6, code, 16).ptr != first + 6)
    return std::nullopt;
  text.remove_prefix(length);
  return code;
}

}  // namespace

std::string unescaped(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto code = take_escape(text);
    if (!code) {
      result += text[0];
      text.remove_prefix(1);
      continue;
    }
    std::string_view rest = text;
    const auto pair = from_surrogates(*code, take_escape(rest).value_or(0));
    if (pair) text = rest;
    if (!append_utf8(result, pair.value_or(*code))) result += "\xef\xbf\xbd";
  }
  return result;
}

std::string part_name(std::string_view name) {
  std::string plain = lower_case(name);
  std::ranges::replace(plain, '\\', '/');
  return plain;
}

std::string_view attribute(const Element& element, std::string_view name) {
  for (const char* const* pair = element.attributes; *pair != nullptr; pair += 2) {
    if (local(pair[0]) == name) return pair[1];
  }
  return {};
}

Package::Package(std::string_view bytes)
    : archive_(open_archive(bytes), zip_discard), packed_(bytes.size()) {
  const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(archive_.get(), 0));
  for (zip_uint64_t index = 0; index < count; ++index) {
    if (const char* const name = zip_get_name(archive_.get(), index, 0))
      parts_.emplace(part_name(name), index);
  }
}

size_t Package::most_bytes() const {
  return std::clamp(limits::packing * packed_, limits::freely_unpacked_bytes,
                    limits::unpacked_bytes);
}

bool Package::has(const std::string& part) const { return parts_.contains(part_name(part)); }

void Package::read(const std::string& part, const Handlers& handlers) {
  zip_stat_t facts;
  if (!has(part) || zip_stat_index(archive_.get(), parts_.at(part_name(part)), 0, &facts) != 0)
    damaged(fmt::format("it lacks {}", quote(part)));
  const size_t most = most_bytes();
  if (facts.size > most - unpacked_) {
    refuse(
        "the workbook unpacks to more than the limit of {} MiB for a file of its size; save the "
        "sheet as CSV",
        most >> 20U);
  }
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), facts.index, 0), zip_fclose);
  if (!file) damaged(zip_strerror(archive_.get()));
  Parser parser(handlers);
  std::string chunk(size_t{1} << 16U, '\0');
  for (size_t left = facts.size; !handlers.done || !handlers.done();) {
    const zip_int64_t count = zip_fread(file.get(), chunk.data(), chunk.size());
    if (count < 0) damaged(zip_file_strerror(file.get()));
    const auto length = static_cast<size_t>(count);
    if (length > left) damaged("a part is larger than it says");
    left -= length;
    unpacked_ += length;
    parser.feed({chunk.data(), length});
    if (length == 0) break;
  }
}

}  // namespace sobbo::engine::io
