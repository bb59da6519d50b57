// Dense algebra as the textbook's loops.
#pragma once

#include "kernels/algebra.hpp"

namespace sobbo::kernels::reference {

/// It has no state.
Algebra& algebra();

}  // namespace sobbo::kernels::reference
