#include <cmath>

#include "kernels/cpu/curves.hpp"
#include "kernels/cpu/passes.hpp"
#include "kernels/host/view.hpp"

namespace sobbo::kernels::cpu {
namespace {

/// A task covers several tiles if they are quick, and one if another thread would wait long for it.
constexpr size_t task_work = 16'000'000;

}  // namespace

void pick_worst(Tensor integrals, Tensor rise, Tensor worst) {
  for (size_t pair = 0; pair < integrals.rows; ++pair) {
    const auto sums = row_of<float>(integrals, pair);
    const float target = elements<float>(rise)[pair];
    const auto found =
        std::ranges::max_element(sums, {}, [target](float sum) { return std::abs(sum - target); });
    elements<float>(worst)[pair] = static_cast<float>(found - sums.begin());
  }
}

// A task streams the nodes of its paths through one tile: a tile may hold many short paths, or a
// piece of a long one.
void integrate(Machine& machine, const Layers& layers, const Paths& paths, Tensor integrals,
               std::span<const std::uint32_t> only) {
  const Packing packing(layers.isa);
  const Tables tables = pack_tables(machine, paths);
  const size_t nodes = paths.position.rows;
  const size_t inputs = paths.from.cols;
  const size_t capacity = machine.tile_rows(layers.shape);
  const auto item = [only](size_t index) { return only.empty() ? index : size_t{only[index]}; };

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
          curve.draw(item(next_path++));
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
        elements<float>(integrals)[item(summed_path++)] = static_cast<float>(sum);
        summed_nodes = 0;
        sum = 0;
      }
      left -= rows;
    }
  };

  const size_t items = only.empty() ? paths.from.rows * paths.count : only.size();
  const size_t work = items * nodes * parameter_count(layers.shape);
  const size_t floats = InferenceTile::floats(layers, capacity) + packing.floats(capacity, inputs) +
                        Curve::floats(layers.isa, paths);
  const size_t tiles =
      std::clamp<size_t>(task_work / (capacity * parameter_count(layers.shape)), 1, 8);
  machine.for_runs(items, machine.share(items, std::max<size_t>(1, tiles * capacity / nodes), work),
                   work, floats, body);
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
      curve.draw(pair * paths.count + index_at<float>(chosen, pair));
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
