/* sobbo for C, and for languages that call C: see docs/library.md.
 *
 * A function that returns int gives SOBBO_OK, or else sets sobbo_error() and leaves its outputs
 * alone. Arrays are row-major, with a row for each run: in Fortran or Julia, designs(settings,
 * runs). Columns are called design1, design2, ..., context1, ... and outcome. */
#ifndef SOBBO_SOBBO_H
#define SOBBO_SOBBO_H

/* NOLINTBEGIN(modernize-*,performance-enum-size): this is C */
#include <stddef.h>
#include <stdint.h>

#ifdef __GNUC__
#define SOBBO_API __attribute__((visibility("default")))
#else
#define SOBBO_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

enum { SOBBO_OK = 0, SOBBO_FAILURE = 1, SOBBO_BAD_INPUT = 2 };
enum { SOBBO_MINIMIZE = 0, SOBBO_MAXIMIZE = 1 };

typedef struct sobbo_options sobbo_options;
/* It never changes, and any number of threads may use it. */
typedef struct sobbo_model sobbo_model;
/* For one thread at a time. It may outlive its model. */
typedef struct sobbo_evaluator sobbo_evaluator;

SOBBO_API const char* sobbo_version(void);
/* The message of this thread's last failed call. */
SOBBO_API const char* sobbo_error(void);
/* The warnings of this thread's last sobbo_optimize, with those of the fit, a line for each. */
SOBBO_API const char* sobbo_warnings(void);

SOBBO_API int sobbo_options_new(sobbo_options** options);
SOBBO_API void sobbo_options_free(sobbo_options* options);
/* "auto", "dgi", "etd" or "gp". */
SOBBO_API int sobbo_set_method(sobbo_options* options, const char* method);
SOBBO_API int sobbo_set_seed(sobbo_options* options, uint64_t seed);
SOBBO_API int sobbo_set_threads(sobbo_options* options, size_t threads);
SOBBO_API int sobbo_add_bound(sobbo_options* options, const char* column, double low, double high);
SOBBO_API int sobbo_add_step(sobbo_options* options, const char* column, double step);
/* Such as "design1 + 2*design2 <= 10". */
SOBBO_API int sobbo_add_constraint(sobbo_options* options, const char* constraint);

/* NaN marks a missing cell. `options` may be null, and so may `contexts` if it has no columns. */
SOBBO_API int sobbo_fit(size_t runs, size_t settings, const double* designs, size_t context_columns,
                        const double* contexts, const double* outcomes, int goal,
                        const sobbo_options* options, sobbo_model** model);
SOBBO_API void sobbo_model_free(sobbo_model* model);
SOBBO_API size_t sobbo_settings(const sobbo_model* model);

/* `design` has room for sobbo_settings(model) numbers. A category, in a model from the command, is
 * the place of its label in sorted order, from 0, and a setting that does not apply to the chosen
 * levels is NaN. `expected` and `gain` may be null; each gets a value and the low and high ends of
 * its 90% interval. The model's own search holds, and `options` may add to it: a bound or a step
 * replaces that of its column, and a constraint is one more. */
SOBBO_API int sobbo_optimize(const sobbo_model* model, const sobbo_options* options, double* design,
                             double expected[3], double gain[3]);

/* The contents of a model file. With null `bytes`, it only sets `length`. */
SOBBO_API int sobbo_to_bytes(const sobbo_model* model, char* bytes, size_t room, size_t* length);
SOBBO_API int sobbo_from_bytes(const char* bytes, size_t length, sobbo_model** model);

SOBBO_API int sobbo_evaluator_new(const sobbo_model* model, sobbo_evaluator** evaluator);
SOBBO_API void sobbo_evaluator_free(sobbo_evaluator* evaluator);
/* The mean outcome over the contexts and its gradient, with no allocation. Either may be null. */
SOBBO_API int sobbo_evaluate(sobbo_evaluator* evaluator, const double* design, double* value,
                             double* gradient);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,performance-enum-size) */

#endif
