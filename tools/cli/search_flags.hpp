// The flags that change the default search, or a saved model's: see docs/cli.md.
#pragma once

#include <functional>

#include "sobbo/search.hpp"

namespace sobbo::tools {

/// Text stays as typed where it cannot be split until the columns are known.
struct SearchFlags {
  bool reset = false;
  std::vector<Bound> bounds;
  std::vector<std::string> steps;
  std::vector<std::string> fixed;
  std::vector<std::string> only_seen;
  std::optional<std::string> candidates;
  std::vector<std::string> constraints;
  std::optional<double> chance;

  std::optional<std::string> target;
  std::optional<std::string> risk;
  std::optional<std::string> contexts;
  std::optional<std::string> weights;

  std::optional<std::size_t> alternatives;
  std::vector<std::string> current;
  std::optional<TradeOff> trade_off;
  std::vector<std::string> adapt_to;

  std::optional<std::size_t> starts;
  std::optional<Start> start;
  std::optional<double> caution;
};

/// The outcome that `--target` names, if it does.
std::optional<std::string> targeted_outcome(const SearchFlags& flags);

using TableReader = std::function<Table(const std::string& path)>;

Search changed(Search search, const SearchFlags& flags, const Problem& problem,
               const TableReader& read);

}  // namespace sobbo::tools
