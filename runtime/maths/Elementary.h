//===- Elementary.h - exp, log and pow at any vector width ------*- C++ -*-===//
//
// Vendors' vector libraries differ from libm, and between their own widths, so a run would depend
// on its lane width. Here one sequence of IEEE operations serves every width. Tables are small
// enough to be read by AVX-512 permutes. A Lanes type supplies the width: the types Number and
// Bits, and fma, sqrt, any and pick. It must be local to its source file, so that code built for
// one instruction set is never linked in place of another's.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_MATHS_ELEMENTARY_H
#define XMILEC_RUNTIME_MATHS_ELEMENTARY_H

#include "runtime/maths/Tables.h"

#include <cstring>

namespace xmilec::maths {

template <class Lanes> class Elementary {
  using Number = typename Lanes::Number;
  using Bits = typename Lanes::Bits;

public:
  [[gnu::always_inline]] static Number exp(Number X) { return expOfSum<false>(X, X); }

  [[gnu::always_inline]] static Number log(Number X) {
    return Lanes::any(isOdd(X)) ? logOfAny(X).Head : logOfNormal(bits(X)).Head;
  }

  [[gnu::always_inline]] static Number log10(Number X) {
    Wide Log = Lanes::any(isOdd(X)) ? logOfAny(X) : logOfNormal(bits(X));
    Number Rest = Lanes::fma(Log.Head, all(Log10ETail), Log.Tail * Log10EHead);
    return abs(Log.Head) < Infinity ? Lanes::fma(Log.Head, all(Log10EHead), Rest) : Log.Head;
  }

  /// As C's pow, but a square is X*X and a square root is sqrt, so that the compiler may use those.
  [[gnu::always_inline]] static Number pow(Number X, Number Y) {
    if (Lanes::any(isOdd(X) || !(abs(Y) < Infinity) || (Y == 2.0) || (Y == 0.5)))
      return powOfAny(X, Y);
    return expOfProduct(logOfNormal(bits(X)), Y);
  }

  template <Number Function(Number)> static void map(double *X, int64_t Count) {
    for (int64_t I = 0; I < Count; I += Width)
      store(X + I, Function(load(X + I)));
  }

  static void mapPow(double *X, const double *Y, int64_t Count) {
    for (int64_t I = 0; I < Count; I += Width)
      store(X + I, pow(load(X + I), load(Y + I)));
  }

private:
  /// An unevaluated sum, with about 66 good bits.
  struct Wide {
    Number Head;
    Number Tail;
  };

  static constexpr int64_t Width = sizeof(Number) / sizeof(double);
  static constexpr double Infinity = __builtin_inf();
  static constexpr double NotANumber = __builtin_nan("");
  static constexpr uint64_t SignBit = uint64_t{1} << 63;
  static constexpr uint64_t ExponentOne = uint64_t{1} << 52;

  static Number all(double Value) { return Value - Number{}; }
  static Bits bits(Number X) { return __builtin_bit_cast(Bits, X); }
  static Number number(Bits X) { return __builtin_bit_cast(Number, X); }
  static Number abs(Number X) { return number(bits(X) & ~SignBit); }
  static Number line(double A, double B, Number X) { return Lanes::fma(all(B), X, all(A)); }
  static void store(double *To, Number X) { std::memcpy(To, &X, sizeof X); }

  static Number load(const double *From) {
    Number X;
    std::memcpy(&X, From, sizeof X);
    return X;
  }

  /// Not a positive normal number.
  static auto isOdd(Number X) { return bits(X) - ExponentOne >= 0x7fe * ExponentOne; }

  static auto isWhole(Number X) { return (X >= 0x1p52) || ((X + 0x1p52) - 0x1p52 == X); }

  /// exp(X + Small) = 2^(k/16) * exp(r), with |r| <= ln 2 / 32 and a Taylor series for exp(r).
  template <bool HasSmall> [[gnu::always_inline]] static Number expOfSum(Number X, Number Small) {
    bool Extreme = Lanes::any(abs(X) > 700.0);
    if (Extreme) [[unlikely]] {
      Small = abs(X) > 750.0 ? all(0) : Small;
      X = X > 750.0 ? all(750) : X;
      X = X < -750.0 ? all(-750) : X;
    }
    // Adding this leaves k, rounded, in the low bits.
    constexpr double Shift = 0x1.8p52;
    Number Shifted = line(Shift, 16 / (Ln2Head + Ln2Tail), X);
    Number K = Shifted - Shift;
    Number R = Lanes::fma(K, all(-Ln2Tail / 16), Lanes::fma(K, all(-Ln2Head / 16), X));
    if constexpr (HasSmall)
      R += Small;
    Number R2 = R * R;
    Number High = Lanes::fma(R2, line(1.0 / 720, 1.0 / 5040, R), line(1.0 / 24, 1.0 / 120, R));
    Number Low = Lanes::fma(R2, line(0.5, 1.0 / 6, R), R + Lanes::pick(PowerTails, bits(Shifted)));
    Number Series = Lanes::fma(R2 * R2, High, Low);
    Bits Scale = bits(Lanes::pick(PowersOfTwo, bits(Shifted))) + (bits(Shifted) >> 4 << 52);
    if (!Extreme) [[likely]]
      return Lanes::fma(number(Scale), Series, number(Scale));
    // The scale would leave the range of exponents, so part of it is applied afterwards.
    Number Part = X > 700.0 ? all(0x1p200) : (X < -700.0 ? all(0x1p-200) : all(1));
    Number Rest = number(Scale - bits(Part) + bits(all(1)));
    return Lanes::fma(Rest, Series, Rest) * Part;
  }

  /// With x = 2^k * z: ln x = k ln 2 - ln c + ln(1 + r), where r = z*c - 1 is exact.
  [[gnu::always_inline]] static Wide logOfNormal(Bits X) {
    Bits Offset = X - FirstBin;
    Bits Bin = Offset >> 47;
    Number K = number((Offset + SignBit) >> 52 | bits(all(0x1p52))) - (0x1p52 + 2048);
    Number Z = number(X - (Offset & 0xfff * ExponentOne));
    Number R = Lanes::fma(Z, Lanes::pick(Inverses, Bin), all(-1));

    Number Whole = Lanes::fma(K, all(Ln2Head), Lanes::pick(LogHeads, Bin));
    Number Linear = Whole + R;
    Number Half = R * -0.5;
    Number Square = R * Half;
    Number Head = Linear + Square;
    Number Lost = (Lanes::fma(K, all(Ln2Tail), Lanes::pick(LogTails, Bin)) + (Whole - Linear + R)) +
                  (Lanes::fma(R, Half, -Square) + (Linear - Head + Square));

    Number R2 = R * R;
    Number R4 = R2 * R2;
    Number Far = Lanes::fma(R2, line(1.0 / 9, -1.0 / 10, R), line(1.0 / 7, -1.0 / 8, R));
    Far = Lanes::fma(R4, line(1.0 / 11, -1.0 / 12, R), Far);
    Number Near = Lanes::fma(R2, line(1.0 / 5, -1.0 / 6, R), line(1.0 / 3, -1.0 / 4, R));
    Number Tail = Lanes::fma(R2 * R, Lanes::fma(R4, Far, Near), Lost);
    Number Sum = Head + Tail;
    return {Sum, Head - Sum + Tail};
  }

  static Wide logOfAny(Number X) {
    Wide Log = logOfNormal(X < 0x1p-1022 ? bits(X * 0x1p52) - 52 * ExponentOne : bits(X));
    Log.Head = X < Infinity ? Log.Head : X;
    Log.Head = X == 0.0 ? all(-Infinity) : Log.Head;
    Log.Head = X < 0.0 ? all(NotANumber) : Log.Head;
    return Log;
  }

  [[gnu::always_inline]] static Number expOfProduct(Wide Log, Number Y) {
    Number Head = Y * Log.Head;
    return expOfSum<true>(Head, Lanes::fma(Y, Log.Tail, Lanes::fma(Y, Log.Head, -Head)));
  }

  [[gnu::noinline]] static Number powOfAny(Number X, Number Y) {
    Number Power = expOfProduct(logOfAny(abs(X)), Y);
    Power = (abs(X) == 1.0) && (abs(Y) == Infinity) ? all(1) : Power;
    Power = isWhole(abs(Y)) && !isWhole(abs(Y) * 0.5) ? number(bits(Power) | (bits(X) & SignBit))
                                                      : Power;
    Power = (X < 0.0) && (X > -Infinity) && !isWhole(abs(Y)) ? all(NotANumber) : Power;
    Power = (Y == 0.0) || (X == 1.0) ? all(1) : Power;
    Power = Y == 2.0 ? X * X : Power;
    return (Y == 0.5) && (X > 0.0) ? Lanes::sqrt(abs(X)) : Power;
  }
};

} // namespace xmilec::maths

