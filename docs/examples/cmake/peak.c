/* Prints the height and the day of an epidemic's peak, for a duration of illness in days. */

#include "sir.h"

#include <stdio.h>
#include <stdlib.h>

static int findPeak(sir_sim *Sim, double *Height, double *Day) {
  int64_t Infectious = sir_find("infectious");
  while (!sir_finished(Sim)) {
    double Now;
    if (sir_step(Sim) != 0 || sir_get(Sim, Infectious, &Now) != 0)
      return 1;
    if (Now > *Height) {
      *Height = Now;
      *Day = sir_time(Sim);
    }
  }
  return 0;
}

int main(int Count, char **Arguments) {
  sir_sim *Sim = sir_create();
  if (!Sim)
    return 1;
  double Duration = Count > 1 ? atof(Arguments[1]) : 5;
  double Height = 0;
  double Day = 0;
  int Failed = sir_set(Sim, sir_find("duration"), Duration) || findPeak(Sim, &Height, &Day);
  if (Failed)
    fprintf(stderr, "%s\n", sir_error(Sim));
  else
    printf("%.0f are infectious on day %g\n", Height, Day);
  sir_destroy(Sim);
  return Failed;
}
