// Stands in for the compiler's header, so that the AVX-512 source runs on any CPU through SIMDe.
#pragma once
#pragma GCC system_header

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

// SIMDe 0.7.4 lacks these two.
#ifndef _mm512_reduce_max_epi32
inline int emulated_reduce_max(simde__m512i vector) {
  int lanes[16];
  simde_mm512_storeu_si512(lanes, vector);
  for (const int lane : lanes) lanes[0] = lane > lanes[0] ? lane : lanes[0];
  return lanes[0];
}
#define _mm512_reduce_max_epi32 emulated_reduce_max
#endif

#ifndef _mm512_cvtepi32_ps
inline simde__m512 emulated_to_floats(simde__m512i vector) {
  int whole[16];
  float lanes[16];
  simde_mm512_storeu_si512(whole, vector);
  for (int i = 0; i < 16; ++i) lanes[i] = static_cast<float>(whole[i]);
  return simde_mm512_loadu_ps(lanes);
}
#define _mm512_cvtepi32_ps emulated_to_floats
#endif
