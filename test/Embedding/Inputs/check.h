/* What the test hosts share. Include it after the model's header. */

#ifndef XMILEC_TEST_EMBEDDING_CHECK_H
#define XMILEC_TEST_EMBEDDING_CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                           \
  do {                                                                                             \
    if (!(condition)) {                                                                            \
      fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);                      \
      exit(1);                                                                                     \
    }                                                                                              \
  } while (0)

#define OK(call) CHECK((call) == XM_OK)

static inline double get(xm_sim *sim, const char *name) {
  double value = 0;
  if (xm_get(sim, xm_find(name), &value) != XM_OK) {
    fprintf(stderr, "cannot get %s: %s\n", name, xm_error(sim));
    exit(1);
  }
  return value;
}

static inline int set(xm_sim *sim, const char *name, double value) {
  return xm_set(sim, xm_find(name), value);
}

/* A hash of the bits of every value from now to the end of the run. */
static inline uint64_t finish(xm_sim *sim) {
  uint64_t hash = 0;
  do {
    for (int64_t index = 0; index < xm_count(); ++index) {
      double value = 0;
      uint64_t bits = 0;
      if (xm_flags(index) & XM_READABLE)
        OK(xm_get(sim, index, &value));
      memcpy(&bits, &value, sizeof bits);
      hash = (hash ^ hash >> 29) * 1000003 + bits;
    }
  } while (xm_step(sim) == XM_OK);
  return hash;
}

#endif
