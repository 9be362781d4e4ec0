/* The C API as first released. Add to this file, but never change what it has. */

#include "libtank.h"

int xm_abi_version(void);
const char *xm_describe(void);
int64_t xm_count(void);
int64_t xm_find(const char *);
size_t xm_name(int64_t, char *, size_t);
int xm_flags(int64_t);
xm_sim *xm_create(void);
void xm_destroy(xm_sim *);
const char *xm_error(const xm_sim *);
int64_t xm_select(xm_sim *, const char *, int64_t *, size_t);
int xm_set(xm_sim *, int64_t, double);
int xm_set_many(xm_sim *, const int64_t *, const double *, size_t);
int xm_set_table(xm_sim *, int64_t, const double *, const double *, size_t);
int xm_set_series(xm_sim *, int64_t, const double *, const double *, size_t, int);
int xm_set_seed(xm_sim *, uint64_t);
int xm_set_run(xm_sim *, int64_t);
int xm_set_clock(xm_sim *, double, double, double);
int xm_on_event(xm_sim *, void (*)(void *, double, int, int64_t, const char *), void *);
int xm_on_warning(xm_sim *, void (*)(void *, double, const char *), void *);
int xm_get(xm_sim *, int64_t, double *);
int xm_get_many(xm_sim *, const int64_t *, double *, size_t);
int xm_get_clock(xm_sim *, double *, double *, double *);
double xm_time(const xm_sim *);
int xm_finished(const xm_sim *);
int xm_step(xm_sim *);
int xm_run_to(xm_sim *, double);
int xm_reset(xm_sim *);
int xm_clear(xm_sim *);
size_t xm_save(const xm_sim *, void *, size_t);
int xm_restore(xm_sim *, const void *, size_t);
int64_t xm_times(xm_sim *, double, double *, size_t);
int64_t xm_record(xm_sim *, double, const int64_t *, size_t, double *, double *, size_t);
int xm_run_batch(xm_sim *, const xm_batch *);

#define KEEPS(condition) _Static_assert(condition, #condition)
#define FIELD(name, offset) KEEPS(offsetof(xm_batch, name) == offset)

KEEPS(XM_ABI_VERSION == 1 && XM_OK == 0 && XM_ERROR_ARGUMENT == 1 && XM_ERROR_VARIABLE == 2);
KEEPS(XM_ERROR_FINISHED == 3 && XM_ERROR_RUN == 4 && XM_ERROR_SNAPSHOT == 5);
KEEPS(XM_ERROR_MEMORY == 6 && XM_ERROR_STATE == 7);
KEEPS(XM_READABLE == 1 && XM_SETTABLE == 2 && XM_HAS_TABLE == 4 && XM_STOCK == 8);
KEEPS(XM_INTERPOLATE == 0 && XM_EXTRAPOLATE == 1 && XM_BACKWARD == 2 && XM_FORWARD == 3);
KEEPS(XM_INSIDE_RANGE == 4 && XM_AT_LISTED_TIMES == 5);
KEEPS(XM_MESSAGE == 0 && XM_PAUSE == 1 && XM_STOP == 2);
KEEPS(XM_RUN_DONE == 0 && XM_RUN_STOPPED == 1 && XM_RUN_FAILED == 2);

FIELD(size, 0);
FIELD(runs, 8);
FIELD(parameters, 16);
FIELD(parameter_count, 24);
FIELD(samples, 32);
FIELD(variables, 40);
FIELD(variable_count, 48);
FIELD(results, 56);
FIELD(result_count, 64);
FIELD(outcomes, 72);
FIELD(save_every, 80);
FIELD(final_only, 88);
FIELD(threads, 92);
FIELD(first_run, 96);
