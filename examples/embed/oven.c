/* The oven's best heat on average over the loads that it meets, which is 190. */
#include <sobbo/sobbo.h>
#include <stdio.h>

enum { RUNS = 55 };

int main(void) {
  double heat[RUNS];
  double load[RUNS];
  double waste[RUNS];
  for (int run = 0; run < RUNS; ++run) {
    heat[run] = 150 + 10 * (run % 11);
    load[run] = run % 5;
    const double miss = (heat[run] - 180 - 5 * load[run]) / 20;
    waste[run] = 2 + miss * miss;
  }

  sobbo_model* model = NULL;
  double best = 0;
  double expected[3];
  int status = sobbo_fit(RUNS, 1, heat, 1, load, waste, SOBBO_MINIMIZE, NULL, &model);
  if (status == SOBBO_OK) status = sobbo_optimize(model, NULL, &best, expected, NULL);
  if (status == SOBBO_OK) {
    printf("heat %g\nwaste %g to %g\n%s", best, expected[1], expected[2], sobbo_warnings());
  } else {
    puts(sobbo_error());
  }
  sobbo_model_free(model);
  return status;
}
