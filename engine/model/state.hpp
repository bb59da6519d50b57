// All that a fitted model knows.
#pragma once

#include "engine/methods/fitted.hpp"
#include "engine/problem/encoding.hpp"
#include "engine/problem/tested.hpp"
#include "sobbo/model.hpp"

namespace sobbo {

struct Model::State {
  engine::Encoding encoding;
  engine::FittedNetwork network;
  engine::Contexts contexts;
  engine::TestedDesigns tested;
  Search search;
  std::uint64_t seed = 0;
  Summary summary;
  std::vector<std::string> warnings;              ///< about the table and the fit
  std::vector<std::string> device_warnings = {};  ///< about this machine, so not saved
};

}  // namespace sobbo
