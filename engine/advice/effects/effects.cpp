// Model::effects: factorial effects, as contrasts of the model's partial dependence (Friedman,
// 2001). Each column is set to its values in a sample of the tested designs, whose means are then
// averaged.
#include <algorithm>
#include <map>

#include "engine/advice/effects/factors.hpp"
#include "engine/advice/parts.hpp"
#include "engine/constraints/nonlinear.hpp"
#include "engine/options/policy.hpp"
#include "engine/table/number.hpp"

namespace sobbo::engine {
namespace {

/// The designs that an effect is averaged over: at most, and in all the main effects together. Its
/// variance takes fewer, which errs to the wide side, and so does the screening of interactions.
constexpr size_t most_designs = 32;
constexpr size_t main_designs = 256;
constexpr size_t variance_designs = 8;
constexpr size_t screening_designs = 4;
constexpr size_t most_contexts_run = 32;
constexpr size_t screening_contexts = 8;
/// The settings, contexts and levels that are screened, and the interactions of each kind kept.
constexpr size_t most_screened = 12;
constexpr size_t screened_levels = 6;
constexpr size_t most_interactions = 6;
/// An equation that the runs missed by more than this share of a range was not theirs.
constexpr double kept_within = 0.05;

using Kind = Term::Kind;

/// A term's columns at the values that it compares, and its size in standard deviations.
struct Candidate {
  std::vector<Factor> moves;
  double strength = 0;
};

/// Only the tested ranges, and the equations that the runs kept, such as a mixture's total.
FeasibleSet tested_set(const CheckedSearch& checked, const Matrix& natural) {
  FeasibleSet set{checked.feasible.variables, {}, {equations_in(checked.feasible.rules).linear}};
  for (const Variable& variable : set.variables)
    set.domains.push_back({variable.low, variable.high});
  const FeasibleSet scales{set.variables, set.domains};
  std::erase_if(set.rules.linear, [&](const LinearConstraint& rule) {
    return std::ranges::any_of(sequence(natural.rows()), [&](size_t row) {
      return std::abs(excess_at(scales, rule, natural.row(row))) > kept_within;
    });
  });
  return set;
}

/// The prior draws an interaction toward 0, so the far end of its interval moves out by a standard
/// deviation, or by its size if that is less.
Estimate unshrunk(Estimate size) {
  const double deviation = (size.high - size.low) / 2 / normal_95;
  (size.value > 0 ? size.high : size.low) += std::clamp(size.value, -deviation, deviation);
  return size;
}

double middle_of(const Factor& factor) {
  constexpr double decades_apart = 30;
  const double low = factor.values[0];
  const double high = factor.values[1];
  if (low <= 0 || high < decades_apart * low)
    return round_to(std::midpoint(low, high), (high - low) * 1e-9);
  const double middle = std::sqrt(low) * std::sqrt(high);
  return round_to(middle, middle / 100);
}

Contexts decoded(Variables variables, const Contexts& rows) {
  Contexts natural{Matrix(0, variables.size()), rows.weights};
  for (size_t row = 0; row < rows.inputs.rows(); ++row)
    natural.inputs.append(recover(variables, rows.inputs.row(row)));
  return natural;
}

class Tabulator {
 public:
  Tabulator(const Runtime& runtime, const Model::State& state, const Search& search)
      : runtime_(runtime),
        state_(state),
        checked_(check_search(search, state)),
        outcomes_(predictives(runtime, state)) {
    if (state.usual_success) outcomes_.pop_back();
    if (std::ranges::any_of(outcomes_, [&](const Predictive& one) {
          return one.contexts_run(contexts_) > most_contexts_run;
        }))
      contexts_ = thin(contexts_, most_contexts_run, 0);
  }

