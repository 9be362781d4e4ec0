//===- Gear.cpp - The method gear, on SUNDIALS CVODE ----------------------===//

#include "runtime/core/Buffer.h"
#include "runtime/core/Solver.h"

#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <algorithm>
#include <cmath>

namespace xmilec::runtime {
namespace {

/// Each DT starts afresh at order 1 and takes many small steps, whose errors add up. So each of
/// them is held to this share of the tolerance.
constexpr double ToleranceShare = 0.01;

struct Workspace {
  ~Workspace() {
    CVodeFree(&Memory);
    SUNLinSolFree(LinearSolver);
    SUNMatDestroy(Jacobian);
    N_VDestroy(State);
    if (Context)
      SUNContext_Free(&Context);
  }

  SUNContext Context = nullptr;
  N_Vector State = nullptr;
  SUNMatrix Jacobian = nullptr;
  SUNLinearSolver LinearSolver = nullptr;
  void *Memory = nullptr;
  OdeProblem *Problem = nullptr;
};

/// A positive result makes CVODE try a smaller step.
int evaluate(double Time, N_Vector State, N_Vector Rates, void *Opaque) {
  OdeProblem &Problem = *static_cast<Workspace *>(Opaque)->Problem;
  double *Slopes = N_VGetArrayPointer(Rates);
  Problem.Evaluate(Problem.Context, std::min(Time, 1.0), N_VGetArrayPointer(State), Slopes);
  return std::any_of(Slopes, Slopes + Problem.Count, [](double X) { return !std::isfinite(X); });
}

int weighErrors(N_Vector State, N_Vector Weights, void *Opaque) {
  const OdeProblem &Problem = *static_cast<Workspace *>(Opaque)->Problem;
  const double *Values = N_VGetArrayPointer(State);
  double *Results = N_VGetArrayPointer(Weights);
  for (int64_t I = 0; I < Problem.Count; ++I) {
    double Allowed =
        Problem.RelativeTolerance * std::fabs(Values[I]) + Problem.AbsoluteTolerance[I];
    Results[I] = 1 / (ToleranceShare * Allowed);
  }
  return 0;
}

bool setUp(Workspace &Work, int64_t Count) {
  if (SUNContext_Create(nullptr, &Work.Context) != 0)
    return false;
  Work.State = N_VNew_Serial(Count, Work.Context);
  Work.Jacobian = SUNDenseMatrix(Count, Count, Work.Context);
  Work.Memory = CVodeCreate(CV_BDF, Work.Context);
  if (!Work.State || !Work.Jacobian || !Work.Memory)
    return false;
  N_VConst(0, Work.State);
  Work.LinearSolver = SUNLinSol_Dense(Work.State, Work.Jacobian, Work.Context);
  return Work.LinearSolver && CVodeSetErrFile(Work.Memory, nullptr) == CV_SUCCESS &&
         CVodeInit(Work.Memory, evaluate, 0, Work.State) == CV_SUCCESS &&
         CVodeSetUserData(Work.Memory, &Work) == CV_SUCCESS &&
         CVodeWFtolerances(Work.Memory, weighErrors) == CV_SUCCESS &&
         CVodeSetMaxErrTestFails(Work.Memory, 50) == CV_SUCCESS &&
         CVodeSetMaxConvFails(Work.Memory, 50) == CV_SUCCESS &&
         CVodeSetLinearSolver(Work.Memory, Work.LinearSolver, Work.Jacobian) == CV_SUCCESS;
}

void *create(int64_t Count) {
  Workspace *Work = allocate<Workspace>();
  if (Work && setUp(*Work, Count))
    return Work;
  release(Work);
  return nullptr;
}

void destroy(void *Opaque) {
  release(static_cast<Workspace *>(Opaque));
}

SolverResult solve(void *Opaque, OdeProblem &Problem) {
  Workspace &Work = *static_cast<Workspace *>(Opaque);
  if (Problem.StepsLeft <= 0)
    return SolverResult::OutOfSteps;
  Work.Problem = &Problem;
  double *Values = N_VGetArrayPointer(Work.State);
  std::copy_n(Problem.State, Problem.Count, Values);
  CVodeReInit(Work.Memory, Problem.Time, Work.State);
  CVodeSetStopTime(Work.Memory, 1);
  CVodeSetMinStep(Work.Memory, Problem.SmallestStep);
  CVodeSetMaxNumSteps(Work.Memory, Problem.StepsLeft);

  int Status = CVode(Work.Memory, 1, Work.State, &Problem.Time, CV_NORMAL);
  long Steps = 0;
  CVodeGetNumSteps(Work.Memory, &Steps);
  Problem.StepsLeft -= Steps;
  if (Steps > 0)
    std::copy_n(Values, Problem.Count, Problem.State);
  if (Status >= 0)
    return SolverResult::Done;
  if (Status == CV_MEM_FAIL)
    return SolverResult::OutOfMemory;
  return Status == CV_TOO_MUCH_WORK ? SolverResult::OutOfSteps : SolverResult::Stuck;
}

} // namespace
} // namespace xmilec::runtime

const xmilec::abi::Solver xr_solver_gear = {xmilec::runtime::create, xmilec::runtime::destroy,
                                            xmilec::runtime::solve};
