// Declaring flags to CLI11, with our own reading of their values.
#pragma once

#include <CLI/CLI.hpp>

#include "tools/cli/values.hpp"

namespace sobbo::tools {

/// Adds flags under one heading of a command's help.
class Flags {
 public:
  Flags(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  CLI::Option* text(const std::string& flag, const std::string& kind, const std::string& help,
                    const std::function<void(const std::string&)>& take) {
    const auto take_all = [flag, take](const CLI::results_t& values) {
      for (const std::string& value : values) {
        if (value.starts_with("--"))
          usage_error(fmt::format("{} needs a value before {}", flag, value));
        take(value);
      }
      return true;
    };
    return added_.emplace_back(
        command_.add_option(flag, take_all, help)->option_text(kind)->group(heading_));
  }

  CLI::Option* text(const std::string& flag, const std::string& kind, const std::string& help,
                    std::optional<std::string>& target) {
    return text(flag, kind, help, [&target](const std::string& value) { target = value; });
  }

  void toggle(const std::string& flag, const std::string& help, bool& target) {
    added_.push_back(command_.add_flag(flag, target, help)->group(heading_));
  }

  void repeated(const std::string& flag, const std::string& kind, const std::string& help,
                std::vector<std::string>& target) {
    text(flag, kind, help, [&target](const std::string& value) {
      target.push_back(value);
    })->take_all();
  }

  CLI::Option* files(const std::string& name, const std::string& help,
                     std::vector<std::string>& target) {
    return text(name, "FILE...", help,
                [&target](const std::string& value) { target.push_back(value); })
        ->expected(1, -1)
        ->allow_extra_args();
  }

  void names(const std::string& flag, const std::string& help, std::vector<std::string>& target) {
    repeated(flag, "A,B", help, target);
  }

  template <class Number, class Target>
  void number(const std::string& flag, const std::string& help, Target& target) {
    text(flag, std::is_integral_v<Number> ? "N" : "X", help,
         [flag, &target](const std::string& value) { target = to_number<Number>(flag, value); });
  }

  template <class Value, class Target>
  void choice(const std::string& flag, const std::vector<std::pair<std::string, Value>>& choices,
              const std::string& help, Target& target) {
    std::string all;
    for (const auto& entry : choices) all += (all.empty() ? "" : "|") + entry.first;
    text(flag, all, help, [=, &target](const std::string& value) {
      const auto found = std::ranges::find(choices, value, &std::pair<std::string, Value>::first);
      if (found == choices.end())
        usage_error(fmt::format("{}: '{}' is not one of {}", flag, value, all));
      target = found->second;
    });
  }

  void exclude(CLI::Option* other) const {
    for (CLI::Option* option : added_) option->excludes(other);
  }

 private:
  CLI::App& command_;
  std::string heading_;
  std::vector<CLI::Option*> added_;
};

}  // namespace sobbo::tools
