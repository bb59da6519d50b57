// What a search minimises, and the constraints on outcomes that it must keep to.
#pragma once

#include <functional>
#include <memory>

#include "engine/problem/contexts.hpp"
#include "engine/support/interface.hpp"

namespace sobbo::engine {

/// A function of a design's inputs. The search may ask about a sample of the contexts.
class Objective : public Interface {
 public:
  virtual Numbers values(const Matrix& designs, const Contexts& contexts) = 0;
  virtual Matrix gradients(const Matrix& designs, const Contexts& contexts) = 0;

  /// The contexts evaluated for one value over `all`. The default makes the search sample them.
  [[nodiscard]] virtual size_t cost(const Contexts& /*all*/) const { return SIZE_MAX; }
  /// About `count` contexts that stand for `all` near `designs`.
  virtual Contexts sample(const Contexts& all, size_t count, const Matrix& /*designs*/) {
    return thin(all, count, 0);
  }

  [[nodiscard]] virtual bool is_smooth() const { return true; }
  /// If it is not: from now on its gradients round the corners off, over about this width.
  virtual void smooth(double /*width*/) {}
};

/// `function` must not exceed `bound`, or should equal it.
struct Constraint {
  std::shared_ptr<Objective> function;
  double bound = 0;
  bool equality = false;
  /// If set, this must not exceed the bound instead: the function plus a margin that varies slowly.
  std::function<Numbers(const Matrix&, const Contexts&)> with_margin = {};
  double slack = 0;  ///< by which a lenient check lets it pass the bound
};

}  // namespace sobbo::engine
