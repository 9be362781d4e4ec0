//===- Progress.h - Shows that a long compilation is going on ---*- C++ -*-===//

#ifndef XMILEC_LIB_DRIVER_PROGRESS_H
#define XMILEC_LIB_DRIVER_PROGRESS_H

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace xmilec::driver {

/// Draws one line on standard error, if that is a terminal, once it has lived for a second. The
/// line is erased when it dies.
class Progress {
public:
  explicit Progress(const char *FirstStage);
  ~Progress();

  void begin(const char *NextStage);
  /// From 0 to 1, of the present stage.
  void report(double Done) { Share = Done; }

private:
  void draw();

  std::atomic<const char *> Stage;
  std::atomic<double> Share = 0;
  std::mutex Lock;
  std::condition_variable Wake;
  bool Finished = false;
  std::thread Painter;
};

} // namespace xmilec::driver

#endif
