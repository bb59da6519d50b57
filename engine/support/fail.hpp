// Throwing the library's errors.
#pragma once

#include <fmt/format.h>

#include "sobbo/error.hpp"

namespace sobbo::engine {

/// The user must change something.
template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw Error(Error::Kind::input, fmt::format(message, std::forward<Arguments>(arguments)...));
}

/// The input was in order, but the work could not be done.
template <class... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw Error(Error::Kind::failure, fmt::format(message, std::forward<Arguments>(arguments)...));
}

}  // namespace sobbo::engine
