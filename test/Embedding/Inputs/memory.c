/* Counts the allocations of plant.xmile's library, and makes each in turn fail. */

#include "libplant.h"

#include "check.h"

void *__libc_malloc(size_t);
void *__libc_calloc(size_t, size_t);
void *__libc_memalign(size_t, size_t);
void __libc_free(void *);

static long allocations;
static long live;
static long failing = -1;

static int fails(void) {
  if (allocations++ == failing)
    return 1;
  ++live;
  return 0;
}

void *malloc(size_t size) {
  return fails() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
  return fails() ? NULL : __libc_calloc(count, size);
}

void *aligned_alloc(size_t alignment, size_t size) {
  return fails() ? NULL : __libc_memalign(alignment, size);
}

void free(void *memory) {
  live -= memory != NULL;
  __libc_free(memory);
}

static void steps(void) {
  int64_t demand = xm_find("demand");
  xm_sim *sim = xm_create();
  /* The oven keeps up with this demand, and its transit time first changes at time 6. */
  OK(xm_set(sim, demand, 2));
  long before = allocations;
  while (xm_time(sim) < 6) {
    double value = 0;
    OK(xm_step(sim));
    OK(xm_set(sim, demand, 3));
    OK(xm_get(sim, demand, &value));
  }
  CHECK(allocations == before);

  /* Room that has grown is kept. */
  finish(sim);
  before = allocations;
  OK(xm_reset(sim));
  finish(sim);
  CHECK(allocations == before);
  xm_destroy(sim);
}

/* The final mood of a session that uses every part, or NAN once a call has reported a failure. */
static double session(xm_sim *sim, int64_t mood, int64_t demand) {
  static char snapshot[1 << 16];
  const double x[] = {0, 20};
  double samples[40] = {1, 2};
  double results[40];
  xm_batch batch = {sizeof batch, 40, &demand, 1, samples, &mood, 1, results, 40};
  batch.final_only = 1;
  batch.threads = 1;
  size_t size = 0;
  double value = 0;
  int failed = xm_set_table(sim, demand, x, x, 2) || xm_run_to(sim, 8) || xm_set(sim, demand, 30) ||
               !(size = xm_save(sim, snapshot, sizeof snapshot)) ||
               xm_restore(sim, snapshot, size) || xm_run_to(sim, 20) || xm_get(sim, mood, &value) ||
               xm_run_batch(sim, &batch) || xm_reset(sim);
  return failed ? NAN : value + results[1];
}

static void failures(void) {
  int64_t mood = xm_find("mood");
  int64_t demand = xm_find("demand");
  double expected = 0;
  long needed = 0;
  for (long which = -1; which < needed; ++which) {
    long live_before = live;
    allocations = 0;
    failing = which;
    xm_sim *sim = xm_create();
    double value = sim ? session(sim, mood, demand) : NAN;
    failing = -1;
    if (which < 0) {
      expected = value;
      needed = allocations;
    }
    CHECK(value == expected || !sim || (isnan(value) && strstr(xm_error(sim), "out of memory")));
    CHECK(!sim || (xm_clear(sim) == XM_OK && session(sim, mood, demand) == expected));
    xm_destroy(sim);
    CHECK(live == live_before);
  }
  CHECK(needed > 20);
}

int main(void) {
  steps();
  failures();
  return 0;
}
