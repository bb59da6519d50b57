file(GLOB sources CONFIGURE_DEPENDS *.cu)
add_library(sobbo_cuda_kernels OBJECT ${sources})
target_include_directories(sobbo_cuda_kernels PRIVATE ${PROJECT_SOURCE_DIR})
# clang-tidy reads these files through the emulated tests' commands.
set_target_properties(sobbo_cuda_kernels PROPERTIES
  CUDA_STANDARD 20 CUDA_STANDARD_REQUIRED ON CUDA_VISIBILITY_PRESET hidden
  POSITION_INDEPENDENT_CODE ON EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(sobbo_cuda_kernels PRIVATE --extended-lambda --expt-relaxed-constexpr
  $<$<BOOL:${SOBBO_WERROR}>:--Werror=all-warnings>)
