// The XML parts of a zip archive, as streams of elements.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace sobbo::engine::io {

/// Names are without their namespace's prefix.
struct Element {
  std::string_view name;
  const char** attributes;
};

/// Empty if the element has no such attribute.
std::string_view attribute(const Element& element, std::string_view name);

/// What XML cannot hold, a workbook writes as a UTF-16 code such as _x000D_.
std::string unescaped(std::string_view text);

/// In lower case, and with slashes where some writers put backslashes.
std::string part_name(std::string_view name);

struct Handlers {
  std::function<void(const Element&)> open = {};
  /// With the text since the last tag.
  std::function<void(std::string_view name, std::string_view text)> close = {};
  std::function<bool()> done = {};  ///< asked now and then, to stop early
};

class Package {
 public:
  /// Refuses a damaged archive. `bytes` must outlive this object.
  explicit Package(std::string_view bytes);

  /// What an archive of this size may unpack to.
  [[nodiscard]] std::size_t most_bytes() const;
  [[nodiscard]] bool has(const std::string& part) const;
  /// Refuses a part that is absent or damaged, or that takes all those read past the limit.
  void read(const std::string& part, const Handlers& handlers);

 private:
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::map<std::string, std::uint64_t> parts_;  ///< each one's index, by its `part_name`
  std::size_t packed_;
  std::size_t unpacked_ = 0;
};

}  // namespace sobbo::engine::io
