// The workloads of the dense algebra, for the list in workloads.cpp.
#pragma once

#include "kernels/check/workloads.hpp"

namespace sobbo::kernels::check {

std::unique_ptr<Workload> dense_product(Backend& backend, const Case& sizes);
std::unique_ptr<Workload> dense_cholesky(Backend& backend, const Case& sizes);
std::unique_ptr<Workload> dense_solves(Backend& backend, const Case& sizes);
std::unique_ptr<Workload> dense_inverse(Backend& backend, const Case& sizes);
std::unique_ptr<Workload> dense_covariance(Backend& backend, const Case& sizes);
std::unique_ptr<Workload> dense_covariance_gradient(Backend& backend, const Case& sizes);

}  // namespace sobbo::kernels::check
