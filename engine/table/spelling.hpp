// When letter case carries meaning.
#pragma once

#include <string_view>

namespace sobbo::engine {

/// Whether two spellings that differ only in letter case may name two things: formulas such as Co
/// and CO, SMILES such as C1CCCCC1 and c1ccccc1, or amounts such as 5 mM and 5 mm.
bool may_differ(std::string_view one, std::string_view other);

}  // namespace sobbo::engine
