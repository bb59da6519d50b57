// The definition of right: every kernel as plain loops in double.
#pragma once

#include "kernels/backend.hpp"

namespace sobbo::kernels {

std::unique_ptr<Backend> make_reference_backend();

}  // namespace sobbo::kernels
