//===- Results.cpp - What some runs of a sweep add up to ------------------===//

#include "runtime/sweep/Results.h"

namespace xmilec::sweep {

void Results::add(Results Other) {
  Cells.add(std::move(Other.Cells));
  Indices.add(Other.Indices);
  Failures.NonFinite += Other.Failures.NonFinite;
  Failures.Stopped += Other.Failures.Stopped;
  Failures.Errors += Other.Failures.Errors;
}

void Results::drain(WordWriter &Out) {
  Cells.drain(Out);
  Indices.write(Out);
  Out.word(Failures.NonFinite);
  Out.word(Failures.Stopped);
  Out.word(Failures.Errors);
}

void Results::read(WordReader &In) {
  Cells.read(In);
  Indices.read(In);
  Failures.NonFinite += In.word();
  Failures.Stopped += In.word();
  Failures.Errors += In.word();
}

} // namespace xmilec::sweep
