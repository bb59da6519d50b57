#include "kernels/check/algebra.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "kernels/random.hpp"

namespace sobbo::kernels::check {
namespace {

using List = std::vector<double>;

List lower_triangle(ConstView matrix) {
  List entries;
  for (size_t col = 0; col < matrix.cols; ++col) {
    for (size_t row = col; row < matrix.rows; ++row) entries.push_back(matrix(row, col));
  }
  return entries;
}

class Dense : public Workload {
 protected:
  Dense(Backend& on, const Case& of) : algebra(*on.algebra()), sizes(of), order(of.width) {}

  List noise(size_t count, double low = -1) {
    List values(count);
    for (double& value : values) value = random.between(low, 1) / 0.9;  // with all of its bits
    return values;
  }

  /// A well-conditioned lower triangle, whether as a factor or as half of a symmetric matrix. Above
  /// it are NaNs, which no kernel may use.
  List triangle() {
    List values = noise(order * order);
    const View matrix = square(values);
    for (size_t col = 0; col < order; ++col) {
      for (size_t row = 0; row < col; ++row)
        matrix(row, col) = std::numeric_limits<double>::quiet_NaN();
      matrix(col, col) += 3 * std::sqrt(static_cast<double>(order));
    }
    return values;
  }

  View square(List& values) const { return column_major(values.data(), order, order); }

  /// `rows` x `width`, in both orders of memory.
  View by_cols(List& values) const { return column_major(values.data(), sizes.rows, order); }
  View by_rows(List& values) const {
    return column_major(values.data(), order, sizes.rows).transposed();
  }

  [[nodiscard]] double squares(size_t count) const {
    return static_cast<double>(order) * static_cast<double>(order) * static_cast<double>(count);
  }

  Random random{7};
  Algebra& algebra;
  Case sizes;
  size_t order;
};

class Product final : public Dense {
 public:
  Product(Backend& on, const Case& of) : Dense(on, of) {}
  void run() override {
    algebra.add_product(by_cols(target_), -0.75, by_cols(a_), square(b_), Entries::all);
  }
  Results results() override {
    List turned = noise(a_.size());
    algebra.add_product(by_rows(turned), 2, by_rows(a_), square(b_).transposed(), Entries::all);
    List gram = noise(b_.size());
    algebra.add_product(square(gram), 1, by_cols(a_).transposed(), by_cols(a_), Entries::lower);
    return {target_, turned, lower_triangle(square(gram))};
  }
  [[nodiscard]] double flops() const override { return 2 * squares(sizes.rows); }

 private:
  List a_ = noise(sizes.rows * order);
  List b_ = noise(order * order);
  List target_ = noise(a_.size());
};

class Cholesky final : public Dense {
 public:
  Cholesky(Backend& on, const Case& of) : Dense(on, of) {}
  void run() override {
    factor_ = matrix_;
    succeeded_ = algebra.cholesky(square(factor_));
  }
  Results results() override {
    List verdicts = {succeeded_ ? 1.0 : 0.0};
    for (const double bad : {-1.0, std::nan(""), HUGE_VAL}) {
      List broken = matrix_;
      broken.back() = bad;
      verdicts.push_back(algebra.cholesky(square(broken)) ? 1 : 0);
    }
    return {lower_triangle(square(factor_)), verdicts};
  }
  [[nodiscard]] double flops() const override { return squares(order) / 3; }

 private:
  List matrix_ = triangle();
  List factor_;
  bool succeeded_ = false;
};

class Solves final : public Dense {
 public:
  Solves(Backend& on, const Case& of) : Dense(on, of) {}
  void run() override {
    solved_ = given_;
    algebra.solve_lower(square(lower_), by_cols(solved_));
    algebra.solve_upper(square(lower_), by_cols(solved_));
  }
  Results results() override {
    Results all = {solved_, given_, given_};
    algebra.solve_lower(square(lower_), by_rows(all[1]));
    algebra.solve_upper(square(lower_), by_rows(all[2]));
    return all;
  }
  [[nodiscard]] double flops() const override { return 2 * squares(sizes.rows); }

 private:
  List lower_ = triangle();
  List given_ = noise(sizes.rows * order);
  List solved_;
};

class Inverse final : public Dense {
 public:
  Inverse(Backend& on, const Case& of) : Dense(on, of) {}
  void run() override {
    inverse_ = lower_;
    algebra.invert(square(inverse_), square(work_));
  }
  Results results() override { return {inverse_}; }
  [[nodiscard]] double flops() const override { return 2 * squares(order) / 3; }

