//===- MpiMain.cpp - The entry point of an executable built with --mpi ----===//

#include "runtime/cli/Main.h"
#include "runtime/sweep/Cluster.h"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <mpi.h>
#include <thread>

extern "C" const xmilec::abi::Model xr_model;

namespace {

/// MPI counts in an int.
constexpr size_t LargestMessage = size_t(1) << 30;

/// An error in MPI itself, or a rank that dies, ends the whole job, as is MPI's default.
class MpiCluster final : public xmilec::sweep::Cluster {
public:
  MpiCluster() {
    int Provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &Provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &Rank);
    MPI_Comm_size(MPI_COMM_WORLD, &Size);
  }

  int rank() const override { return Rank; }
  int size() const override { return Size; }

  void send(int To, const void *Data, size_t Bytes) override {
    for (size_t Done = 0; Done < Bytes; Done += LargestMessage) {
      MPI_Request Request;
      MPI_Isend(static_cast<const char *>(Data) + Done, nextCount(Bytes - Done), MPI_BYTE, To, 0,
                MPI_COMM_WORLD, &Request);
      await(Request);
    }
  }

  void receive(int From, void *Data, size_t Bytes) override {
    for (size_t Done = 0; Done < Bytes; Done += LargestMessage) {
      MPI_Request Request;
      MPI_Irecv(static_cast<char *>(Data) + Done, nextCount(Bytes - Done), MPI_BYTE, From, 0,
                MPI_COMM_WORLD, &Request);
      await(Request);
    }
  }

  void leave(int Status) override {
    if (Status != 0 && Size > 1)
      MPI_Abort(MPI_COMM_WORLD, Status);
    MPI_Finalize();
  }

private:
  static int nextCount(size_t Left) { return static_cast<int>(std::min(Left, LargestMessage)); }

  /// MPI's own wait spins, and would take a core from a rank that is still at work.
  static void await(MPI_Request &Request) {
    using namespace std::chrono;
    auto Patience = steady_clock::now() + milliseconds(20);
    int IsDone = 0;
    while (MPI_Test(&Request, &IsDone, MPI_STATUS_IGNORE) == MPI_SUCCESS && !IsDone)
      if (steady_clock::now() > Patience)
        std::this_thread::sleep_for(microseconds(200));
  }

  int Rank = 0;
  int Size = 1;
};

/// Started by hand, the executable is an ordinary one, and needs none of MPI's daemons.
xmilec::sweep::Cluster *connect() {
  for (const char *Variable : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"})
    if (std::getenv(Variable))
      return new MpiCluster;
  return nullptr;
}

} // namespace

int main(int ArgumentCount, char **Arguments) {
  return xmilec::cli::executableMain(xr_model, ArgumentCount, Arguments, connect);
}
