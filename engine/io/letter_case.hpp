// Labels that differ only in letter case.
#pragma once

#include "sobbo/io.hpp"

namespace sobbo::engine::io {

/// Gives them their most common spelling, with a warning.
void merge_spellings(Column& column, LetterCase rule);

}  // namespace sobbo::engine::io
