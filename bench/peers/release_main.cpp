// `sobbo-bench default-job` with nothing but the engine, so that it builds against any release.
// The arguments are the rows, the inputs, and 1 to go on with the questions or 0 not to.
#include <iostream>

#include "bench/default_job.hpp"

// NOLINTNEXTLINE(misc-const-correctness): the standard fixes this signature
int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  try {
    sobbo::bench::time_default_job({.rows = {std::stoul(words.at(0))},
                                    .inputs = std::stoul(words.at(1)),
                                    .questions = words.at(2) == "1"});
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