/// Defines one level's functions of Maths.h, but for its lookup.
#define XR_DEFINE_MATHS(Level, OneLane, ManyLanes)                                                 \
  using One = xmilec::maths::Elementary<OneLane>;                                                  \
  using Many = xmilec::maths::Elementary<ManyLanes>;                                               \
  double xr_exp_##Level(double X) {                                                                \
    return One::exp(X);                                                                            \
  }                                                                                                \
  double xr_log_##Level(double X) {                                                                \
    return One::log(X);                                                                            \
  }                                                                                                \
  double xr_log10_##Level(double X) {                                                              \
    return One::log10(X);                                                                          \
  }                                                                                                \
  double xr_pow_##Level(double X, double Y) {                                                      \
    return One::pow(X, Y);                                                                         \
  }                                                                                                \
  void xr_exp_many_##Level(double *X, int64_t Count) {                                             \
    Many::map<Many::exp>(X, Count);                                                                \
  }                                                                                                \
  void xr_log_many_##Level(double *X, int64_t Count) {                                             \
    Many::map<Many::log>(X, Count);                                                                \
  }                                                                                                \
  void xr_log10_many_##Level(double *X, int64_t Count) {                                           \
    Many::map<Many::log10>(X, Count);                                                              \
  }                                                                                                \
  void xr_pow_many_##Level(double *X, const double *Y, int64_t Count) {                            \
    Many::mapPow(X, Y, Count);                                                                     \
  }

#endif
