// Denormal numbers are slow on x86, so the kernels treat them as zero there.
#pragma once

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace sobbo::kernels::cpu {

#if defined(__x86_64__) || defined(_M_X64)
/// Holds for this thread, until the end of the scope.
class FlushDenormals {
 public:
  FlushDenormals() { _mm_setcsr(saved_ | flush_and_treat_as_zero); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_and_treat_as_zero = 0x8040;
  unsigned saved_ = _mm_getcsr();
};
#else
struct FlushDenormals {};
#endif

}  // namespace sobbo::kernels::cpu
