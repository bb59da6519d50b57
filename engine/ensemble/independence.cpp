#include "engine/ensemble/independence.hpp"

#include <map>

#include "engine/options/policy.hpp"
#include "engine/problem/names.hpp"
#include "engine/problem/plans.hpp"
#include "engine/problem/suspects.hpp"
#include "engine/support/correlation.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine {
namespace {

using Kind = Suspect::Kind;
using Rows = std::vector<size_t>;

constexpr size_t fewest_rows = 8;
constexpr size_t most_rows = 8192;
constexpr size_t chunk_rows = 512;

/// Those of `rows` that have a cell, in the suspect's order. Of very many, it keeps some chunks.
Rows in_order(const Suspect& suspect, Rows rows) {
  std::erase_if(rows, [&](size_t row) { return std::isnan(suspect.values[row]); });
  std::ranges::sort(rows);
  rows = pick(rows, ascending(pick(suspect.values, rows)));
  const size_t stride = (rows.size() + most_rows - 1) / most_rows;
  return pick(rows,
              indices_where(rows.size(), [&](size_t k) { return k / chunk_rows % stride == 0; }));
}

/// The rank correlation of `values`, which belong to `rows`. For a batch column it is intraclass.
/// For an order it is the stronger of the lag-1 autocorrelation and that within long stretches.
Correlation along(const Suspect& suspect, const Rows& rows, NumberSpan values) {
  if (rows.size() < fewest_rows) return {};
  const Numbers ranks = ranks_of(values);
  if (suspect.kind == Kind::batch)
    return intraclass_correlation(ranks, group_values(pick(suspect.values, rows)));
  const Correlation near = serial_correlation(ranks);
  const Correlation far = intraclass_correlation(
      ranks, stretches(ranks.size(), std::clamp<size_t>(ranks.size() / 8, 3, 12)));
  return {std::max(near.size, far.size), 2 * std::min(near.p_value, far.p_value)};
}

/// The values without their immediate repeats.
Numbers changes_in(Numbers values) {
  values.erase(std::ranges::unique(values).begin(), values.end());
  return values;
}

/// Of neighbouring rows with one key, only the first.
Rows first_of_each(Rows rows, const auto& keys) {
  rows.erase(std::ranges::unique(rows, {}, [&](size_t row) { return keys[row]; }).begin(),
             rows.end());
  return rows;
}

class Tester {
 public:
  Tester(const Prepared& prepared, const OutcomeModel& model)
      : prepared_(prepared), errors_(data_.outcomes.size(), NAN) {
    constexpr double negligible = 0.01;
    Numbers sums(runs_.size.size());
    Numbers counts(sums.size());
    double largest = 0;
    for (size_t k = 0; const size_t row : model.estimated_rows) {
      errors_[row] = data_.outcomes[row] - model.estimates[k++];
      largest = std::max(largest, std::abs(errors_[row]));
    }
    if (largest < negligible) return;
    // Replicates share the model's error, so only one of them counts. How they differ from each
    // other is pure error, which is tested by itself.
    for (const size_t row : model.estimated_rows) {
      const size_t run = runs_.group_of[row];
      if (counts[run]++ == 0) held_out_.push_back(row);
      sums[run] += data_.outcomes[row];
    }
    pure_errors_.resize(errors_.size());
    for (const size_t row : model.estimated_rows) {
      const size_t run = runs_.group_of[row];
      pure_errors_[row] = data_.outcomes[row] - (sums[run] / counts[run]);
      if (std::abs(pure_errors_[row]) > 1e-9) replicated_.push_back(row);
    }
  }

