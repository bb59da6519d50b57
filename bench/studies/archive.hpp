// The records of finished trials, one file each, from which a study resumes.
#pragma once

#include <filesystem>
#include <optional>

#include "bench/studies/trial.hpp"

namespace sobbo::bench {

class Archive {
 public:
  /// Makes the folder if it is absent.
  explicit Archive(std::filesystem::path folder);

  /// Unset if the trial has no file, or a damaged one.
  [[nodiscard]] std::optional<Record> find(const Trial& trial) const;
  /// Fails where `find` gives nothing.
  [[nodiscard]] Record get(const Trial& trial) const;

  /// Runs each trial that has no record, each data set on one of `threads` threads. Lower seeds go
  /// first, so a run that is cut short leaves about as many data sets of each task. Tells its
  /// progress on standard error, under `title`.
  void complete(std::string_view title, std::span<const Trial> trials, size_t threads) const;

 private:
  [[nodiscard]] std::filesystem::path path(const Trial& trial) const;
  void store(const Trial& trial, const Record& record) const;

  std::filesystem::path folder_;
};

}  // namespace sobbo::bench
