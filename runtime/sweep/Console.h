//===- Console.h - Messages and progress on standard error ------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_CONSOLE_H
#define XMILEC_RUNTIME_SWEEP_CONSOLE_H

#include "runtime/data/Grid.h"

#include <chrono>

namespace xmilec::sweep {

/// Prints `where: level: message`, with no control character but a line end.
void printDiagnostic(const char *Level, const std::string &Message, const std::string &Where = "");
void printText(std::string_view Text);

/// `path:line:column`.
std::string describePlace(const std::string &Path, data::Place Where);

/// Prints the first few warnings, and throws the first error.
void reportProblems(const std::string &Path, const std::vector<data::Problem> &Problems);

/// `1,000,000`.
std::string formatCount(uint64_t Count);
/// `1 run`, `2 runs`.
std::string formatCount(uint64_t Count, const char *Noun);
std::string formatBytes(double Bytes);
std::string formatDuration(double Seconds);

/// Lines up rows of cells, the first LeftColumns to the left and the rest to the right.
std::string formatTable(const std::vector<std::vector<std::string>> &Rows, size_t LeftColumns);

class Stopwatch {
public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - Start).count();
  }

private:
  std::chrono::steady_clock::time_point Start = std::chrono::steady_clock::now();
};

/// A bar with the rate and the time left. It is drawn only on a terminal, and only once the work
/// has lasted long enough to need one.
class Progress {
public:
  Progress(uint64_t Total, uint64_t AlreadyDone, const char *Unit, bool Wanted = true);
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress() { erase(); }

  void update(uint64_t Done);
  void erase();

private:
  uint64_t Total;
  uint64_t AlreadyDone;
  const char *Unit;
  bool Enabled;
  bool Drawn = false;
  double NextDraw = 0.5;
  Stopwatch Elapsed;
};

} // namespace xmilec::sweep

#endif
