#include "engine/store/envelope.hpp"

#include <array>
#include <charconv>
#include <cstdint>

#include "engine/support/fail.hpp"

namespace sobbo::engine {
namespace {

/// The CRC-32 of zip and PNG.
std::uint32_t crc32(std::string_view bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> entries{};
    for (std::uint32_t byte = 0; byte < entries.size(); ++byte) {
      std::uint32_t entry = byte;
      for (int bit = 0; bit < 8; ++bit) entry = (entry >> 1U) ^ ((entry & 1U) * 0xedb88320U);
      entries[byte] = entry;
    }
    return entries;
  }();
  std::uint32_t crc = ~0U;
  for (const char byte : bytes)
    crc = table[(crc ^ static_cast<unsigned char>(byte)) & 0xffU] ^ (crc >> 8U);
  return ~crc;
}

/// Takes a number and the character after it off the front of `text`.
std::uint64_t take_number(std::string_view& text, char separator) {
  std::uint64_t value = 0;
  const char* const first = std::to_address(text.begin());
  const auto [stop, error] = std::from_chars(first, first + text.size(), value);
  text.remove_prefix(static_cast<std::size_t>(stop - first));
  if (error != std::errc{} || !text.starts_with(separator))
    refuse("the model's first line is cut short or damaged");
  text.remove_prefix(1);
  return value;
}

}  // namespace

std::string seal(std::string_view body) {
  return fmt::format("{}{} {} {}\n{}", model_signature, model_version, body.size(), crc32(body),
                     body);
}

Unsealed unseal(std::string_view bytes) {
  if (!bytes.starts_with(model_signature)) refuse("this is not a sobbo model");
  bytes.remove_prefix(model_signature.size());
  const std::uint64_t version = take_number(bytes, ' ');
  if (version == 0) refuse("the model is damaged: there is no format version 0");
  if (version > model_version) {
    refuse(
        "the model has format version {}, and this sobbo reads up to version {}; use a newer sobbo",
        version, model_version);
  }
  const std::uint64_t length = take_number(bytes, ' ');
  const std::uint64_t checksum = take_number(bytes, '\n');
  if (bytes.size() < length)
    refuse("the model is cut short: it has {} of its {} bytes", bytes.size(), length);
  if (bytes.size() > length || crc32(bytes) != checksum)
    refuse("the model is damaged: its checksum does not match");
  return {static_cast<unsigned>(version), bytes};
}

}  // namespace sobbo::engine
