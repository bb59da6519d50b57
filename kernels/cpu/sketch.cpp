#include "kernels/cpu/sketch.hpp"

#include <limits>

#include "kernels/cpu/curves.hpp"

namespace sobbo::kernels::cpu {
namespace {

constexpr size_t unknowns = Sketch::width + 1;

/// As a share of a unit's mean square. With a tenth of it, the rounding of the sums in float often
/// leaves the equations indefinite.
constexpr double ridge = 3e-4;

size_t solver_depth(const DenseIsa& isa) { return round_up(unknowns, isa.tile_cols); }

size_t solver_doubles(const DenseIsa& isa) {
  return (unknowns + 2 * (isa.tile_rows + isa.tile_cols)) * solver_depth(isa);
}

/// Replaces each row of `rows` by its solution with the symmetric `matrix`, or by NaNs if it has
/// none.
void solve_positive(const DenseIsa& isa, View matrix, View rows, double* memory) {
  const Strips packed{memory + (isa.tile_rows + isa.tile_cols) * solver_depth(isa),
                      solver_depth(isa)};
  if (!isa.cholesky(matrix, packed, memory)) {
    std::fill_n(rows.data, rows.rows * rows.cols, std::numeric_limits<double>::quiet_NaN());
    return;
  }
  const auto no_zeros = -static_cast<std::ptrdiff_t>(rows.rows);
  isa.pack_triangle(matrix, packed);
  isa.solve(packed, rows, no_zeros, memory);
  isa.pack_triangle(matrix.transposed().reversed_rows().reversed_cols(), packed);
  isa.solve(packed, rows.reversed_cols(), no_zeros, memory);
}

}  // namespace

Sketch::Sketch(const Isa& isa, const Shape& wide)
    : isa_(isa), shape_(shape_for(wide)), parameters_(isa, shape_) {
  const Packing packing(isa);
  const size_t cols = std::max(width, shape_.outputs);
  float* memory = memory_.reserve(2 * shape_.depth * packing.floats(samples + unknowns, cols));
  for (size_t layer = 1; layer <= shape_.depth; ++layer) {
    const size_t outs = fan_out(shape_, layer);
    problems_.push_back(
        {packing.take(memory, samples, width), packing.take(memory, samples, outs),
         packing.take(memory, unknowns, width), packing.take(memory, unknowns, outs),
         std::vector<double>(unknowns * (unknowns + outs) + solver_doubles(isa.dense))});
  }
}

void Sketch::fit(Machine& machine, const Layers& wide, const Paths& paths) {
  Packing(isa_).copy(wide.parameters.weights(0), parameters_.weights(0), shape_.inputs + 1, width);
  sample(machine, wide, paths);
  sum_products(machine);
  machine.for_runs(shape_.depth, 1, shape_.depth * width * width * width, 0,
                   [&](size_t index, size_t, float*) { solve(wide, index + 1); });
}

// Each sample is one node of another path, since the nodes of one path tell much the same.
void Sketch::sample(Machine& machine, const Layers& wide, const Paths& paths) {
  const Packing packing(isa_);
  const Tables tables = pack_tables(machine, paths);
  const size_t nodes = paths.position.rows;
  const size_t widest = std::max(wide.shape.width, shape_.inputs);
  const size_t work = samples * parameter_count(wide.shape);
  const size_t each = machine.share(samples, machine.tile_rows(wide.shape), work);
  const auto body = [&](size_t first, size_t count, float* scratch) {
    const Panels units = packing.take(scratch, each, widest);
    const Panels sums = packing.take(scratch, each, widest);
    Curve curve(isa_, paths, tables, scratch);
    for (size_t row = 0; row < count; ++row) {
      const size_t index = first + row;
      curve.draw(index * paths.from.rows * paths.count / samples);
      curve.evaluate((nodes > samples ? index * nodes / samples : index % nodes), 1,
                     packing.from_row(units, row), sums);
    }
    for (size_t layer = 0; layer <= shape_.depth; ++layer) {
      const size_t ins = fan_in(wide.shape, layer);
      const Panels weights = wide.parameters.weights(layer);
      isa_.multiply({units, weights, sums, count, ins, fan_out(wide.shape, layer), false});
      if (layer > 0) {
        const Problem& problem = problems_[layer - 1];
        packing.copy(units, packing.from_row(problem.units, first), count, width);
        packing.copy(sums, packing.from_row(problem.sums, first), count, fan_out(shape_, layer));
      }
      if (layer == shape_.depth) break;
      isa_.activate(shape_.activation, {count, 0, wide.shape.width}, packing.from_row(weights, ins),
                    sums, units);
    }
  };
  machine.for_runs(samples, each, work,
                   2 * packing.floats(each, widest) + Curve::floats(isa_, paths), body);
}

// Both sides of the normal equations have the form of a weight gradient.
void Sketch::sum_products(Machine& machine) {
  const auto body = [&](size_t task, size_t, float*) {
    const size_t layer = 1 + task / 2;
    const Problem& problem = problems_[layer - 1];
    const bool gram = task % 2 == 0;
    const size_t cols = gram ? width : fan_out(shape_, layer);
    const Panels out = gram ? problem.gram : problem.moments;
    const Term term{problem.units, gram ? problem.units : problem.sums, samples, 0};
    Packing(isa_).clear(out, unknowns, cols);
    for (size_t index = 0; index * isa_.panel < cols; ++index) {
      isa_.weight_gradient(
          {&term, 1, index, width, std::min(isa_.panel, cols - index * isa_.panel)},
          out.data + index * out.stride);
    }
  };
  machine.for_runs(2 * shape_.depth, 1, 2 * samples * parameter_count(shape_), 0, body);
}

void Sketch::solve(const Layers& wide, size_t layer) {
  const Packing packing(isa_);
  Problem& problem = problems_[layer - 1];
  const size_t outs = fan_out(shape_, layer);
  const View gram = column_major(problem.workspace.data(), unknowns, unknowns);
  const View right = column_major(gram.data + unknowns * unknowns, outs, unknowns).transposed();
  for (size_t row = 0; row < unknowns; ++row) {
    packing.along(problem.gram, row, width, [&](size_t col, float sum) { gram(row, col) = sum; });
    packing.along(problem.moments, row, outs,
                  [&](size_t col, float sum) { right(row, col) = sum; });
  }
  gram(width, width) = samples;
  double mean_square = 0;
  for (size_t i = 0; i < width; ++i) mean_square += gram(i, i) / width;
  for (size_t i = 0; i < width; ++i)
    gram(i, i) += ridge * (gram(i, i) + 0.01 * mean_square);  // the floor is for dead units
  solve_positive(isa_.dense, gram, right.transposed(), right.data + outs * unknowns);

  packing.along(wide.parameters.weights(layer), wide.shape.width, outs,
                [&](size_t col, float bias) { right(width, col) += bias; });
  for (size_t row = 0; row < unknowns; ++row) {
    packing.along(parameters_.weights(layer), row, outs,
                  [&](size_t col, float& weight) { weight = static_cast<float>(right(row, col)); });
  }
}

}  // namespace sobbo::kernels::cpu