  std::vector<Term> table() {
    std::vector<Candidate> mains;
    mains.reserve(settings_.size());
    for (const Factor& factor : settings_) mains.push_back(strongest({factor}, Kind::main));
    std::vector<Factor> moves(mains.size());
    std::ranges::transform(mains, moves.begin(), [](const Candidate& one) { return one.moves[0]; });
    const Aliases aliases(design_, state_.tested, moves);
    std::vector<Term> terms;
    for (size_t k = 0; k < mains.size(); ++k) {
      runtime_.report("Finding the effects", k, mains.size());
      add(Kind::main, {moves[k]}, aliases.of({k}), terms);
      if (moves[k].has_middle) add(Kind::curvature, {moves[k]}, aliases.of({k, k}), terms);
    }
    const auto place = [&](const Factor& factor) {
      return static_cast<size_t>(std::ranges::find(moves, factor.variable, &Factor::variable) -
                                 moves.begin());
    };
    std::vector<size_t> leading = sequence(mains.size());
    std::ranges::stable_sort(leading, {}, [&](size_t k) { return -mains[k].strength; });
    leading.resize(std::min(leading.size(), most_screened));
    std::ranges::sort(leading);
    for (const Kind kind : {Kind::interaction, Kind::context}) {
      for (const auto& [pair, strength] : interactions(pick(settings_, leading), kind))
        add(kind, pair,
            kind == Kind::context ? Names() : aliases.of({place(pair[0]), place(pair[1])}), terms);
    }
    return terms;
  }

 private:
  [[nodiscard]] Contexts background(size_t count) const {
    return decoded(design_, thin(tested_, count, 0));
  }

  [[nodiscard]] Contexts with_context(Contexts contexts, const Factor& factor, size_t value) const {
    set_column(contexts.inputs, state_.encoding.context, factor.variable, factor.values[value]);
    return merged(contexts);
  }

  /// Each of the background's designs at every combination of the settings' values, the first
  /// setting's varying slowest. A design that cannot take them all is left out.
  [[nodiscard]] Contexts cells(const Contexts& background, std::span<const Factor> settings) const {
    std::vector<size_t> moved(settings.size());
    std::ranges::transform(settings, moved.begin(), &Factor::variable);
    const size_t inner = settings.size() > 1 ? settings[1].values.size() : 1;
    Contexts all{Matrix(0, input_count(design_)), {}};
    for (size_t row = 0; row < background.weights.size(); ++row) {
      const Mover mover(set_, background.inputs.row(row), moved);
      Matrix own(0, design_.size());
      for (size_t k = 0; k < inner * settings[0].values.size(); ++k) {
        const auto design =
            mover.at(std::array{settings[0].values[k / inner], settings.back().values[k % inner]});
        if (design &&
            std::ranges::none_of(moved, [&](size_t i) { return is_idle(design_, i, *design); }))
          own.append(*design);
      }
      if (own.rows() < inner * settings[0].values.size()) continue;
      for (size_t k = 0; k < own.rows(); ++k)
        all.inputs.append(encoded(design_, own.row(k)).row(0));
      all.weights.push_back(background.weights[row]);
    }
    const double total = sum_of(all.weights);
    for (double& weight : all.weights) weight /= total;
    return all;
  }

  /// The mean in each cell, in the outcome's standard deviations.
  static Numbers cell_means(Predictive& outcome, const Contexts& cells, const Contexts& contexts) {
    const OutcomeScale& scale = outcome.scale();
    Numbers means(cells.inputs.rows() / cells.weights.size());
    for (size_t k = 0; const double mean : outcome.mean_values(cells.inputs, contexts)) {
      means[k % means.size()] += cells.weights[k / means.size()] *
                                 (scale.to_user(mean) - scale.to_user(0)) / scale.unit(0);
      ++k;
    }
    return means;
  }

