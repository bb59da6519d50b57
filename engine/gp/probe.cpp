#include "engine/gp/probe.hpp"

#include "engine/gp/mean.hpp"

namespace sobbo::engine::gp {
namespace {

class ProcessProbe final : public Probe {
 public:
  ProcessProbe(Algebra& algebra, const Process& process, const Contexts& contexts)
      : basis_(process.basis),
        anchors_(make_anchors(process)),
        mean_(algebra, process, anchors_),
        slopes_(basis_.design_inputs),
        site_(make_sites(basis_, Side::design, repeated(slopes_, 1))) {
    const Sites sites = make_sites(basis_, Side::context, view(contexts.inputs));
    average_ = mean_.average(sites, contexts.weights);
    for (size_t k = 0; k < mean_.members(); ++k)
      mean_.average_bumps(k, sites, contexts.weights, average_);
  }

  double value(std::span<const double> design) override {
    double sum = 0;
    const View values = kernels::column_major(&sum, 1, 1);
    move_sites(basis_, repeated(design, 1), site_);
    mean_.set_polynomial(site_, average_, values, as_row(slopes_));
    for (size_t k = 0; k < mean_.members(); ++k) mean_.add_bumps(k, site_, average_, values, {});
    return sum;
  }

  void gradient(std::span<const double> design, std::span<double> slopes) override {
    move_sites(basis_, repeated(design, 1), site_);
    mean_.set_polynomial(site_, average_, {}, as_row(slopes));
    for (size_t k = 0; k < mean_.members(); ++k)
      mean_.add_bumps(k, site_, average_, {}, as_row(slopes));
  }

 private:
  static View as_row(std::span<double> values) {
    return kernels::column_major(values.data(), 1, values.size());
  }

  const Basis& basis_;
  Anchors anchors_;
  Mean mean_;
  std::vector<double> slopes_;
  Sites site_;
  ContextMean average_;
};

}  // namespace

std::unique_ptr<Probe> make_probe(Algebra& algebra, const Process& process,
                                  const Contexts& contexts) {
  return std::make_unique<ProcessProbe>(algebra, process, contexts);
}

}  // namespace sobbo::engine::gp
