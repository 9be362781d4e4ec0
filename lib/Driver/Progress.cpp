//===- Progress.cpp - Shows that a long compilation is going on -----------===//

#include "lib/Driver/Progress.h"

#include <chrono>
#include <cstdio>
#include <unistd.h>

namespace xmilec::driver {

using namespace std::chrono_literals;

constexpr const char *EraseLine = "\r\033[K";

Progress::Progress(const char *FirstStage) : Stage(FirstStage) {
  if (isatty(STDERR_FILENO))
    Painter = std::thread([this] { draw(); });
}

Progress::~Progress() {
  if (!Painter.joinable())
    return;
  {
    std::lock_guard Guard(Lock);
    Finished = true;
  }
  Wake.notify_one();
  Painter.join();
}

void Progress::begin(const char *NextStage) {
  Stage = NextStage;
  Share = 0;
}

void Progress::draw() {
  auto Start = std::chrono::steady_clock::now();
  auto IsFinished = [this] { return Finished; };
  std::unique_lock Guard(Lock);
  if (Wake.wait_for(Guard, 1s, IsFinished))
    return;
  do {
    auto Seconds = static_cast<long>((std::chrono::steady_clock::now() - Start) / 1s);
    std::fprintf(stderr, "%sxmilec: %ld s, %s", EraseLine, Seconds, Stage.load());
    if (double Done = Share; Done > 0)
      std::fprintf(stderr, ", %.0f%%", 100 * Done);
  } while (!Wake.wait_for(Guard, 200ms, IsFinished));
  std::fputs(EraseLine, stderr);
}

} // namespace xmilec::driver
