// Choosing a sheet of an xlsx workbook.
#include <algorithm>
#include <map>

#include "engine/io/header.hpp"
#include "engine/io/sheet.hpp"
#include "engine/io/unicode.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/limits.hpp"
#include "engine/support/text.hpp"

namespace sobbo::engine::io {
namespace {

struct Link {
  std::string type;  ///< the last word of it
  std::string part;
};

using Links = std::map<std::string, Link>;

/// What a part, or the package as a whole, refers to.
Links links_of(Package& package, const std::filesystem::path& part) {
  const std::filesystem::path folder = part.parent_path();
  const std::string list = (folder / "_rels" / part.filename()).generic_string() + ".rels";
  Links links;
  const auto open = [&](const Element& element) {
    if (element.name != "Relationship") return;
    const std::string_view type = attribute(element, "Type");
    const auto target =
        (folder / part_name(attribute(element, "Target"))).lexically_normal().relative_path();
    links[std::string(attribute(element, "Id"))] = {std::string(type.substr(type.rfind('/') + 1)),
                                                    target.generic_string()};
  };
  if (package.has(list)) package.read(list, {open});
  return links;
}

std::string part_of(const Links& links, std::string_view type) {
  for (const auto& entry : links) {
    if (entry.second.type == type) return entry.second.part;
  }
  return {};
}

struct Tab {
  std::string name;
  std::string part;
  bool hidden = false;
};

struct Workbook {
  std::vector<Tab> tabs;
  Shared shared;
};

Workbook open_workbook(Package& package) {
  const std::string part = part_of(links_of(package, ""), "officeDocument");
  if (!part.ends_with(".xml"))
    refuse("this is an archive, but no xlsx workbook; save it as xlsx or CSV");
  const Links links = links_of(package, part);
  Workbook book;
  const auto open = [&](const Element& element) {
    if (is_one_of(attribute(element, "date1904"), {"1", "true"}))
      book.shared.counts_from_1904 = true;
    if (is_one_of(attribute(element, "fullCalcOnLoad"), {"1", "true"}) ||
        is_one_of(attribute(element, "calcOnSave"), {"0", "false"}))
      book.shared.stale = true;
    if (element.name != "sheet") return;
    const auto link = links.find(std::string(attribute(element, "id")));
    if (link == links.end() || link->second.type != "worksheet") return;
    if (book.tabs.size() == limits::sheets)
      refuse("the workbook has more than the limit of {} sheets", limits::sheets);
    const std::string_view state = attribute(element, "state");
    book.tabs.push_back({unescaped(attribute(element, "name")), link->second.part,
                         !state.empty() && state != "visible"});
  };
  package.read(part, {open});
  if (book.tabs.empty()) refuse("this is no workbook, or it has no sheet of cells");
  if (const std::string strings = part_of(links, "sharedStrings"); package.has(strings))
    book.shared.strings = read_strings(package, strings);
  if (const std::string styles = part_of(links, "styles"); package.has(styles))
    book.shared.styles = read_styles(package, styles);
  return book;
}

const Tab& named_tab(const std::vector<Tab>& tabs, const std::string& wanted) {
  std::vector<std::string> names;
  for (const Tab& tab : tabs) {
    if (name_key(tab.name) == name_key(wanted)) return tab;
    names.push_back(tab.name);
  }
  const size_t number = std::ranges::all_of(wanted, is_digit) ? to_count(wanted) : 0;
  if (number >= 1 && number <= tabs.size()) return tabs[number - 1];
  refuse("the workbook has no sheet {}. {}", quote(wanted), suggest(wanted, names));
}

/// The visible sheets with a header that has the most expected names.
std::vector<const Tab*> likely_tabs(Package& package, const Workbook& book,
                                    const ReadOptions& options, size_t& most) {
  std::vector<const Tab*> best;
  for (const Tab& tab : book.tabs) {
    if (tab.hidden) continue;
    const Sheet head = read_cells(package, tab.part, book.shared,
                                  sample_records + options.header_line.value_or(0));
    try {
      const Header header = find_header(head.text, true, options);
      if (header.row + 1 == header.sample.rows().size() || header.matches < most) continue;
      if (header.matches > most) best.clear();
      most = header.matches;
      best.push_back(&tab);
    } catch (const Error&) {
      continue;  // It holds no table.
    }
  }
  return best;
}

}  // namespace

Sheet read_sheet(std::string_view bytes, const ReadOptions& options) {
  Package package(bytes);
  const Workbook book = open_workbook(package);
  std::vector<const Tab*> tabs;
  size_t matches = 0;
  if (!options.sheet.empty()) {
    tabs = {&named_tab(book.tabs, options.sheet)};
  } else if (book.tabs.size() > 1) {
    tabs = likely_tabs(package, book, options, matches);
  }
  if (tabs.empty()) tabs = {book.tabs.data()};
  std::vector<std::string> names;
  names.reserve(tabs.size());
  for (const Tab* tab : tabs) names.push_back(quote(tab->name));
  if (tabs.size() > 1 && matches > 0)
    refuse("the sheets {} all have these columns; choose one with --sheet", fmt::join(names, ", "));
  Sheet sheet = read_cells(package, tabs[0]->part, book.shared, SIZE_MAX);
  sheet.name = tabs[0]->name;
  if (tabs.size() > 1) {
    sheet.warnings.push_back(
        fmt::format("the first of the sheets {} was read; see --sheet", fmt::join(names, ", ")));
  }
  return sheet;
}

}  // namespace sobbo::engine::io
