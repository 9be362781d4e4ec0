//===- Queue.h - Batches that wait, first in and first out ------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_QUEUE_H
#define XMILEC_RUNTIME_CORE_QUEUE_H

#include "runtime/core/Bytes.h"
#include "runtime/core/Operands.h"
#include "runtime/core/RunningTotal.h"

namespace xmilec::runtime {

/// A step's work is only a plan until advance(), so that it can be done again.
class Queue {
public:
  bool isStarted() const { return !Lines.empty(); }
  void start(const Operands &Call);
  void fill(const Operands &Call);
  void take(const Operands &Call);
  void advance(const Operands &Call);
  void query(const Operands &Call) const;
  void save(ByteWriter &Out) const;
  bool restore(ByteReader &In);

private:
  /// One lane's queue.
  struct Line {
    void beginPlan();
    const char *add(double Volume);
    double take(double Room, bool OneAtATime, bool WholeBatches);
    void commit();

    /// Those from Front up to Back are waiting; any after them are planned.
    Buffer<double> Batches;
    int64_t Front = 0;
    int64_t Back = 0;
    RunningTotal<double> Content;

    int64_t PlannedFront = 0;
    /// What the plan has taken of the batch there.
    double PartTaken = 0;
    RunningTotal<double> PlannedContent;
    bool HeldBack = false;
  };

  Buffer<Line> Lines;
  double Dt = 1;
};

} // namespace xmilec::runtime

#endif
