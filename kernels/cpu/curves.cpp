#include "kernels/cpu/curves.hpp"

#include "kernels/host/view.hpp"
#include "kernels/random.hpp"

namespace sobbo::kernels::cpu {
namespace {

size_t normal_count(const Paths& paths) { return (paths.position.cols - 2) * paths.from.cols; }

size_t uniform_pairs(const Isa& isa, const Paths& paths) {
  return round_up(divide_up(normal_count(paths), 2), isa.panel);
}

}  // namespace

Tables pack_tables(Machine& machine, const Paths& paths) {
  const Packing packing(machine.isa());
  const size_t nodes = paths.position.rows;
  const size_t terms = paths.position.cols;
  float* memory = machine.shared(2 * packing.floats(nodes, terms));
  const Tables tables{packing.take(memory, nodes, terms), packing.take(memory, nodes, terms)};
  for (size_t node = 0; node < nodes; ++node) {
    packing.put(tables.position, node, row_of<float>(paths.position, node));
    packing.put(tables.stride, node, row_of<float>(paths.stride, node));
  }
  return tables;
}

size_t Curve::floats(const Isa& isa, const Paths& paths) {
  return Packing(isa).floats(paths.position.cols, paths.from.cols) + 2 * uniform_pairs(isa, paths);
}

Curve::Curve(const Isa& isa, const Paths& paths, const Tables& tables, float*& memory)
    : isa_(isa),
      paths_(paths),
      tables_(tables),
      coefficients_(Packing(isa).take(memory, paths.position.cols, paths.from.cols)),
      pairs_(uniform_pairs(isa, paths)),
      draws_(memory) {
  memory += 2 * pairs_;
  Packing(isa).clear(coefficients_, paths.position.cols, paths.from.cols);
}

void Curve::draw(size_t item) {
  const size_t pair = item / paths_.count;
  const Packing packing(isa_);
  const auto from = row_of<float>(paths_.from, pair);
  const auto to = row_of<float>(paths_.to, pair);
  packing.put(coefficients_, 0, from);
  packing.along(coefficients_, 1, to.size(),
                [&](size_t i, float& slot) { slot = to[i] - from[i]; });
  if (pairs_ == 0) return;
  draw_normals(item);
  for (size_t term = 2; term < paths_.position.cols; ++term) {
    packing.along(coefficients_, term, to.size(), [&](size_t i, float& slot) {
      const size_t n = (term - 2) * to.size() + i;
      slot = draws_[n % 2 * pairs_ + n / 2];
    });
  }
}

void Curve::evaluate(size_t first, size_t count, Panels nodes, Panels strides) const {
  const Packing packing(isa_);
  const size_t terms = paths_.position.cols;
  const size_t inputs = paths_.from.cols;
  isa_.multiply({packing.from_row(tables_.position, first), coefficients_, nodes, count, terms,
                 inputs, false});
  isa_.multiply({packing.from_row(tables_.stride, first), coefficients_, strides, count, terms,
                 inputs, false});
}

// Leaves the even normals in the first half of `draws_`, and the odd ones in the second.
void Curve::draw_normals(size_t item) {
  float* const radii = draws_;
  float* const angles = draws_ + pairs_;
  const size_t step = index_at<float>(paths_.draw.step);
  const size_t blocks = divide_up(normal_count(paths_), 4);
  for (size_t block = 0; block < blocks; ++block) {
    const Words words = philox(paths_.draw.seed, Stream::paths, step, item, block);
    radii[2 * block] = uniform(words[0]);
    angles[2 * block] = uniform(words[1]);
    radii[2 * block + 1] = uniform(words[2]);
    angles[2 * block + 1] = uniform(words[3]);
  }
  const size_t padded = round_up(2 * blocks, isa_.lanes);
  for (size_t i = 2 * blocks; i < padded; ++i) radii[i] = angles[i] = 0.5F;
  isa_.box_muller(radii, angles, padded, static_cast<float>(paths_.spread));
}

}  // namespace sobbo::kernels::cpu