 private:
  List lower_ = triangle();
  List work_ = noise(order * order);
  List inverse_;
};

/// One term of each form, between `rows` points and `width` others.
class Terms : public Dense {
 protected:
  Terms(Backend& on, const Case& of) : Dense(on, of) {
    // Distances then stay near 1, where every digit of the exponential counts.
    for (double& weight : weights_) weight *= 3 / static_cast<double>(sizes.inputs);
  }

  [[nodiscard]] std::array<CovarianceTerm, 3> terms(bool symmetric, bool heights) const {
    const ConstView right = column_major(right_.data(), order, sizes.inputs);
    const ConstView left =
        symmetric ? right : column_major(left_.data(), sizes.inputs, sizes.rows).transposed();
    const std::span<const double> own = heights ? std::span(heights_) : std::span<const double>();
    return {{{Form::linear, left, right, weights_, 0.5, own},
             {Form::quadratic, left, right, weights_, -0.25, own},
             {Form::gaussian, left, right, weights_, 3, own}}};
  }

  [[nodiscard]] double products() const {
    return 6 * static_cast<double>(sizes.rows * order * sizes.inputs);
  }

 private:
  List left_ = noise(sizes.rows * sizes.inputs);
  List right_ = noise(order * sizes.inputs);
  List weights_ = noise(sizes.inputs, 0);
  List heights_ = noise(order);
};

class Covariance final : public Terms {
 public:
  Covariance(Backend& on, const Case& of) : Terms(on, of) {}
  void run() override { algebra.covariance(terms(false, false), by_cols(target_), Entries::all); }
  Results results() override {
    List scaled = noise(target_.size());
    algebra.covariance(terms(false, true), by_rows(scaled), Entries::all);
    List own = noise(order * order);
    algebra.covariance(terms(true, false), square(own), Entries::lower);
    return {target_, scaled, lower_triangle(square(own))};
  }
  [[nodiscard]] double flops() const override { return products(); }

 private:
  List target_ = noise(sizes.rows * order);
};

class CovarianceGradient final : public Terms {
 public:
  CovarianceGradient(Backend& on, const Case& of) : Terms(on, of) {}
  void run() override {
    for (const CovarianceTerm& term : terms(false, false))
      algebra.covariance_gradient(term, by_cols(factors_), column(values_), points(gradients_));
  }
  Results results() override {
    Results all = {values_, gradients_, noise(values_.size()), noise(gradients_.size())};
    const ConstView one_row{factors_.data(), sizes.rows, order, 0, 1};
    for (const CovarianceTerm& term : terms(false, true)) {
      algebra.covariance_gradient(term, one_row, column(all[2]), {});
      algebra.covariance_gradient(term, by_rows(factors_), {}, points(all[3]));
    }
    return all;
  }
  [[nodiscard]] double flops() const override { return products() * 5 / 3; }

 private:
  static View column(List& values) { return column_major(values.data(), values.size(), 1); }
  View points(List& values) const { return column_major(values.data(), sizes.rows, sizes.inputs); }

  List factors_ = noise(sizes.rows * order);
  List values_ = noise(sizes.rows);
  List gradients_ = noise(sizes.rows * sizes.inputs);
};

}  // namespace

std::unique_ptr<Workload> dense_product(Backend& backend, const Case& sizes) {
  return std::make_unique<Product>(backend, sizes);
}

std::unique_ptr<Workload> dense_cholesky(Backend& backend, const Case& sizes) {
  return std::make_unique<Cholesky>(backend, sizes);
}

std::unique_ptr<Workload> dense_solves(Backend& backend, const Case& sizes) {
  return std::make_unique<Solves>(backend, sizes);
}

std::unique_ptr<Workload> dense_inverse(Backend& backend, const Case& sizes) {
  return std::make_unique<Inverse>(backend, sizes);
}

std::unique_ptr<Workload> dense_covariance(Backend& backend, const Case& sizes) {
  return std::make_unique<Covariance>(backend, sizes);
}

std::unique_ptr<Workload> dense_covariance_gradient(Backend& backend, const Case& sizes) {
  return std::make_unique<CovarianceGradient>(backend, sizes);
}

}  // namespace sobbo::kernels::check
