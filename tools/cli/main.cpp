// Exit status: 0 an answer, 2 bad usage or input, 1 anything else.
#include "system/system.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/console.hpp"
#include "tools/mpi/world.hpp"

// NOLINTNEXTLINE(misc-const-correctness): the standard fixes this signature
int main(int argc, char** argv) {
  using namespace sobbo::tools;
  sobbo::system::survive_size_limit();
  const auto work = [&](const World& world) {
    auto parsed = parse_arguments(sobbo::system::arguments({argv, argv + argc}));
    if (auto* const arguments = std::get_if<Arguments>(&parsed)) {
      arguments->options.team = world.team;
      if (arguments->options.run.threads == 0) arguments->options.run.threads = world.threads;
      execute(*arguments);
    } else if (world.team.rank == 0) {
      print_result(std::get<std::string>(parsed));
    }
  };
  return run_in_world(
      work, [](const char* message) { print_note("sobbo: error: " + printable(message) + "\n"); });
}
