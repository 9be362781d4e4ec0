/* Drives tank.xmile, whose level starts at 1 and rises by fill_rate. */

#include "libtank.h"

#include "check.h"

static void names(xm_sim *sim) {
  char name[32];
  int64_t indices[3];
  CHECK(xm_abi_version() == XM_ABI_VERSION && strstr(xm_describe(), "\"fill_rate\""));
  CHECK(xm_find("\"FILL  rate\"") == xm_find("fill_rate") && xm_find("GRÖSSE") >= 0);
  CHECK(xm_find("staff") == -1 && xm_find("nothing") == -1);
  CHECK(xm_name(xm_find("staff[2, 3]"), name, sizeof name) == 14 &&
        !strcmp(name, "staff[South,3]"));
  CHECK(xm_select(sim, "staff", indices, 3) == 6 && indices[2] == xm_find("staff[north,3]"));
  CHECK(xm_select(sim, "levle", indices, 3) == -1 && strstr(xm_error(sim), "did you mean 'Level'"));
  CHECK(xm_flags(xm_find("level")) == XM_READABLE + XM_SETTABLE + XM_STOCK);
  CHECK(xm_flags(xm_find("reading")) == XM_READABLE && xm_flags(xm_find("gauge")) == XM_HAS_TABLE);
}

static void settings(xm_sim *sim) {
  CHECK(xm_time(sim) == 0 && get(sim, "level") == 1);
  OK(set(sim, "fill_rate", 4));
  OK(set(sim, "level", 10));
  CHECK(get(sim, "filling") == 4 && get(sim, "first_rate") == 4 && get(sim, "reading") == 0.1);
  OK(xm_run_to(sim, 2.2));
  CHECK(xm_time(sim) == 2 && get(sim, "level") == 18 && get(sim, "late_level") == 14);

  OK(set(sim, "fill_rate", 6));
  OK(set(sim, "level", 40));
  OK(set(sim, "staff[North,2]", 5));
  CHECK(get(sim, "time_to_fill") == 10 && get(sim, "first_rate") == 4);
  CHECK(get(sim, "all_staff") == 10);
  OK(xm_step(sim));
  CHECK(get(sim, "level") == 43);

  OK(xm_reset(sim));
  CHECK(get(sim, "level") == 10 && get(sim, "filling") == 4 && get(sim, "all_staff") == 6);
  OK(xm_clear(sim));
  CHECK(get(sim, "level") == 1 && get(sim, "filling") == 2);

  double stop = 0;
  OK(xm_set_clock(sim, 5, NAN, 0.25));
  OK(set(sim, "horizon", 6));
  OK(xm_get_clock(sim, NULL, &stop, NULL));
  OK(xm_step(sim));
  CHECK(stop == 6 && xm_time(sim) == 5.25);
}

static void tables(xm_sim *sim) {
  const double x[] = {0, 4};
  const double y[] = {0, 8};
  OK(xm_set_table(sim, xm_find("fill_rate"), x, y, 2));
  OK(xm_run_to(sim, 1.5));
  CHECK(get(sim, "filling") == 3 && get(sim, "level") == 2.5);
  OK(xm_set_table(sim, xm_find("gauge"), x, y, 2));
  OK(xm_set_series(sim, xm_find("fill_rate"), x, y, 2, XM_FORWARD));
  CHECK(get(sim, "reading") == 5 && get(sim, "filling") == 8);
  OK(set(sim, "fill_rate", 1));
  OK(xm_step(sim));
  CHECK(get(sim, "filling") == 1);
  OK(xm_reset(sim));
  OK(xm_run_to(sim, 1));
  CHECK(get(sim, "filling") == 2 && get(sim, "reading") == 0.015);
}

static void on_event(void *sim, double time, int action, int64_t index, const char *message) {
  CHECK(index == xm_find("level") && xm_step(sim) == XM_ERROR_STATE);
  printf("event %d at %g, reading %g: %s\n", action, time, get(sim, "reading"), message);
}

static void on_warning(void *context, double time, const char *message) {
  printf("%s at %g: %s\n", (const char *)context, time, message);
}

static void hooks(xm_sim *sim) {
  OK(xm_on_event(sim, on_event, sim));
  OK(xm_on_warning(sim, on_warning, "warning"));
  OK(set(sim, "fill_rate", 20));
  OK(xm_run_to(sim, 2.5));
  OK(set(sim, "fill_rate", 0));
  CHECK(isinf(get(sim, "time_to_fill")) && isinf(get(sim, "time_to_fill")));
  OK(set(sim, "fill_rate", 20));
  OK(xm_run_to(sim, 10));
  CHECK(xm_time(sim) == 5 && xm_finished(sim) && get(sim, "level") == 101);
  CHECK(xm_step(sim) == XM_ERROR_FINISHED);
  puts(xm_error(sim));
}

