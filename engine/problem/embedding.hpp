// The inputs as the surrogates see them, which are a linear function of the coded inputs.
//
// A side's numbers and tested levels come first, then its descriptors, and then an extra input for
// each untried level. Such a level is the mean of the tested ones, with its own descriptors and its
// extra input. Only a surrogate that can take new inputs gets those.
#pragma once

#include "engine/problem/contexts.hpp"
#include "engine/problem/encoding.hpp"

namespace sobbo::engine {

/// Of the design's inputs, or of the context's.
class LinearMap {
 public:
  LinearMap() = default;
  LinearMap(size_t from, size_t to) : entries_(from), size_(to) {}

  void add(size_t from, size_t to, double weight) { entries_[from].emplace_back(to, weight); }

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] size_t source_size() const { return entries_.size(); }

  /// Both overwrite their second argument. `pull_back` is the transpose, for a gradient.
  void apply(NumberSpan source, std::span<double> target) const;
  void pull_back(NumberSpan gradient, std::span<double> result) const;

  [[nodiscard]] Matrix apply(const Matrix& rows) const;
  [[nodiscard]] Contexts apply(const Contexts& contexts) const;
  [[nodiscard]] Matrix pull_back(const Matrix& gradients) const;

 private:
  std::vector<std::vector<std::pair<size_t, double>>> entries_;
  size_t size_ = 0;
};

/// For each extra input, a weight on each input of `Embedding::inner`. Its prior variance is the
/// weighted sum of theirs.
struct ExtraInputs {
  Matrix design;
  Matrix context;
};

struct Embedding {
  Encoding inner;  ///< with only the tested levels, and a column for each descriptor
  LinearMap design;
  LinearMap context;
  ExtraInputs extra;
};

/// Whether the surrogates see the coded inputs as they are.
bool is_plain(const Encoding& encoding);

/// Without `extras`, the maps leave the extra inputs out.
Embedding embedding_of(const Encoding& encoding, bool extras);

/// For rows of design and context inputs.
Matrix embedded(const Embedding& embedding, const Matrix& points);
Dataset embedded(const Embedding& embedding, Dataset data);

}  // namespace sobbo::engine
