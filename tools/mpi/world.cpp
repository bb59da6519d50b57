// Ranks only ever gather, and each message starts with an exit status. A rank that fails sends its
// error in place of its next message, so the others stop wherever they are, and none waits in vain.
#include "tools/mpi/world.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "sobbo/cuda.hpp"
#include "sobbo/error.hpp"
#include "system/system.hpp"
#include "tools/mpi/ranks.hpp"

namespace sobbo::tools {
namespace {

/// What all ranks know to have gone wrong.
struct Stopped {
  int status;
  std::string message;
};

/// The variables in which MPI's launchers give a process its rank.
constexpr std::array rank_variables = {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"};

/// Starting MPI takes time, so a command that no launcher started does without.
bool launched() {
  return system::variable("SOBBO_MPI") != "off" &&
         std::ranges::any_of(rank_variables,
                             [](const char* name) { return system::variable(name).has_value(); });
}

/// For a process that is alone in its world. Only the second of the tasks says it, so it is said
/// once.
void warn_of_repeated_work() {
  const auto second = [](const char* name) { return system::variable(name) == "1"; };
  if (system::variable("SOBBO_MPI") == "off" ||
      !(second("SLURM_PROCID") || std::ranges::any_of(rank_variables, second)))
    return;
  system::print(stderr,
                mpi::is_built_in()
                    ? "sobbo: warning: the launcher did not join the tasks with MPI, so each "
                      "repeats all the work; try srun --mpi=pmix\n"
                    : "sobbo: warning: this build has no MPI, so each task repeats all the work\n");
}

std::optional<Stopped> first_failure(const std::vector<std::string>& messages) {
  for (std::size_t rank = 0; rank < messages.size(); ++rank) {
    const std::string& message = messages[rank];
    if (message[0] == 0) continue;
    return Stopped{message[0],
                   (rank > 0 ? "on rank " + std::to_string(rank) + ": " : "") + message.substr(1)};
  }
  return std::nullopt;
}

std::vector<std::vector<double>> gather_numbers(const std::vector<double>& own,
                                                std::optional<Stopped>& stopped) {
  std::string bytes(1 + (sizeof(double) * own.size()), '\0');
  if (!own.empty()) std::memcpy(&bytes[1], own.data(), bytes.size() - 1);
  const std::vector<std::string> messages = mpi::gather(bytes);
  stopped = first_failure(messages);
  if (stopped) throw Error(Error::Kind::cancelled, "another rank failed");
  std::vector<std::vector<double>> all;
  for (const std::string& message : messages) {
    std::vector<double>& numbers = all.emplace_back((message.size() - 1) / sizeof(double));
    if (!numbers.empty()) std::memcpy(numbers.data(), &message[1], message.size() - 1);
  }
  return all;
}

/// The exit status as one byte, and then any error.
std::string outcome_of(const std::function<void()>& work) {
  const auto ending = [](char status, const char* message) {
    return status + std::string(message);
  };
  try {
    work();
    return ending(0, "");
  } catch (const Error& error) {
    return ending(error.kind() == Error::Kind::input ? 2 : 1, error.what());
  } catch (const std::bad_alloc&) {
    return ending(1, "out of memory");
  } catch (const std::exception& error) {
    return ending(1, error.what());
  }
}

}  // namespace

int run_in_world(const std::function<void(const World&)>& work,
                 void (*complain)(const char* message)) {
  const bool joined = launched();
  const mpi::Place place = joined ? mpi::join() : mpi::Place();
  std::optional<Stopped> stopped;
  World world{{place.rank, place.size,
               [&stopped](const std::vector<double>& own) { return gather_numbers(own, stopped); }},
              system::usable_cores()};
  if (place.size == 1) warn_of_repeated_work();
  if (place.local_size > 1) {
    // The margin keeps three thirds from adding up to less than one.
    const double cores = (place.share * static_cast<double>(world.threads)) + 1e-6;
    world.threads = std::max<std::size_t>(1, static_cast<std::size_t>(cores));
    enable_cuda(place.local_rank);
  } else {
    enable_cuda();
  }
  const std::string outcome = outcome_of([&] { work(world); });
  if (!stopped) stopped = first_failure(joined ? mpi::gather(outcome) : std::vector{outcome});
  if (stopped && place.rank == 0) complain(stopped->message.c_str());
  if (joined) mpi::leave();
  return stopped ? stopped->status : 0;
}

}  // namespace sobbo::tools