static void wholeRuns(xm_sim *sim) {
  double times[8];
  double values[8];
  int64_t level = xm_find("level");
  CHECK(xm_times(sim, 4, times, 8) == 4 && times[2] == 8 && times[3] == 10);
  OK(set(sim, "fill_rate", 20));
  CHECK(xm_record(sim, 4, &level, 1, times, values, 8) == 3 && times[2] == 5 && values[1] == 81);

  enum { RUNS = 50 };
  int64_t parameters[] = {xm_find("fill_rate"), xm_find("lag")};
  double samples[RUNS][2];
  double results[RUNS][4];
  int outcomes[RUNS];
  for (int run = 0; run < RUNS; ++run) {
    samples[run][0] = run == 3 ? 20 : run / 8.0;
    samples[run][1] = run == 7 ? 1e30 : 1;
  }
  xm_batch batch = {sizeof batch, RUNS, parameters, 2, *samples, &level, 1, *results, RUNS * 4};
  batch.save_every = 4;
  CHECK(xm_run_batch(sim, &batch) == XM_ERROR_RUN);
  puts(xm_error(sim));
  batch.outcomes = outcomes;
  OK(xm_run_batch(sim, &batch));
  CHECK(outcomes[3] == XM_RUN_STOPPED && results[3][1] == 81 && isnan(results[3][2]));
  CHECK(outcomes[7] == XM_RUN_FAILED && isnan(results[7][0]));
  for (int run = 0; run < RUNS; ++run)
    CHECK(run == 3 || run == 7 || (outcomes[run] == 0 && results[run][3] == 1 + run * 1.25));
  CHECK(xm_time(sim) == 5);
}

static void refused(xm_sim *sim, int code) {
  printf("%d: %s\n", code, xm_error(sim));
}

static void misuse(xm_sim *sim) {
  double value = 0;
  double x[] = {2, 1};
  int64_t indices[] = {xm_find("fill_rate"), xm_find("reading")};
  xm_batch batch = {sizeof batch, 1, NULL, 0, NULL, indices, 1, &value, 1};
  xm_destroy(NULL);
  CHECK(xm_find(NULL) == -1 && isnan(xm_time(NULL)) && xm_save(NULL, NULL, 0) == 0);
  CHECK(xm_set(NULL, 0, 1) && xm_get(NULL, 0, &value) && xm_reset(NULL) && xm_clear(NULL));
  refused(NULL, xm_step(NULL));
  refused(sim, xm_get(sim, -1, &value));
  refused(sim, xm_set(sim, xm_count(), 1));
  refused(sim, xm_get(sim, 0, NULL));
  refused(sim, xm_get(sim, xm_find("gauge"), &value));
  refused(sim, xm_set_many(sim, indices, x, 2));
  refused(sim, xm_set_table(sim, xm_find("gauge"), x, x, 2));
  refused(sim, xm_set_table(sim, xm_find("gauge"), x, x, 0));
  refused(sim, xm_set_table(sim, xm_find("level"), x, x, 1));
  refused(sim, xm_set_clock(sim, NAN, NAN, 0));
  refused(sim, xm_run_batch(sim, &batch));
  refused(sim, xm_restore(sim, x, sizeof x));
  OK(xm_step(sim));
  refused(sim, set(sim, "horizon", 20));
  refused(sim, xm_run_to(sim, 0));
  refused(sim, xm_run_to(sim, NAN));
  refused(sim, xm_run_to(sim, 11));
  OK(xm_run_to(sim, 10));
  refused(sim, xm_step(sim));
  CHECK(get(sim, "level") == 21 && get(sim, "horizon") == 10);

  OK(xm_reset(sim));
  OK(set(sim, "horizon", -1));
  refused(sim, xm_get(sim, 0, &value));
  OK(set(sim, "horizon", 10));
  OK(set(sim, "lag", 1e30));
  refused(sim, xm_step(sim));
  OK(set(sim, "lag", 1));
  OK(xm_step(sim));
}

int main(void) {
  void (*parts[])(xm_sim *) = {names, settings, tables, hooks, wholeRuns, misuse};
  xm_sim *sim = xm_create();
  for (size_t part = 0; part < sizeof parts / sizeof *parts; ++part) {
    parts[part](sim);
    OK(xm_clear(sim));
  }
  xm_destroy(sim);
  return 0;
}
