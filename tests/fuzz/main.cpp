// For libFuzzer: `sobbo-fuzz TARGET CORPUS [FLAG...]` puts the target's seeds in that folder first.
#include <algorithm>
#include <cstdint>

#include "sobbo/io.hpp"
#include "tests/fuzz/targets.hpp"

namespace {

const sobbo::fuzz::Target* chosen = nullptr;

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): libFuzzer fixes these names
extern "C" int LLVMFuzzerInitialize(int* count, char*** words) {
  using namespace sobbo::fuzz;
  chosen = std::ranges::find(targets, *count > 2 ? (*words)[1] : "", &Target::name);
  if (chosen == targets.end())
    throw std::invalid_argument("usage: sobbo-fuzz TARGET CORPUS [FLAG...]");
  const std::filesystem::path corpus = (*words)[2];
  std::filesystem::create_directories(corpus);
  int number = 0;
  for (const std::string& seed : chosen->seeds())
    sobbo::write_file(corpus / std::to_string(++number), seed);
  (*words)[1] = (*words)[0];
  ++*words;
  --*count;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  try {
    chosen->run({reinterpret_cast<const char*>(bytes), size});
  } catch (const sobbo::Error&) {
    return 0;
  }
  return 0;
}
// NOLINTEND(readability-identifier-naming)
