#include "kernels/cpu/parameters.hpp"

#include <cmath>

namespace sobbo::kernels::cpu {
namespace {

/// Adam on one parameter takes about as long as this many multiply-adds of a product.
constexpr size_t adam_work = 32;

}  // namespace

Parameters::Parameters(const Isa& isa, const Shape& shape) : isa_(isa), shape_(shape) {
  size_t transposed_floats = 0;
  for (size_t layer = 0; layer <= shape.depth; ++layer) {
    const size_t ins = fan_in(shape, layer);
    const size_t outs = fan_out(shape, layer);
    offsets_.push_back(floats_);
    for (size_t col = 0; col < outs; col += isa.panel) {
      slabs_.push_back({layer, col, std::min(isa.panel, outs - col), floats_});
      floats_ += (ins + 1) * isa.panel;
    }
    transposed_offsets_.push_back(transposed_floats);
    transposed_floats += Packing(isa).floats(outs, ins);
  }
  for (Floats* array : {&weights_, &gradient_, &mean_, &square_, &average_})
    array->reserve(floats_);
  transposed_.reserve(transposed_floats);
}

template <class Visit>
void Parameters::for_parameters(const Floats& array, Visit visit) const {
  size_t start = 0;
  for (size_t layer = 0; layer <= shape_.depth; ++layer) {
    const size_t outs = fan_out(shape_, layer);
    for (size_t row = 0; row <= fan_in(shape_, layer); ++row, start += outs) {
      Packing(isa_).along(layer_of(array, layer), row, outs,
                          [&](size_t col, float& slot) { visit(start + col, slot); });
    }
  }
}

void Parameters::reset(std::span<const double> weights) {
  for (const Floats* array : {&weights_, &gradient_, &mean_, &square_}) {
    std::fill_n(array->data(), floats_, 0.0F);
  }
  for_parameters(weights_,
                 [&](size_t index, float& slot) { slot = static_cast<float>(weights[index]); });
  std::copy_n(weights_.data(), floats_, average_.data());
  for (const Slab& slab : slabs_) transpose(slab);
}

void Parameters::read(Part part, std::span<double> values) const {
  const Floats* array = &weights_;
  if (part == Part::gradient) array = &gradient_;
  if (part == Part::average) array = &average_;
  for_parameters(*array, [&](size_t index, float slot) { values[index] = slot; });
}

void Parameters::transpose(const Slab& slab) {
  const size_t panel = isa_.panel;
  const size_t ins = fan_in(shape_, slab.layer);
  for (size_t first = 0; first < ins; first += panel) {
    const float* source = weights_.data() + slab.offset + first * panel;
    float* target = &Packing(isa_).at(transposed(slab.layer), slab.first_col, first);
    const size_t rows = std::min(panel, ins - first);
    for (size_t col = 0; col < slab.cols; ++col) {
      for (size_t row = 0; row < rows; ++row) target[col * panel + row] = source[row * panel + col];
    }
  }
}

void Parameters::update(Machine& machine, const Adam& adam, double step) {
  const double root = std::sqrt(1 - std::pow(adam.beta2, step));
  const AdamPass pass{
      .weights = weights_.data(),
      .gradient = gradient_.data(),
      .mean = mean_.data(),
      .square = square_.data(),
      .average = average_.data(),
      .beta1 = static_cast<float>(adam.beta1),
      .beta2 = static_cast<float>(adam.beta2),
      .rate = static_cast<float>(adam.rate * root / (1 - std::pow(adam.beta1, step))),
      .epsilon = static_cast<float>(adam.epsilon * root),
      .keep = static_cast<float>(1 - adam.rate * adam.decay),
      .blend = static_cast<float>((adam.average_power + 1) / (adam.average_power + step)),
      .rest1 = static_cast<float>(1 - adam.beta1),
      .rest2 = static_cast<float>(1 - adam.beta2)};
  machine.for_runs(slabs_.size(), 1, floats_ * adam_work, 0, [&](size_t index, size_t, float*) {
    const Slab& slab = slabs_[index];
    isa_.adam(pass, slab.offset, (fan_in(shape_, slab.layer) + 1) * isa_.panel);
    transpose(slab);  // while the slab is still in cache
  });
}

}  // namespace sobbo::kernels::cpu
