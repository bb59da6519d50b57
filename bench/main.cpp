#include <CLI/CLI.hpp>
#include <iostream>

#include "bench/kernels.hpp"

namespace {

int run(int argc, const char* const* argv) {
  CLI::App app("Example:\n  sobbo-bench kernels\n\nMeasures sobbo on this machine.", "sobbo-bench");
  app.require_subcommand(1);

  sobbo::bench::KernelOptions kernels;
  CLI::App& command = *app.add_subcommand(
      "kernels", "Each kernel's GFLOP/s beside the measured FMA peak, and its time on a GPU");
  command.add_option("--device", kernels.device, "auto times the CPU, and a GPU if there is one")
      ->check(CLI::IsMember({"auto", "cpu", "cuda"}))
      ->capture_default_str();
  command.add_option("--route", kernels.route, "Time only this route of the GPU")
      ->check(CLI::IsMember({"fp32", "tensor", "cublas"}));
  command.add_option("--threads", kernels.threads, "Default: all usable cores")
      ->check(CLI::Range(1, 1024));
  command.add_option("--isa", kernels.isa,
                     "An instruction set from `sobbo devices`. Default: the fastest");
  command.add_option("--activation", kernels.activation)
      ->check(CLI::IsMember({"silu", "relu"}))
      ->capture_default_str();
  command.add_option("--width", kernels.widths, "Widths of the three hidden layers")
      ->delimiter(',')
      ->check(CLI::Range(1, 4096))
      ->capture_default_str();
  command.add_option("--only", kernels.only, "Time only the kernels whose name holds this text");
  command.add_option("--repetitions", kernels.repetitions)
      ->check(CLI::Range(3, 1000))
      ->capture_default_str();
  command.callback([&] { sobbo::bench::time_kernels(kernels); });

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return 0;
}

}  // namespace

// NOLINTNEXTLINE(misc-const-correctness): the standard fixes this signature
int main(int argc, char** argv) {
  try {
    return run(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "sobbo-bench: " << error.what() << '\n';
    return dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? 2 : 1;
  }
}
