//===- Api.cpp - What a library's exported functions call -----------------===//

#include "runtime/core/api/Api.h"

#include "runtime/core/api/Simulation.h"

#include <cmath>

using namespace xmilec;
using namespace xmilec::runtime;

#define XR_API(Name, Letters, TakesModel)                                                          \
  static_assert(std::string_view(ApiFunction<decltype(xm_##Name), TakesModel>::Signature) ==       \
                    Letters,                                                                       \
                "Api.def and Api.h.in disagree on " #Name);
#include "runtime/core/Api.def"

/// Reading is lazy, so even a function that the host sees as const may have work to do.
static Simulation &of(const xm_sim *Sim) {
  return *reinterpret_cast<Simulation *>(const_cast<xm_sim *>(Sim));
}

/// The guard of every function that changes an instance.
static int checkChange(xm_sim *Sim) {
  if (!Sim)
    return XM_ERROR_ARGUMENT;
  if (of(Sim).isInHook())
    return of(Sim).refuse(XM_ERROR_STATE, "a hook may read its instance, but not change it");
  return XM_OK;
}

template <class... Parameters, class... Arguments>
static int change(xm_sim *Sim, int (Simulation::*Method)(Parameters...), Arguments... Values) {
  int Code = checkChange(Sim);
  return Code != XM_OK ? Code : (of(Sim).*Method)(Values...);
}

static bool isIndex(const abi::Model &M, int64_t Index) {
  return Index >= 0 && Index < scalarCount(M);
}

int xr_api_abi_version() {
  return XM_ABI_VERSION;
}

const char *xr_api_describe(const abi::Model *M) {
  return M->Description;
}

int64_t xr_api_count(const abi::Model *M) {
  return scalarCount(*M);
}

int64_t xr_api_find(const abi::Model *M, const char *Name) {
  return Name ? findScalar(*M, Name) : -1;
}

size_t xr_api_name(const abi::Model *M, int64_t Index, char *Text, size_t Size) {
  if (Text && Size > 0)
    *Text = 0;
  return isIndex(*M, Index) ? writeColumnName(*M, scalarAt(*M, Index), Text, Text ? Size : 0) : 0;
}

int xr_api_flags(const abi::Model *M, int64_t Index) {
  if (!isIndex(*M, Index))
    return 0;
  Scalar S = scalarAt(*M, Index);
  const abi::Symbol &Owner = M->Symbols[S.Symbol];
  return (Owner.Value[S.Element] != abi::NoSlot ? XM_READABLE : 0) |
         (Owner.Input[S.Element] != abi::NoSlot ? XM_SETTABLE : 0) |
         (Owner.FirstTable >= 0 ? XM_HAS_TABLE : 0) |
         (Owner.Kind == abi::SymbolKind::Stock ? XM_STOCK : 0);
}

xm_sim *xr_api_create(const abi::Model *M) {
  Simulation *New = allocate<Simulation>();
  if (New && New->create(*M))
    return reinterpret_cast<xm_sim *>(New);
  release(New);
  return nullptr;
}

void xr_api_destroy(xm_sim *Sim) {
  if (checkChange(Sim) == XM_OK)
    release(&of(Sim));
}

const char *xr_api_error(const xm_sim *Sim) {
  return Sim ? of(Sim).error() : "the instance is null";
}

int64_t xr_api_select(xm_sim *Sim, const char *Name, int64_t *Indices, size_t Capacity) {
  return Sim ? of(Sim).select(Name, Indices, Capacity) : -1;
}

int xr_api_set(xm_sim *Sim, int64_t Index, double Value) {
  return change(Sim, &Simulation::set, &Index, &Value, 1);
}

int xr_api_set_many(xm_sim *Sim, const int64_t *Indices, const double *Values, size_t Count) {
  return change(Sim, &Simulation::set, Indices, Values, Count);
}

int xr_api_set_table(xm_sim *Sim, int64_t Index, const double *X, const double *Y, size_t Count) {
  return change(Sim, &Simulation::setTable, Index, X, Y, Count);
}

int xr_api_set_series(xm_sim *Sim, int64_t Index, const double *Times, const double *Values,
                      size_t Count, int Mode) {
  return change(Sim, &Simulation::setSeries, Index, Times, Values, Count, Mode);
}

int xr_api_set_seed(xm_sim *Sim, uint64_t Seed) {
  return change(Sim, &Simulation::setSeed, Seed);
}

int xr_api_set_run(xm_sim *Sim, int64_t Number) {
  return change(Sim, &Simulation::setRunNumber, Number);
}

int xr_api_set_clock(xm_sim *Sim, double Start, double Stop, double Dt) {
  return change(Sim, &Simulation::setClock, Start, Stop, Dt);
}

int xr_api_on_event(xm_sim *Sim, xm_event_hook Hook, void *Context) {
  return change(Sim, &Simulation::onEvent, Hook, Context);
}

int xr_api_on_warning(xm_sim *Sim, xm_warning_hook Hook, void *Context) {
  return change(Sim, &Simulation::onWarning, Hook, Context);
}

int xr_api_get(xm_sim *Sim, int64_t Index, double *Value) {
  return Sim ? of(Sim).get(Index, Value) : XM_ERROR_ARGUMENT;
}

int xr_api_get_many(xm_sim *Sim, const int64_t *Indices, double *Values, size_t Count) {
  return Sim ? of(Sim).getMany(Indices, Values, Count) : XM_ERROR_ARGUMENT;
}

int xr_api_get_clock(xm_sim *Sim, double *Start, double *Stop, double *Dt) {
  return Sim ? of(Sim).getClock(Start, Stop, Dt) : XM_ERROR_ARGUMENT;
}

double xr_api_time(const xm_sim *Sim) {
  return Sim ? of(Sim).time() : NAN;
}

int xr_api_finished(const xm_sim *Sim) {
  return !Sim || of(Sim).finished();
}

int xr_api_step(xm_sim *Sim) {
  return change(Sim, &Simulation::step);
}

int xr_api_run_to(xm_sim *Sim, double Time) {
  return change(Sim, &Simulation::runTo, Time);
}

int xr_api_reset(xm_sim *Sim) {
  return change(Sim, &Simulation::reset);
}

int xr_api_clear(xm_sim *Sim) {
  return change(Sim, &Simulation::clear);
}

size_t xr_api_save(const xm_sim *Sim, void *Data, size_t Size) {
  return Sim ? of(Sim).save(Data, Size) : 0;
}

int xr_api_restore(xm_sim *Sim, const void *Data, size_t Size) {
  return change(Sim, &Simulation::restore, Data, Size);
}

int64_t xr_api_times(xm_sim *Sim, double Interval, double *Times, size_t Capacity) {
  return Sim ? of(Sim).times(Interval, Times, Capacity) : -1;
}

int64_t xr_api_record(xm_sim *Sim, double Interval, const int64_t *Indices, size_t Count,
                      double *Times, double *Values, size_t Capacity) {
  if (checkChange(Sim) != XM_OK)
    return -1;
  return of(Sim).record(Interval, Indices, Count, Times, Values, Capacity);
}

int xr_api_run_batch(xm_sim *Sim, const xm_batch *Batch) {
  return change(Sim, &Simulation::runBatch, Batch);
}
