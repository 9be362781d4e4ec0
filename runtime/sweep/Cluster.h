//===- Cluster.h - The processes that share one sweep -----------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_CLUSTER_H
#define XMILEC_RUNTIME_SWEEP_CLUSTER_H

#include <cstddef>

namespace xmilec::sweep {

/// Rank 0 leads. Only the thread that made a cluster may use it.
class Cluster {
public:
  virtual ~Cluster() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Each `send` is met by a `receive` of as many bytes.
  virtual void send(int To, const void *Data, size_t Bytes) = 0;
  virtual void receive(int From, void *Data, size_t Bytes) = 0;
  /// Every process calls it last. A status other than 0 ends the others too.
  virtual void leave(int Status) = 0;
};

} // namespace xmilec::sweep

#endif