  /// `level` is that of each of the two tests.
  [[nodiscard]] std::optional<Dependence> test(const Suspect& suspect, double level) const {
    if (is_modelled(suspect)) return std::nullopt;
    Rows rows = across_groups(in_order(suspect, sequence(errors_.size())));
    const bool bare = suspect.kind == Kind::counter || suspect.kind == Kind::order;
    if (bare) rows = without_replicates(rows);
    if (rows.size() < fewest_rows) return std::nullopt;
    const std::vector<Numbers> columns = columns_at(rows);
    if (bare && is_listing(rows, columns)) return std::nullopt;
    const double series = replicated_.size() < fewest_rows ? 1 : 2;
    const auto correlated = [&](const Rows& some, const Numbers& errors) {
      const Rows ordered = across_groups(in_order(suspect, some));
      const auto [size, p_value] = along(suspect, ordered, pick(errors, ordered));
      return series * p_value < level && size >= dependence_policy.least_in_errors;
    };
    const bool shared = correlated(held_out_, errors_) || correlated(replicated_, pure_errors_);
    if (!shared && suspect.kind == Kind::order && is_sorted(columns)) return std::nullopt;

    std::optional<size_t> setting;
    double strongest =
        shared ? dependence_policy.least_in_errors : dependence_policy.least_in_settings;
    const size_t settings = prepared_.encoding.design.size();
    for (size_t i = 0; i < settings; ++i) {
      const auto [size, p_value] = along(suspect, rows, columns[i]);
      if (size <= strongest || p_value * static_cast<double>(settings) >
                                   (shared ? dependence_policy.level_with_errors : level))
        continue;
      strongest = size;
      setting = i;
    }
    if (!shared && !setting) return std::nullopt;
    return Dependence{worded(suspect, setting, strongest > 0.999), suspect.name,
                      suspect.kind != Kind::batch, setting.has_value()};
  }

 private:
  /// A model of time also covers groups that follow each other, and one of groups covers no time.
  [[nodiscard]] bool is_modelled(const Suspect& suspect) const {
    const Occasions& occasions = data_.occasions;
    if (suspect.kind != Kind::batch) return !occasions.times.empty();
    if (occasions.times.empty()) return !occasions.groups.empty();
    Numbers labels = pick(suspect.values, by_occasion(occasions));
    std::erase_if(labels, [](double label) { return std::isnan(label); });
    return changes_in(labels).size() <= 2 * group_values(labels).size.size();
  }

  /// Neighbours in one modelled group are alike for that reason, so only the first counts.
  [[nodiscard]] Rows across_groups(Rows rows) const {
    const Numbers& groups = data_.occasions.groups;
    if (groups.empty()) return rows;
    return first_of_each(std::move(rows), groups);
  }

  /// A few repeats of one run are usually listed together, whenever they were made.
  [[nodiscard]] Rows without_replicates(const Rows& rows) const {
    constexpr size_t few = 5;
    const Rows firsts = first_of_each(rows, runs_.group_of);
    return few * firsts.size() >= rows.size() ? firsts : rows;
  }

  /// The natural values of each design and context column.
  [[nodiscard]] std::vector<Numbers> columns_at(const Rows& rows) const {
    std::vector<Numbers> columns(variables_.size());
    for (const size_t row : rows) {
      for (size_t i = 0; const double value : decode(variables_, data_.inputs.row(row)))
        columns[i++].push_back(value);
    }
    return columns;
  }

  /// Whether the order is plainly not that of the runs: it is that of the outcomes, of a plan, or
  /// of a grid in which some column goes round and round its levels.
  [[nodiscard]] bool is_listing(const Rows& rows, const std::vector<Numbers>& columns) const {
    if (is_monotone(pick(prepared_.outcomes, rows))) return true;
    if (rows.size() < data_policy.fewest_groups &&
        is_response_surface(prepared_.encoding.design, data_))
      return true;
    return std::ranges::any_of(columns, [&](const Numbers& column) {
      const Numbers changes = changes_in(column);
      std::map<double, double> next;
      size_t foreseen = 0;
      for (size_t k = 1; k < changes.size(); ++k) {
        const auto [entry, fresh] = next.try_emplace(changes[k - 1], changes[k]);
        foreseen += !fresh && entry->second == changes[k] ? 1U : 0U;
        entry->second = changes[k];
      }
      // Any two values alternate, so those must also do so at nearly every row.
      const bool often = next.size() > 2
                             ? changes.size() > std::min(column.size() / 5, 50 * next.size())
                             : 10 * changes.size() > 9 * column.size();
      return often && changes.size() >= 2 * next.size() + 2 &&
             10 * foreseen >= 8 * (changes.size() - 1 - next.size());
    });
  }

