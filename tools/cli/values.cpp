#include "tools/cli/values.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "engine/table/number.hpp"

namespace sobbo::tools {
namespace {

constexpr std::size_t nowhere = std::string::npos;

/// The place of the '=' after the longest known name that `text` starts with.
std::size_t equals_after_name(std::string_view text, const Names& known) {
  const std::size_t start = std::min(text.find_first_not_of(' '), text.size());
  std::size_t best = nowhere;
  for (const std::string& name : known) {
    if (!text.substr(start).starts_with(name)) continue;
    const std::size_t next = text.find_first_not_of(' ', start + name.size());
    if (next != nowhere && text[next] == '=' && (best == nowhere || next > best)) best = next;
  }
  return best;
}

/// The three parts of NAME=LOW..HIGH.
std::array<std::string, 3> split_ends(std::string_view flag, std::string_view example,
                                      const std::string& text) {
  const std::size_t equals = text.rfind('=');
  const std::size_t dots = text.find("..", equals);
  if (dots == nowhere || text.find("...", equals) != nowhere) {
    usage_error(fmt::format("{}: '{}' is not of the form NAME=LOW..HIGH, such as '{}'", flag, text,
                            example));
  }
  if (text.find("..") < equals && text.find('=') < equals) {
    usage_error(fmt::format("{}: '{}' holds several {}s; repeat the flag for each", flag, text,
                            flag.substr(2)));
  }
  return {trimmed(text.substr(0, equals)), text.substr(equals + 1, dots - equals - 1),
          text.substr(dots + 2)};
}

}  // namespace

std::string trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return std::string(text.substr(0, text.find_last_not_of(" \t") + 1));
}

char to_separator(const std::string& text) {
  if (text == "tab" || text == "\\t") return '\t';
  if (text == "space") return ' ';
  if (text.size() != 1)
    usage_error(fmt::format("--separator: '{}' is not one ASCII character, tab or space", text));
  return text[0];
}

Bound to_bound(const std::string& text) {
  const auto [name, low, high] = split_ends("--bound", "speed=200..300", text);
  const std::string flag = fmt::format("--bound '{}'", text);
  const auto end = [&](const std::string& word) {
    const auto date = engine::parse_quantity(trimmed(word));
    return date ? *date : to_number<double>(flag, word);
  };
  return {name, end(low), end(high)};
}

OutcomeRange to_range(const std::string& text) {
  const auto [name, low, high] = split_ends("--range", "yield=0..100", text);
  const auto end = [&](const std::string& word) -> std::optional<double> {
    if (trimmed(word).empty()) return std::nullopt;
    return to_number<double>(fmt::format("--range '{}'", text), word);
  };
  return {name, end(low), end(high)};
}

Desire to_desire(const std::string& text) {
  const auto reject = [&] {
    usage_error(
        fmt::format("--desire: '{}' is not of the form 'Y=max:LOW..HIGH', 'Y=min:LOW..HIGH' or "
                    "'Y=LOW..TARGET..HIGH'; repeat the flag for each outcome",
                    text));
  };
  const std::size_t equals = text.rfind('=');
  if (equals == nowhere || text.find("...", equals) != nowhere || text.find("..") < equals)
    reject();
  const std::string flag = fmt::format("--desire '{}'", text);
  Desire desire{trimmed(text.substr(0, equals))};
  std::string rest = engine::lower_case(trimmed(text.substr(equals + 1)));
  if (const std::size_t at = rest.find('@'); at != nowhere) {
    desire.weight = to_number<double>(flag, rest.substr(at + 1));
    rest.resize(at);
  }
  const std::size_t colon = rest.find(':');
  const std::string goal = colon == nowhere ? "" : trimmed(rest.substr(0, colon));
  if (!engine::is_one_of(goal, {"", "max", "min"}) || rest.find("..") == nowhere) reject();
  std::vector<double> numbers;
  for (std::size_t first = colon + 1, dots = 0; dots != nowhere; first = dots + 2) {
    dots = rest.find("..", first);
    numbers.push_back(to_number<double>(flag, rest.substr(first, dots - first)));
  }
  if (numbers.size() != (goal.empty() ? 3 : 2)) reject();
  if (goal != "min") desire.low = numbers[0];
  desire.ideal = numbers[goal == "min" ? 0 : 1];
  if (goal != "max") desire.high = numbers.back();
  return desire;
}

