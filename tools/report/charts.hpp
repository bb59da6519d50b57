// The report's plots with the words that explain them, as HTML. Each is empty if it has nothing to
// show.
#pragma once

#include "sobbo/explanation.hpp"
#include "sobbo/problem.hpp"

namespace sobbo::tools {

struct Subject {
  const Problem& problem;
  const Search& search;
  const Result& result;
  const Explanation& explanation;
};

std::string effect_charts(const Subject& subject);
std::string surface_chart(const Subject& subject);
std::string context_charts(const Subject& subject);
std::string held_out_chart(const Subject& subject);
std::string residual_chart(const Subject& subject);
std::string training_charts(const Subject& subject);

}  // namespace sobbo::tools