  /// A rough table of means, with a row for each value of the second factor, or else one row.
  Matrix screened(Predictive& outcome, const std::vector<Factor>& factors, Kind kind) {
    const Contexts own = cells(rough_, std::span(factors).first(kind == Kind::interaction ? 2 : 1));
    Matrix table(kind == Kind::main ? 1 : factors[1].values.size(), factors[0].values.size());
    if (own.weights.empty()) return table;
    if (kind == Kind::context) {
      for (size_t row = 0; row < table.rows(); ++row) {
        const Contexts some = with_context(thin(contexts_, screening_contexts, 0), factors[1], row);
        std::ranges::copy(cell_means(outcome, own, some), table.row(row).begin());
      }
      return table;
    }
    const Numbers means = cell_means(outcome, own, contexts_);
    for (size_t k = 0; k < means.size(); ++k)
      table.row(k % table.rows())[k / table.rows()] = means[k];
    return table;
  }

  /// Of a category's levels, the two between which the effect on some outcome is greatest.
  Candidate strongest(const std::vector<Factor>& factors, Kind kind) {
    Candidate best{factors, -1};
    for (Predictive& outcome : outcomes_) {
      const Matrix table = screened(outcome, factors, kind);
      for (size_t k = 0; k < table.rows() * table.rows(); ++k) {
        const size_t from = k / table.rows();
        const size_t to = k % table.rows();
        Numbers rises = copy_row(table, to);
        if (kind != Kind::main) add_scaled(rises, -1, table.row(from));
        const std::vector<size_t> order = ascending(rises);
        const double strength =
            (rises[order.back()] - rises[order[0]]) / (kind == Kind::main ? 1 : 2);
        if ((kind != Kind::main && from >= to) || strength <= best.strength) continue;
        best.strength = strength;
        if (is_category(design_[factors[0].variable]))
          best.moves[0].values = pick(factors[0].values, std::array{order[0], order.back()});
        if (kind != Kind::main)
          best.moves[1].values = pick(factors[1].values, std::array{from, to});
      }
    }
    return best;
  }

  std::vector<Candidate> interactions(std::vector<Factor> settings, Kind kind) {
    std::vector<Factor> others =
        kind == Kind::context ? factors_of(state_.encoding.context, checked_.conditions.contexts)
                              : settings;
    others.resize(std::min(others.size(), most_screened));
    for (std::vector<Factor>* list : {&settings, &others}) {
      for (Factor& one : *list) one.values.resize(std::min(one.values.size(), screened_levels));
    }
    const std::vector<size_t> tied = involved(set_.rules);
    const auto is_tied = [&](const Factor& one) {
      return std::ranges::count(tied, one.variable) > 0;
    };
    std::vector<Candidate> all;
    for (const Factor& first : settings) {
      for (const Factor& second : others) {
        if (kind == Kind::context ||
            (first.variable < second.variable && !(is_tied(first) && is_tied(second))))
          all.push_back(strongest({first, second}, kind));
      }
    }
    std::ranges::stable_sort(all, {}, [](const Candidate& one) { return -one.strength; });
    size_t kept = std::min(all.size(), most_interactions);
    while (kept > 1 && all[kept - 1].strength < advice_policy.notable_effect) --kept;
    all.resize(kept);
    return all;
  }

  /// Of the cells, with `signs` for each design's. There is a row of those for each set.
  static Estimate contrast(Predictive& outcome, const Contexts& cells,
                           std::span<const Contexts> sets, const std::vector<Numbers>& signs) {
    const RowGroups distinct = group_rows(cells.inputs, 0, cells.inputs.cols());
    Matrix factors(sets.size(), distinct.first_row.size());
    for (size_t set = 0; set < sets.size(); ++set) {
      const Numbers& own = signs[set];
      for (size_t k = 0; k < cells.inputs.rows(); ++k)
        factors.row(set)[distinct.group_of[k]] +=
            cells.weights[k / own.size()] * own[k % own.size()];
    }
    return outcome.contrast(cells.inputs.pick(distinct.first_row), sets, factors);
  }

  /// With the estimate from `means`, which has a row for each set, and the interval from `few`
  /// cells.
  static Estimate size_of(Predictive& outcome, const std::vector<Numbers>& means,
                          const Contexts& few, std::span<const Contexts> sets,
                          const std::vector<Numbers>& signs) {
    const auto [rough, low, high] = contrast(outcome, few, sets, signs);
    double value = 0;
    for (size_t set = 0; set < sets.size(); ++set) value += dot(signs[set], means[set]);
    return {value, low + (value - rough), high + (value - rough)};
  }

