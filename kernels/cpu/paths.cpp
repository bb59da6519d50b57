#include <cmath>

#include "kernels/cpu/passes.hpp"
#include "kernels/host/view.hpp"
#include "kernels/random.hpp"

namespace sobbo::kernels::cpu {
namespace {

/// A task covers this many tiles of nodes, so that its last, partly filled tile matters little.
constexpr size_t tiles_per_task = 8;

/// The quadrature tables, packed once for all tasks.
struct Tables {
  Panels position;
  Panels stride;
};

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

/// One path at a time. Its coefficients are packed like a layer's weights, so evaluating the
/// polynomials at the nodes is the same product that runs the network.
class Curve {
 public:
  static size_t floats(const Isa& isa, const Paths& paths) {
    return Packing(isa).floats(paths.position.cols, paths.from.cols) +
           2 * uniform_pairs(isa, paths);
  }

  Curve(const Isa& isa, const Paths& paths, const Tables& tables, float*& memory)
      : isa_(isa),
        paths_(paths),
        tables_(tables),
        coefficients_(Packing(isa).take(memory, paths.position.cols, paths.from.cols)),
        pairs_(uniform_pairs(isa, paths)),
        draws_(memory) {
    memory += 2 * pairs_;
    Packing(isa).clear(coefficients_, paths.position.cols, paths.from.cols);
  }

  void draw(size_t pair, size_t path) {
    const Packing packing(isa_);
    const auto from = row_of<float>(paths_.from, pair);
    const auto to = row_of<float>(paths_.to, pair);
    packing.put(coefficients_, 0, from);
    packing.along(coefficients_, 1, to.size(),
                  [&](size_t i, float& slot) { slot = to[i] - from[i]; });
    if (pairs_ == 0) return;
    draw_normals(pair * paths_.count + path);
    for (size_t term = 2; term < paths_.position.cols; ++term) {
      packing.along(coefficients_, term, to.size(), [&](size_t i, float& slot) {
        const size_t n = (term - 2) * to.size() + i;
        slot = draws_[n % 2 * pairs_ + n / 2];
      });
    }
  }

  /// Writes nodes [first, first + count) and their dr to the top rows of two matrices.
  void evaluate(size_t first, size_t count, Panels nodes, Panels strides) const {
    const Packing packing(isa_);
    const size_t terms = paths_.position.cols;
    const size_t inputs = paths_.from.cols;
    isa_.multiply({packing.from_row(tables_.position, first), coefficients_, nodes, count, terms,
                   inputs, false});
    isa_.multiply({packing.from_row(tables_.stride, first), coefficients_, strides, count, terms,
                   inputs, false});
  }

 private:
  static size_t normal_count(const Paths& paths) {
    return (paths.position.cols - 2) * paths.from.cols;
  }

  static size_t uniform_pairs(const Isa& isa, const Paths& paths) {
    return round_up(divide_up(normal_count(paths), 2), isa.panel);
  }

  /// Leaves the even normals in the first half of `draws_`, and the odd ones in the second.
  void draw_normals(size_t item) {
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

  const Isa& isa_;
  const Paths& paths_;
  Tables tables_;
  Panels coefficients_;
  size_t pairs_;
  float* draws_;
};

void pick_worst(Tensor integrals, Tensor rise, Tensor worst) {
  for (size_t pair = 0; pair < integrals.rows; ++pair) {
    const auto sums = row_of<float>(integrals, pair);
    const float target = elements<float>(rise)[pair];
    const auto found =
        std::ranges::max_element(sums, {}, [target](float sum) { return std::abs(sum - target); });
    elements<float>(worst)[pair] = static_cast<float>(found - sums.begin());
  }
}

}  // namespace

// A task streams the nodes of its paths through one tile: a tile may hold many short paths, or a
// piece of a long one.
void integrate(Machine& machine, const Layers& layers, const Paths& paths, Tensor rise,
               Tensor integrals, Tensor worst) {
  const Packing packing(layers.isa);
  const Tables tables = pack_tables(machine, paths);
  const size_t nodes = paths.position.rows;
  const size_t inputs = paths.from.cols;
  const size_t capacity = machine.tile_rows(layers.shape);

  const auto body = [&](size_t first, size_t count, float* scratch) {
    const InferenceTile tile(layers, capacity, scratch);
    const Panels strides = packing.take(scratch, capacity, inputs);
    Curve curve(layers.isa, paths, tables, scratch);
    size_t next_path = first;
    size_t drawn_nodes = nodes;
    size_t summed_path = first;
    size_t summed_nodes = 0;
    double sum = 0;
    for (size_t left = count * nodes; left > 0;) {
      const size_t rows = std::min(capacity, left);
      for (size_t row = 0; row < rows;) {
        if (drawn_nodes == nodes) {
          curve.draw(next_path / paths.count, next_path % paths.count);
          ++next_path;
          drawn_nodes = 0;
        }
        const size_t piece = std::min(rows - row, nodes - drawn_nodes);
        curve.evaluate(drawn_nodes, piece, packing.from_row(tile.input(), row),
                       packing.from_row(strides, row));
        drawn_nodes += piece;
        row += piece;
      }
      const Panels field = tile.forward(rows);
      for (size_t row = 0; row < rows; ++row) {
        sum += packing.dot(field, strides, row, inputs);
        if (++summed_nodes < nodes) continue;
        elements<float>(integrals)[summed_path++] = static_cast<float>(sum);
        summed_nodes = 0;
        sum = 0;
      }
      left -= rows;
    }
  };

  const size_t items = paths.from.rows * paths.count;
  const size_t work = items * nodes * parameter_count(layers.shape);
  const size_t floats = InferenceTile::floats(layers, capacity) + packing.floats(capacity, inputs) +
                        Curve::floats(layers.isa, paths);
  machine.for_runs(items, machine.share(items, divide_up(tiles_per_task * capacity, nodes), work),
                   work, floats, body);
  if (size(rise) > 0) pick_worst(integrals, rise, worst);
}

void path_nodes(Machine& machine, const Paths& paths, Tensor chosen, Tensor nodes, Tensor strides) {
  const Packing packing(machine.isa());
  const Tables tables = pack_tables(machine, paths);
  const size_t length = paths.position.rows;
  const auto body = [&](size_t first, size_t count, float* scratch) {
    const Panels packed_nodes = packing.take(scratch, length, nodes.cols);
    const Panels packed_strides = packing.take(scratch, length, nodes.cols);
    Curve curve(machine.isa(), paths, tables, scratch);
    for (size_t pair = first; pair < first + count; ++pair) {
      curve.draw(pair, index_at<float>(chosen, pair));
      curve.evaluate(0, length, packed_nodes, packed_strides);
      for (size_t node = 0; node < length; ++node) {
        packing.get(packed_nodes, node, row_of<float>(nodes, pair * length + node));
        packing.get(packed_strides, node, row_of<float>(strides, pair * length + node));
      }
    }
  };
  const size_t pairs = paths.from.rows;
  const size_t work = 2 * size(nodes) * paths.position.cols;
  machine.for_runs(pairs, machine.share(pairs, pairs, work), work,
                   2 * packing.floats(length, nodes.cols) + Curve::floats(machine.isa(), paths),
                   body);
}

}  // namespace sobbo::kernels::cpu
