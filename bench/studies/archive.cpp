#include "bench/studies/archive.hpp"

#include <atomic>
#include <future>
#include <nlohmann/json.hpp>

#include "bench/tasks/instance.hpp"
#include "engine/io/files.hpp"
#include "sobbo/io.hpp"

namespace sobbo::bench {
namespace {

/// The trials of one task and seed, by their descriptions.
using Job = std::map<std::string, const Trial*>;

}  // namespace

Archive::Archive(std::filesystem::path folder) : folder_(std::move(folder)) {
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error)
    engine::refuse("cannot make the folder {}: {}", engine::shown(folder_), error.message());
}

std::filesystem::path Archive::path(const Trial& trial) const {
  return folder_ / fmt::format("{}-{}-{:016x}.json", trial.task->name, trial.seed,
                               seed_from(describe(trial), 0));
}

std::optional<Record> Archive::find(const Trial& trial) const {
  const std::filesystem::path file = path(trial);
  if (!std::filesystem::exists(file)) return std::nullopt;
  try {
    const auto json = nlohmann::json::parse(engine::read_file(file));
    if (json.at("trial") != describe(trial)) return std::nullopt;
    return json.at("record").get<Record>();
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

Record Archive::get(const Trial& trial) const {
  std::optional<Record> record = find(trial);
  if (!record)
    engine::fail("{} is missing, or holds no finite figures", engine::shown(path(trial)));
  return *std::move(record);
}

void Archive::store(const Trial& trial, const Record& record) const {
  write_file(path(trial), nlohmann::json{{"trial", describe(trial)}, {"record", record}}.dump());
}

void Archive::complete(std::string_view title, std::span<const Trial> trials,
                       size_t threads) const {
  std::map<std::pair<std::uint64_t, std::string>, Job> by_data_set;
  for (const Trial& trial : trials) {
    if (!find(trial)) by_data_set[{trial.seed, trial.task->name}][describe(trial)] = &trial;
  }
  std::vector<Job> jobs;
  jobs.reserve(by_data_set.size());
  for (auto& entry : by_data_set) jobs.push_back(std::move(entry.second));

  if (!jobs.empty()) fmt::print(stderr, "{}: {} data sets to do\n", title, jobs.size());
  std::atomic<size_t> next = 0;
  std::atomic<size_t> done = 0;
  const auto work = [&] {
    for (size_t index = next++; index < jobs.size(); index = next++) {
      const Trial& first = *jobs[index].begin()->second;
      const Instance instance(*first.task, first.seed);
      for (const auto& [description, trial] : jobs[index]) {
        try {
          store(*trial, run_trial(*trial, instance));
        } catch (const std::exception& error) {
          next = jobs.size();
          engine::fail("{}, in the trial {}", error.what(), description);
        }
      }
      fmt::print(stderr, "{}: {} of {}, {} seed {}\n", title, ++done, jobs.size(), first.task->name,
                 first.seed);
    }
  };
  std::vector<std::future<void>> workers;
  while (workers.size() < std::min(threads, jobs.size()))
    workers.push_back(std::async(std::launch::async, work));
  for (std::future<void>& worker : workers) worker.get();
}

}  // namespace sobbo::bench
