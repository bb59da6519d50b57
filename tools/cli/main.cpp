// Exit status: 0 an answer, 2 bad usage or input, 1 anything else.
#include <new>

#include "sobbo/cuda.hpp"
#include "sobbo/error.hpp"
#include "system/system.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/console.hpp"

namespace {

int report(const char* message, int status) {
  sobbo::cli::print_note("sobbo: error: " + sobbo::cli::printable(message) + "\n");
  return status;
}

}  // namespace

// NOLINTNEXTLINE(misc-const-correctness): the standard fixes this signature
int main(int argc, char** argv) {
  sobbo::enable_cuda();
  sobbo::system::survive_size_limit();
  try {
    if (const auto arguments = sobbo::cli::parse_arguments(argc, argv))
      sobbo::cli::execute(*arguments);
    return 0;
  } catch (const sobbo::Error& error) {
    return report(error.what(), error.kind() == sobbo::Error::Kind::input ? 2 : 1);
  } catch (const std::bad_alloc&) {
    return report("out of memory", 1);
  } catch (const std::exception& error) {
    return report(error.what(), 1);
  }
}