  [[nodiscard]] bool is_sorted(const std::vector<Numbers>& columns) const {
    for (size_t i = 0; i < columns.size(); ++i) {
      const Numbers changes = changes_in(columns[i]);
      const bool together =
          is_category(variables_[i]) && changes.size() == variables_[i].levels.size();
      if (changes.size() > 1 && (together || is_monotone(changes))) return true;
    }
    return false;
  }

  [[nodiscard]] std::string worded(const Suspect& suspect, std::optional<size_t> setting,
                                   bool constant) const {
    const std::string name = quote(suspect.name);
    const bool batch = suspect.kind == Kind::batch;
    const std::string axis = suspect.kind == Kind::order ? "the order of the rows" : name;
    std::string advice = fmt::format("{} {}", batch ? "--group" : "--time", name);
    if (suspect.kind == Kind::order && data_.occasions.groups.empty())
      advice += " or, if they came in batches, --group";
    if (!setting) {
      return fmt::format("the outcome {} {}, so its interval may not hold for new runs; use {}",
                         batch ? "differs from group to group of" : "drifts along", axis, advice);
    }
    const std::string moved = quote(variables_[*setting].name);
    if (!batch) {
      return fmt::format(
          "{} moves along with {}, so drift could pass for its effect and feign the gain; use {}",
          moved, axis, advice);
    }
    return fmt::format(
        "{} changes {} between the groups of {}, so their luck could pass for its effect and feign "
        "the gain; use {}",
        moved, constant ? "only" : "mostly", name, advice);
  }

  const Prepared& prepared_;
  const Dataset& data_ = prepared_.data;
  std::vector<Variable> variables_ = all_columns(prepared_.encoding);
  RowGroups runs_ = replicates_of(data_);
  Numbers errors_;  ///< NaN for a row that was not held out
  Rows held_out_;
  Numbers pure_errors_;
  Rows replicated_;
};

}  // namespace

std::optional<Dependence> find_dependence(const Table& table, const Prepared& prepared,
                                          const OutcomeModel& model, const Names& used) {
  const std::vector<Suspect> suspects = suspects_in(table, prepared, used);
  const Tester tester(prepared, model);
  std::optional<Dependence> found;
  for (const Suspect& suspect : suspects) {
    auto own =
        tester.test(suspect, dependence_policy.level / 2 / static_cast<double>(suspects.size()));
    if (own && own->spoils_gain) return own;
    if (!found) found = std::move(own);
  }
  return found;
}

void plot_residuals(const Table& table, const Prepared& prepared, const std::string& column,
                    bool timed, OutcomeModel& model) {
  const bool by_row = timed && !has_column(table, column);
  const Column cells =
      timed ? occasion_columns(table, {.time = column}).time : table.column(column);
  Coordinates& places = model.plots.occasions;
  places.name = by_row ? "row" : column;
  Rows shown = sample(model.estimates.size(), most_plotted_runs);
  std::ranges::sort(shown, {}, [&](size_t k) { return model.estimated_rows[k]; });
  for (const size_t k : shown) {
    const size_t row = model.estimated_rows[k];
    const double cell = cells.values[prepared.rows[row]];
    if (std::isnan(cell)) continue;
    model.plots.residuals.push_back(prepared.outcomes[row] -
                                    model.scale.to_user(model.estimates[k]));
    if (timed) places.numbers.push_back(by_row ? cell + 1 : cell);
    if (!timed) places.labels.push_back(label_of(cells, cell));
  }
  if (!timed || !cells.dates || places.numbers.empty()) return;
  places.name += ", in days from the first";
  const double first = std::ranges::min(places.numbers);
  for (double& day : places.numbers) day -= first;
}

}  // namespace sobbo::engine
