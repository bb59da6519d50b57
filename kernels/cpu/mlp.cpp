#include "kernels/cpu/passes.hpp"
#include "kernels/host/view.hpp"

namespace sobbo::kernels::cpu {
namespace {

/// How a batch is cut into the tiles of a trace.
class Tiling {
 public:
  Tiling(const Machine& machine, const Layers& layers, size_t rows, size_t tangents)
      : layers_(layers),
        tangents_(tangents),
        work_(rows * (1 + tangents) * parameter_count(layers.shape)),
        groups_(
            machine.share(rows, divide_up(machine.tile_rows(layers.shape), 1 + tangents), work_)),
        floats_(TracedTile::floats(layers, groups_, tangents)) {}

  [[nodiscard]] size_t work() const { return work_; }
  [[nodiscard]] size_t groups() const { return groups_; }
  [[nodiscard]] size_t floats(size_t rows) const { return divide_up(rows, groups_) * floats_; }

  /// The tile that starts at row `first` of the batch.
  [[nodiscard]] TracedTile tile(Tensor trace, size_t first) const {
    return {layers_, groups_, tangents_, elements<float>(trace).data() + floats(first)};
  }

 private:
  Layers layers_;
  size_t tangents_;
  size_t work_;
  size_t groups_;
  size_t floats_;
};

/// Calls `visit(tile_row, values)` for each row of a tile that the caller sees: the value rows if
/// there are no tangents, else the tangent rows.
template <class Visit>
void for_results(Tensor results, size_t first, size_t count, size_t tangents, Visit visit) {
  for (size_t group = 0; group < count; ++group) {
    const auto row = row_of<float>(results, first + group);
    if (tangents == 0) visit(group, row);
    for (size_t k = 0; k < tangents; ++k) {
      const size_t outputs = row.size() / tangents;
      visit(group * (1 + tangents) + 1 + k, row.subspan(k * outputs, outputs));
    }
  }
}

}  // namespace

size_t trace_size(const Machine& machine, const Layers& layers, size_t rows, size_t tangents) {
  return Tiling(machine, layers, rows, tangents).floats(rows);
}

void infer(Machine& machine, const Layers& layers, Tensor inputs, Tensor outputs) {
  const Packing packing(layers.isa);
  const size_t work = inputs.rows * parameter_count(layers.shape);
  const size_t each = machine.share(inputs.rows, machine.tile_rows(layers.shape), work);
  const auto body = [&](size_t first, size_t count, float* scratch) {
    const InferenceTile tile(layers, each, scratch);
    for (size_t row = 0; row < count; ++row) {
      packing.put(tile.input(), row, row_of<float>(inputs, first + row));
    }
    const Panels result = tile.forward(count);
    for (size_t row = 0; row < count; ++row) {
      packing.get(result, row, row_of<float>(outputs, first + row));
    }
  };
  machine.for_runs(inputs.rows, each, work, InferenceTile::floats(layers, each), body);
}

void traced_forward(Machine& machine, const Layers& layers, Tensor inputs, Tensor axes,
                    Tensor outputs, Tensor trace) {
  const Packing packing(layers.isa);
  const size_t tangents = size(axes);
  const Tiling tiling(machine, layers, inputs.rows, tangents);
  const auto body = [&](size_t first, size_t count, float*) {
    const TracedTile tile = tiling.tile(trace, first);
    const Panels input = tile.input(0);
    if (tangents > 0) packing.clear(input, count * (1 + tangents), inputs.cols);
    for (size_t group = 0; group < count; ++group) {
      const size_t row = group * (1 + tangents);
      packing.put(input, row, row_of<float>(inputs, first + group));
      for (size_t k = 0; k < tangents; ++k)
        packing.at(input, row + 1 + k, index_at<float>(axes, k)) = 1;
    }
    tile.forward(count);
    const Panels result = tile.delta(layers.shape.depth);
    for_results(outputs, first, count, tangents,
                [&](size_t row, std::span<float> values) { packing.get(result, row, values); });
  };
  machine.for_runs(inputs.rows, tiling.groups(), tiling.work(), 0, body);
}

void traced_backward(Machine& machine, const Layers& layers, size_t tangents,
                     Tensor output_gradient, Tensor trace, Parameters& parameters) {
  const Packing packing(layers.isa);
  const size_t rows = output_gradient.rows;
  const Tiling tiling(machine, layers, rows, tangents);
  const auto through_layers = [&](size_t first, size_t count, float* scratch) {
    const TracedTile tile = tiling.tile(trace, first);
    const Panels seed = tile.delta(layers.shape.depth);
    packing.clear(seed, count * (1 + tangents), layers.shape.outputs);
    for_results(output_gradient, first, count, tangents,
                [&](size_t row, std::span<float> values) { packing.put(seed, row, values); });
    tile.backward(count, scratch);
  };
  machine.for_runs(rows, tiling.groups(), tiling.work(),
                   TracedTile::backward_floats(layers, tiling.groups(), tangents), through_layers);

  for (size_t first = 0; first < rows; first += tiling.groups()) {
    const TracedTile tile = tiling.tile(trace, first);
    for (size_t layer = 0; layer <= layers.shape.depth; ++layer) {
      parameters.queue(layer, {tile.input(layer), tile.delta(layer),
                               std::min(tiling.groups(), rows - first), tangents});
    }
  }
}

}  // namespace sobbo::kernels::cpu
