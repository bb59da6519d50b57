// Threads stand in for the processes of a team.
#include <barrier>
#include <future>

#include "tests/support/tables.hpp"

using namespace sobbo;

namespace {

/// What `work` gives on each rank, or its error.
std::vector<std::string> as_team(std::size_t size,
                                 const std::function<std::string(const Team&)>& work) {
  std::vector<Values> board(size);
  std::barrier meeting(static_cast<std::ptrdiff_t>(size));
  const auto member = [&](std::size_t rank) -> std::string {
    const auto gather = [&](const Values& own) {
      board[rank] = own;
      meeting.arrive_and_wait();
      std::vector<Values> all = board;
      meeting.arrive_and_wait();
      return all;
    };
    try {
      return work({rank, size, gather});
    } catch (const Error& error) {
      return error.what();
    }
  };
  std::vector<std::future<std::string>> members(size);
  for (std::size_t rank = 0; rank < size; ++rank)
    members[rank] = std::async(std::launch::async, member, rank);
  std::vector<std::string> results(size);
  for (std::size_t rank = 0; rank < size; ++rank) results[rank] = members[rank].get();
  return results;
}

std::string fitted(Options options, const Team& team, std::size_t rows = 30) {
  options.team = team;
  options.run.threads = 1;
  return fit(small_bowl(rows), small_problem(), options).to_bytes();
}

}  // namespace

TEST_CASE("a team of threads fits the bytes that one does") {
  for (const auto& [size, method] :
       {std::pair(2U, Method::automatic), std::pair(7U, Method::automatic),
        std::pair(3U, Method::dgi)}) {
    const Options options = quick(method, 60);
    const std::string alone = fitted(options, {});
    for (const std::string& bytes :
         as_team(size, [&](const Team& team) { return fitted(options, team); }))
      CHECK((bytes == alone));
  }
}

TEST_CASE("one process resumes from the checkpoint of a team of threads") {
  Options options = quick(Method::automatic, 300);
  const std::string alone = fitted(options, {});
  std::vector<std::string> saved;
  options.checkpoint = {.save = [&](std::string_view bytes) { saved.emplace_back(bytes); },
                        .seconds = 0};
  as_team(3, [&](const Team& team) { return fitted(options, team); });
  REQUIRE(saved.size() > 4);
  options.checkpoint = {.resume = saved[0]};
  CHECK((fitted(options, {}) == alone));
}

TEST_CASE("a team with different tables is refused") {
  for (const std::string& message :
       as_team(2, [](const Team& team) { return fitted(quick(), team, 30 + team.rank); }))
    CHECK(message.starts_with("rank 1 has other rows"));
  check_refused([] { fitted(quick(), {.size = 2}); }, {"gather"});
  check_refused([] { fitted(quick(), {.rank = 1}); }, {"no rank 1"});
}
