/* Runs a model through its C API, one run after another, as an optimiser would.
 *
 *   host time RUNS SAVE_EVERY OUTPUT... -- [PARAMETER LOW HIGH]...   CPU seconds for each run
 *   host csv  1    SAVE_EVERY OUTPUT... -- [PARAMETER LOW HIGH]...   the rows of one run
 */

#include "libmodel.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MaxNames = 1000 };

typedef struct {
  xm_sim *Sim;
  int OutputCount;
  int64_t Outputs[MaxNames];
  int ParameterCount;
  int64_t Parameters[MaxNames];
  double Low[MaxNames];
  double High[MaxNames];
  int64_t RowCount;
  double *Times;
  double *Rows;
} Study;

static void require(const Study *S, int Holds, const char *What) {
  if (Holds)
    return;
  fprintf(stderr, "error: %s: %s\n", What, S->Sim ? xm_error(S->Sim) : "no instance");
  exit(1);
}

static double cpuSeconds(void) {
  struct timespec Now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &Now);
  return (double)Now.tv_sec + 1e-9 * (double)Now.tv_nsec;
}

static void prepare(Study *S, char **Words) {
  S->Sim = xm_create();
  require(S, S->Sim != NULL, "xm_create");
  double SaveEvery = atof(*Words++);
  for (; *Words && strcmp(*Words, "--") != 0 && S->OutputCount < MaxNames; ++Words)
    S->Outputs[S->OutputCount++] = xm_find(*Words);
  require(S, *Words++ != NULL, "expected --");
  for (; Words[0] && Words[1] && Words[2] && S->ParameterCount < MaxNames; Words += 3) {
    S->Parameters[S->ParameterCount] = xm_find(Words[0]);
    S->Low[S->ParameterCount] = atof(Words[1]);
    S->High[S->ParameterCount++] = atof(Words[2]);
  }
  S->RowCount = xm_times(S->Sim, SaveEvery, NULL, 0);
  require(S, S->RowCount > 0, "xm_times");
  S->Times = calloc(S->RowCount, sizeof(double));
  S->Rows = calloc(S->RowCount * S->OutputCount, sizeof(double));
  require(S, S->Times && S->Rows, "out of memory");
  xm_times(S->Sim, SaveEvery, S->Times, S->RowCount);
}

static void runOnce(const Study *S) {
  require(S, xm_reset(S->Sim) == 0, "xm_reset");
  for (int I = 0; I < S->ParameterCount; ++I) {
    double Value = S->Low[I] + (S->High[I] - S->Low[I]) * drand48();
    require(S, xm_set(S->Sim, S->Parameters[I], Value) == 0, "xm_set");
  }
  double *Cell = S->Rows;
  for (int64_t Row = 0; Row < S->RowCount; ++Row) {
    require(S, xm_run_to(S->Sim, S->Times[Row]) == 0, "xm_run_to");
    for (int I = 0; I < S->OutputCount; ++I)
      require(S, xm_get(S->Sim, S->Outputs[I], Cell++) == 0, "xm_get");
  }
}

static void printRows(const Study *S) {
  for (int64_t Row = 0; Row < S->RowCount; ++Row) {
    printf("%.17g", S->Times[Row]);
    for (int I = 0; I < S->OutputCount; ++I)
      printf(",%.17g", S->Rows[Row * S->OutputCount + I]);
    putchar('\n');
  }
}

int main(int Count, char **Words) {
  static Study S;
  require(&S, Count >= 5, "too few arguments");
  long Runs = atol(Words[2]);
  prepare(&S, Words + 3);
  double Start = cpuSeconds();
  for (long Done = 0; Done < Runs; ++Done)
    runOnce(&S);
  if (strcmp(Words[1], "csv") == 0)
    printRows(&S);
  else
    printf("%.6e\n", (cpuSeconds() - Start) / (double)Runs);
  return 0;
}
