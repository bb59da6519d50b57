#include "kernels/cpu/cpu.hpp"

#if defined(SOBBO_X86) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace sobbo::kernels {
namespace {

#ifdef SOBBO_X86
const cpu::Isa* avx512(bool vnni) {
  static const cpu::Isa with_words = [] {
    cpu::Isa isa = cpu::avx512_isa;
    isa.words = &cpu::avx512_words;
    return isa;
  }();
  return vnni ? &with_words : &cpu::avx512_isa;
}
#endif

}  // namespace

std::vector<const cpu::Isa*> supported_isas() {
  std::vector<const cpu::Isa*> isas;
#if defined(SOBBO_X86) && defined(_MSC_VER)
  int basic[4];
  int extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  const auto has = [](int word, int bit) { return ((word >> bit) & 1) != 0; };
  const auto saved = has(basic[2], 27) ? _xgetbv(0) : 0;  // the registers that the system keeps
  const bool avx2 = has(basic[2], 12) && has(extended[1], 5) && (saved & 0x06) == 0x06;
  if (avx2 && has(extended[1], 16) && (saved & 0xe0) == 0xe0)
    isas.push_back(avx512(has(extended[2], 11)));
  if (avx2) isas.push_back(&cpu::avx2_isa);
#elif defined(SOBBO_X86)
  // These built-ins also check that the operating system saves the wide registers.
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (avx2 && __builtin_cpu_supports("avx512f"))
    isas.push_back(avx512(__builtin_cpu_supports("avx512vnni")));
  if (avx2) isas.push_back(&cpu::avx2_isa);
#elif defined(SOBBO_ARM)
  isas.push_back(&cpu::neon_isa);
#endif
  isas.push_back(&cpu::portable_isa);
  return isas;
}

}  // namespace sobbo::kernels
