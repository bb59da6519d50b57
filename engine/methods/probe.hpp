// One part of an ensemble, averaged over fixed contexts and asked about one design at a time.
#pragma once

#include <span>

namespace sobbo::engine {

/// Only its first calls may allocate.
class Probe {
 public:
  Probe() = default;
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;
  virtual ~Probe() = default;

  virtual double value(std::span<const double> design) = 0;
  virtual void gradient(std::span<const double> design, std::span<double> slopes) = 0;
};

}  // namespace sobbo::engine
