// How the library reports failure. It never prints or exits.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace sobbo {

/// `what()` names the cause in the user's own terms.
class Error : public std::runtime_error {
 public:
  enum class Kind : std::uint8_t {
    input,      ///< the table, a file or an option must be changed
    cancelled,  ///< the progress callback returned false
    failure,    ///< anything else, such as a full disk or training that diverged
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  [[nodiscard]] Kind kind() const noexcept { return kind_; }

 private:
  Kind kind_;
};

}  // namespace sobbo
