//===- Snapshot.cpp - Fuzzes the restoring of snapshots -------------------===//
//
// The input is a list of edits to a real snapshot, three bytes each: where, and the new byte. The
// checksum is then mended, as only a deliberate forger would, so that the reader sees them.
//
//===----------------------------------------------------------------------===//

#include "runtime/core/api/SnapshotFormat.h"
#include "test/Fuzz/Fuzz.h"
#include "xm.h"

#include <cstring>
#include <string>

static std::string takeSnapshot() {
  xm_sim *Run = xm_create();
  const double X[] = {0, 9};
  const double Y[] = {1, 4};
  xm_set_table(Run, xm_find("effect"), X, Y, 2);
  xm_set_table(Run, xm_find("arrivals"), X, Y, 2);
  xm_run_to(Run, 3);
  xm_set(Run, xm_find("wait"), 3);
  std::string Bytes(xm_save(Run, nullptr, 0), '\0');
  xm_save(Run, Bytes.data(), Bytes.size());
  xm_destroy(Run);
  return Bytes;
}

void xmilec::fuzz(std::string_view Input) {
  static const std::string Original = takeSnapshot();
  std::string Bytes = Original;
  size_t Covered = Bytes.size() - sizeof(int64_t);
  for (; Input.size() >= 3; Input.remove_prefix(3))
    Bytes[(static_cast<uint8_t>(Input[0]) * 256U + static_cast<uint8_t>(Input[1])) % Covered] =
        Input[2];
  int64_t Checksum = runtime::snapshotChecksum({Bytes.data(), Covered});
  std::memcpy(Bytes.data() + Covered, &Checksum, sizeof Checksum);

  xm_sim *Run = xm_create();
  bool Refused = xm_restore(Run, Bytes.data(), Bytes.size()) != 0;
  insist(!Refused || Bytes != Original);
  for (int Step = 0; Step < 4; ++Step)
    insist(xm_step(Run) == 0 || !Refused);
  xm_destroy(Run);
}
