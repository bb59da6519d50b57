// A search, checked against a model's columns and put in the engine's terms.
#pragma once

#include "engine/question/conditions.hpp"
#include "engine/question/constraints.hpp"

namespace sobbo::engine {

/// The distinct rows of `Search::candidates` that obey the rules.
struct Candidates {
  Matrix plain;
  std::vector<size_t> rows;
};

struct Question {
  std::vector<Rule> rules = {};
  /// With candidates, each domain lists the values that they have.
  System system = {};
  std::vector<Bound> bounds = {};  ///< with fixed numbers among them
  std::vector<OutcomeLimit> limits = {};
  Conditions conditions = {};
  std::optional<Candidates> candidates = {};
  std::optional<std::vector<double>> current = {};
  std::optional<size_t> traded = {};  ///< the outcome to trade off
  std::vector<size_t> adapting = {};  ///< context columns
  std::vector<std::string> warnings = {};
};

/// Refuses all that is wrong with a search and that needs no fitted model to tell. `outcomes` are
/// those modelled, the main one first. `encoding` must outlive the result.
Question pose(const Search& search, const Encoding& encoding, std::span<const std::string> outcomes,
              Conditions past);

}  // namespace sobbo::engine
