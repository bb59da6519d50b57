// Writes the man page, the shell completion and Python's keywords into a folder, from the command's
// own flags.
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "sobbo/devices.hpp"
#include "tools/cli/arguments.hpp"
#include "tools/cli/console.hpp"

namespace {

constexpr std::string_view page = R"(.TH SOBBO 1 "" "sobbo {}" "User Commands"
.SH NAME
sobbo \- find the best design from a table of past experiments
.SH SYNOPSIS
.nf
\fBsobbo optimize\fR \fItable\fR... \fIflag\fR...
\fBsobbo optimize \-\-model\fR \fImodel\fR [\fIflag\fR...]
\fBsobbo suggest\fR [\fItable\fR...] \fIflag\fR...
\fBsobbo predict\fR \fImodel designs\fR [\fIflag\fR...]
\fBsobbo inspect\fR \fItable\fR... [\fIflag\fR...]
\fBsobbo devices\fR
.fi
.SH DESCRIPTION
Each row of the table holds a design (what you can set), a context (what you cannot) and an outcome.
.B sobbo
finds the design that is best on average over the contexts, with a 90% interval.
The result goes to standard output, and progress and warnings to standard error.
.SH EXAMPLE
.nf
sobbo optimize runs.csv \-\-design speed,feed \-\-context wear \e
    \-\-minimize roughness \-\-report answer.html
.fi
{}.SH EXIT STATUS
0 for an answer, 2 for bad usage or input, and 1 for anything else.
.SH SEE ALSO
The manual, in
.I share/doc/sobbo
under the prefix of the installation.
)";

constexpr std::string_view script = R"sh(# shellcheck shell=bash
# Completion for bash. Where it offers nothing, the shell offers files.
_sobbo() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD-1]}} offers=
  if ((COMP_CWORD == 1)); then
    offers='{} --help --help-all --version'
  elif [[ $word == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case $before in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}}
complete -o default -F _sobbo sobbo
)sh";

constexpr std::string_view python =
    R"py("""The keywords. Each is a flag of the command, with underscores for hyphens: see docs/cli.md.

`./dev format` writes this file from the flags, so change those and not this.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]
Names: TypeAlias = str | Sequence[str]
# A pandas or Polars frame, a dict of columns, a NumPy array, a path or a list of paths.
Data: TypeAlias = Any


class Reading(TypedDict, total=False):
{}

class Running(Reading, total=False):
{}    progress: Callable[[str, int, int], object] | None


class Searching(Running, total=False):
{}

class Roles(Reading, total=False):
{}    columns: Sequence[str] | None


class Fitting(Roles, Searching, total=False):
{}

class Batching(TypedDict, total=False):
{}

class Planning(Searching, Batching, total=False):
    pass


class Suggesting(Fitting, Batching, total=False):
    pass
)py";

std::string members(const sobbo::tools::Keywords& keywords) {
  std::string lines;
  for (const auto& [flag, type] : keywords) {
    std::string name = flag.substr(2);
    std::ranges::replace(name, '-', '_');
    lines += fmt::format("    {}: {}{}\n", name, type,
                         type == "bool" || type == "Data" ? "" : " | None");
  }
  return lines;
}

std::string roff(std::string_view text) {
  std::string result = "\\&";
  for (const char letter : text) {
    if (letter == '\'') {
      result += "\\(aq";
    } else {
      result += letter == '-' ? "\\-" : std::string(1, letter);
    }
  }
  return result;
}

std::string man_page(const std::vector<CLI::App*>& commands) {
  std::string body;
  for (const CLI::App* command : commands) {
    body += fmt::format(".SH \"sobbo {}\"\n{}.\n", command->get_name(),
                        roff(command->get_description()));
    std::string group = "Options";
    for (const CLI::Option* option : command->get_options()) {
      if (option->get_group() != group)
        body += fmt::format(".SS {}\n", group = option->get_group());
      const std::string flag =
          option->nonpositional() ? fmt::format("\\fB{}\\fR ", roff(option->get_name())) : "";
      body += fmt::format(".TP\n{}{}\n{}\n", flag, roff(option->get_option_text()),
                          roff(option->get_description()));
    }
  }
  return fmt::format(page, sobbo::version(), body);
}

/// The words of a flag's value such as "auto|dgi|etd", without those that stand for something.
std::vector<std::string> choices(const std::string& kind) {
  std::vector<std::string> words;
  std::istringstream stream(kind);
  for (std::string word; std::getline(stream, word, '|');) {
    if (word.find_first_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ'") == std::string::npos)
      words.push_back(word);
  }
  return words;
}

std::string completion(const std::vector<CLI::App*>& commands) {
  const auto offer = [](const std::string& after, const std::vector<std::string>& words) {
    return words.empty() ? ""
                         : fmt::format("      {}) offers='{}' ;;\n", after, fmt::join(words, " "));
  };
  std::vector<std::string> names;
  std::string flags;
  std::set<std::string> values;
  for (const CLI::App* command : commands) {
    std::vector<std::string> own;
    for (const CLI::Option* option : command->get_options()) {
      if (option->nonpositional())
        values.insert(
            offer(own.emplace_back(option->get_name()), choices(option->get_option_text())));
    }
    flags += offer(names.emplace_back(command->get_name()), own);
  }
  return fmt::format(script, fmt::join(names, " "), flags, fmt::join(values, ""));
}

}  // namespace

// NOLINTNEXTLINE(misc-const-correctness): the standard fixes this signature
int main(int argc, char** argv) {
  try {
    if (argc != 2) sobbo::tools::usage_error("name the folder to write to");
    CLI::App app;
    sobbo::tools::Arguments unused;
    const auto [reading, running, searching, roles, fitting, batching] = declare(app, unused);
    const std::vector<CLI::App*> commands = app.get_subcommands([](CLI::App*) { return true; });
    const std::filesystem::path folder = argv[1];
    sobbo::write_file(folder / "sobbo.1", man_page(commands));
    sobbo::write_file(folder / "sobbo.bash", completion(commands));
    sobbo::write_file(folder / "_options.py",
                      fmt::format(python, members(reading), members(running), members(searching),
                                  members(roles), members(fitting), members(batching)));
    return 0;
  } catch (const std::exception& error) {
    sobbo::tools::print_note(error.what());
    return 1;
  }
}