Step to_step(const std::string& name, const std::string& text) {
  constexpr std::string_view word = " from ";
  const std::string flag = fmt::format("--step '{}'", name);
  const std::size_t from = text.find(word);
  Step step{name, to_number<double>(flag, text.substr(0, from))};
  if (from != nowhere) step.from = to_number<double>(flag, text.substr(from + word.size()));
  return step;
}

TradeOff to_trade_off(const std::string& text) {
  if (!text.starts_with("min:") && !text.starts_with("max:")) {
    usage_error(
        fmt::format("--trade-off: say which way is better, with 'min:{0}' or 'max:{0}'", text));
  }
  return {trimmed(text.substr(4)), text.starts_with("min:") ? Goal::minimize : Goal::maximize};
}

std::size_t to_choice(const std::string& flag, std::string_view list, const std::string& text) {
  const Names words = engine::choices_in(list);
  const auto found = std::ranges::find_if(words, [&](const std::string& word) {
    return text == word || (text.starts_with(word + ":") && list.find(word + ":") != nowhere);
  });
  if (found == words.end()) usage_error(fmt::format("{}: '{}' is not one of {}", flag, text, list));
  return static_cast<std::size_t>(found - words.begin());
}

Names to_names(const Names& entries, const Names& known) {
  Names names;
  for (const std::string& entry : entries) {
    const bool whole = std::ranges::count(known, entry) > 0;
    std::istringstream stream(entry);
    for (std::string name; std::getline(stream >> std::ws, name, whole ? '\0' : ',');)
      names.push_back(trimmed(name));
  }
  return names;
}

std::vector<Levels> to_lists(const std::string& flag, const Names& entries, const Names& known) {
  std::vector<Levels> all;
  for (const std::string& entry : entries) {
    std::size_t equals = equals_after_name(entry, known);
    if (equals == nowhere) equals = entry.find('=');
    if (equals == nowhere)
      usage_error(fmt::format("{}: '{}' is not of the form NAME=A,B", flag, entry));
    const std::string name = trimmed(entry.substr(0, equals));
    auto own = std::ranges::find(all, name, &Levels::name);
    if (own == all.end()) own = all.insert(own, {name});
    std::string label;
    bool quoted = false;
    char before = 0;
    for (const char letter : entry.substr(equals + 1) + ',') {
      if (letter == ',' && !quoted) {
        own->labels.push_back(trimmed(std::exchange(label, {})));
      } else if (letter != '"' || (!quoted && before == '"')) {
        label += letter;
      }
      quoted = quoted != (letter == '"');
      before = letter;
    }
    if (quoted) usage_error(fmt::format("{}: a quote in '{}' is never closed", flag, entry));
  }
  return all;
}

std::vector<std::pair<std::string, std::string>> to_pairs(const std::string& flag,
                                                          const Names& entries,
                                                          const Names& known) {
  std::vector<std::pair<std::string, std::string>> pairs;
  for (std::string_view rest : entries) {
    for (std::size_t comma = 0; comma != nowhere; rest.remove_prefix(comma + 1)) {
      std::size_t equals = equals_after_name(rest, known);
      if (equals == nowhere) equals = rest.find('=');
      if (equals == nowhere)
        usage_error(fmt::format("{}: '{}' is not of the form NAME=VALUE", flag, rest));
      comma = rest.find(',', equals);
      while (comma != nowhere && equals_after_name(rest.substr(comma + 1), known) == nowhere)
        comma = rest.find(',', comma + 1);
      pairs.emplace_back(trimmed(rest.substr(0, equals)),
                         trimmed(rest.substr(0, comma).substr(equals + 1)));
    }
  }
  return pairs;
}

}  // namespace sobbo::tools