  [[nodiscard]] Term described(Kind kind, std::span<const Factor> moves) const {
    Term term{.kind = kind};
    for (const Factor& move : moves) {
      const bool context = kind == Kind::context && !term.changes.empty();
      Variable variable =
          (context ? state_.encoding.context : state_.encoding.design)[move.variable];
      variable.idle_levels.clear();
      const auto value = [&](size_t k) {
        return to_settings({&variable, 1}, {&move.values[k], 1})[0].value;
      };
      term.changes.push_back({variable.name, value(0), value(1), variable.dates});
    }
    return term;
  }

  /// A curvature is left out unless it shows, or may be hidden by an alias.
  void add(Kind kind, std::vector<Factor> moves, Names aliases, std::vector<Term>& terms) {
    Term term = described(kind, moves);
    term.aliases = std::move(aliases);
    std::vector<Contexts> sets = {contexts_};
    std::vector<Numbers> signs = {{-1, 1}};
    if (kind == Kind::curvature) {
      term.middle = moves[0].values.emplace_back(middle_of(moves[0]));
      signs = {{-0.5, -0.5, 1}};
    } else if (kind == Kind::interaction) {
      signs = {{0.5, -0.5, -0.5, 0.5}};
    } else if (kind == Kind::context) {
      const Contexts few = thin(contexts_, most_contexts_run, 0);
      sets = {with_context(few, moves[1], 0), with_context(few, moves[1], 1)};
      signs = {{0.5, -0.5}, {-0.5, 0.5}};
      moves.pop_back();
    }
    const Contexts own = cells(kind == Kind::context ? fewer_ : usual_, moves);
    if (own.weights.empty()) return;
    Contexts few = cells(kind == Kind::context ? rough_ : fewer_, moves);
    if (few.weights.empty()) few = own;
    bool shows = kind != Kind::curvature;
    for (Predictive& outcome : outcomes_) {
      std::vector<Numbers> means(sets.size(), Numbers(signs[0].size()));
      for (size_t set = 0; set < sets.size(); ++set)
        add_scaled(means[set], outcome.scale().unit(0), cell_means(outcome, own, sets[set]));
      const Estimate size = size_of(outcome, means, few, sets, signs);
      const auto [value, low, high] = size;
      term.sizes.push_back(term.changes.size() > 1 ? unshrunk(size) : size);
      const bool notable = std::abs(value) > advice_policy.notable_effect * outcome.scale().unit(0);
      term.clear.push_back(notable && std::abs(low + high) * normal_95 >
                                          advice_policy.clear_effect * (high - low));
      shows = shows || (notable && (low > 0 || high < 0 || !term.aliases.empty()));
      if (kind == Kind::context)
        term.context_effects.push_back({means[1][0] - means[0][0], means[1][1] - means[0][1]});
    }
    if (shows) terms.push_back(std::move(term));
  }

  const Runtime& runtime_;
  const Model::State& state_;
  CheckedSearch checked_;
  std::deque<Predictive> outcomes_;
  Variables design_ = state_.encoding.design;
  Contexts contexts_ = checked_.conditions.contexts;
  Contexts tested_ = merged({state_.tested.inputs, state_.tested.runs});
  std::vector<Factor> settings_ = factors_of(design_, tested_);
  Contexts usual_ =
      background(std::clamp(main_designs / design_.size(), screening_designs, most_designs));
  Contexts fewer_ = background(variance_designs);
  Contexts rough_ = background(screening_designs);
  FeasibleSet set_ = tested_set(checked_, usual_.inputs);
};

}  // namespace

std::vector<Term> effects(const Runtime& runtime, const Model::State& state, const Search& search) {
  return Tabulator(runtime, state, search).table();
}

}  // namespace sobbo::engine
