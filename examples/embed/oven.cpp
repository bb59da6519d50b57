// The oven's best heat on average over the loads that it meets, which is 190.
#include <cmath>
#include <iostream>
#include <sobbo/sobbo.hpp>

int main() try {
  std::vector<double> heat;
  std::vector<double> load;
  std::vector<double> waste;
  for (int run = 0; run < 55; ++run) {
    heat.push_back(150 + 10 * (run % 11));
    load.push_back(run % 5);
    waste.push_back(2 + std::pow((heat.back() - 180 - 5 * load.back()) / 20, 2));
  }
  sobbo::Table runs;
  runs.add_numbers("heat", heat).add_numbers("load", load).add_numbers("waste", waste);

  const sobbo::Model model =
      sobbo::fit(runs, {.design = {"heat"}, .context = {"load"}, .outcome = "waste"});
  const sobbo::Result best = model.optimize();
  std::cout << "heat " << std::get<double>(best.design[0].value) << '\n';
  std::cout << "waste " << best.expected.low << " to " << best.expected.high << '\n';

  sobbo::Evaluator evaluator(model);  // one for each thread
  std::cout << "at 210: " << evaluator.value(std::vector{210.0}) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
