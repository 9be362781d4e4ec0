//===- Tables.h - Constants of exp and log ----------------------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_MATHS_TABLES_H
#define XMILEC_RUNTIME_MATHS_TABLES_H

#include <cstdint>

namespace xmilec::maths {

/// 2^(j/16), rounded, and the relative error of that rounding.
alignas(64) constexpr double PowersOfTwo[] = {0x1p+0,
                                              0x1.0b5586cf9890fp+0,
                                              0x1.172b83c7d517bp+0,
                                              0x1.2387a6e756238p+0,
                                              0x1.306fe0a31b715p+0,
                                              0x1.3dea64c123422p+0,
                                              0x1.4bfdad5362a27p+0,
                                              0x1.5ab07dd485429p+0,
                                              0x1.6a09e667f3bcdp+0,
                                              0x1.7a11473eb0187p+0,
                                              0x1.8ace5422aa0dbp+0,
                                              0x1.9c49182a3f090p+0,
                                              0x1.ae89f995ad3adp+0,
                                              0x1.c199bdd85529cp+0,
                                              0x1.d5818dcfba487p+0,
                                              0x1.ea4afa2a490dap+0};
alignas(64) constexpr double PowerTails[] = {0,
                                             0x1.79aa65d837b6dp-54,
                                             -0x1.01b15eaa59348p-55,
                                             0x1.68efde3a8a894p-54,
                                             0x1.34d754db0abb6p-55,
                                             0x1.59f48a72a4c6dp-55,
                                             0x1.690cebb7aafb0p-56,
                                             0x1.063e1e21c5409p-54,
                                             -0x1.3b3efbf5e2228p-54,
                                             -0x1.b32dcb94da51dp-56,
                                             0x1.db72fc1f0eab4p-55,
                                             0x1.1affc2b91ce27p-56,
                                             0x1.c1a7792cb3387p-55,
                                             0x1.36eae30af0cb3p-56,
                                             0x1.4a385a63d07a7p-56,
                                             -0x1.ff7128fd391f0p-55};

/// For each of 32 bins of the mantissa z: a number c near 1/z, with so few bits that z*c - 1 is
/// exact and below 1/32; then -ln c as a multiple of 2^-42, and the remainder.
alignas(64) constexpr double Inverses[] = {0x1.5800000000000p+0,
                                           0x1.5000000000000p+0,
                                           0x1.4800000000000p+0,
                                           0x1.4000000000000p+0,
                                           0x1.3800000000000p+0,
                                           0x1.3800000000000p+0,
                                           0x1.3000000000000p+0,
                                           0x1.2800000000000p+0,
                                           0x1.2800000000000p+0,
                                           0x1.2000000000000p+0,
                                           0x1.1800000000000p+0,
                                           0x1.1800000000000p+0,
                                           0x1.1000000000000p+0,
                                           0x1.1000000000000p+0,
                                           0x1.0800000000000p+0,
                                           0x1p+0,
                                           0x1p+0,
                                           0x1.f000000000000p-1,
                                           0x1.e000000000000p-1,
                                           0x1.d800000000000p-1,
                                           0x1.c800000000000p-1,
                                           0x1.b800000000000p-1,
                                           0x1.b000000000000p-1,
                                           0x1.a800000000000p-1,
                                           0x1.9800000000000p-1,
                                           0x1.9000000000000p-1,
                                           0x1.8800000000000p-1,
                                           0x1.8000000000000p-1,
                                           0x1.7800000000000p-1,
                                           0x1.7000000000000p-1,
                                           0x1.6800000000000p-1,
                                           0x1.6000000000000p-1};
alignas(64) constexpr double LogHeads[] = {-0x1.2e8e2bae12000p-2,
                                           -0x1.1675cababa000p-2,
                                           -0x1.fb9186d5e4000p-3,
                                           -0x1.c8ff7c79aa000p-3,
                                           -0x1.9525a9cf46000p-3,
                                           -0x1.9525a9cf46000p-3,
                                           -0x1.5ff3070a7a000p-3,
                                           -0x1.29552f8200000p-3,
                                           -0x1.29552f8200000p-3,
                                           -0x1.e27076e2b0000p-4,
                                           -0x1.6f0d28ae58000p-4,
                                           -0x1.6f0d28ae58000p-4,
                                           -0x1.f0a30c0118000p-5,
                                           -0x1.f0a30c0118000p-5,
                                           -0x1.f829b0e780000p-6,
                                           0,
                                           0,
                                           0x1.0415d89e78000p-5,
                                           0x1.08598b59e4000p-4,
                                           0x1.4d3115d208000p-4,
                                           0x1.da72763844000p-4,
                                           0x1.365fcb015a000p-3,
                                           0x1.5bf406b544000p-3,
                                           0x1.823c16551a000p-3,
                                           0x1.d1037f2656000p-3,
                                           0x1.f991c6cb3c000p-3,
                                           0x1.1178e8227e000p-2,
                                           0x1.269621134e000p-2,
                                           0x1.3c25277333000p-2,
                                           0x1.522ae0738a000p-2,
                                           0x1.68ac83e9c7000p-2,
                                           0x1.7fafa3bd81000p-2};
alignas(64) constexpr double LogTails[] = {0x1.67b1e99b72bd8p-45,
                                           -0x1.8380e731f55c4p-44,
                                           0x1.d572aab993c87p-47,
                                           0x1.7794f689f8434p-45,
                                           0x1.297137d9f158fp-44,
                                           0x1.297137d9f158fp-44,
                                           0x1.8586f183bebf2p-44,
                                           0x1.5b967f4471dfcp-44,
                                           0x1.5b967f4471dfcp-44,
                                           0x1.a342c2af0003cp-45,
                                           0x1.4b4641b664613p-44,
                                           0x1.4b4641b664613p-44,
                                           0x1.d599e83368e91p-45,
                                           0x1.d599e83368e91p-45,
                                           -0x1.980267c7e09e4p-45,
                                           0,
                                           0,
                                           -0x1.dddc7f461c516p-44,
                                           -0x1.7e5dd7009902cp-46,
                                           -0x1.53a2582f4e1efp-48,
                                           0x1.a89401fa71733p-46,
                                           -0x1.fd3a0afb9691bp-44,
                                           -0x1.27023eb68981cp-46,
                                           0x1.e0ddb9a631e83p-46,
                                           -0x1.84a7e75b6f6e4p-47,
                                           -0x1.90d04cd7cc834p-44,
                                           0x1.1ef78ce2d07f2p-44,
                                           -0x1.1b61f10522625p-44,
                                           0x1.83b54b606bd5cp-46,
                                           0x1.ebe708164c759p-45,
                                           -0x1.7af966c548a30p-44,
                                           0x1.46fb79bf6d4cbp-44};

/// The bits of the least z. Bin 16 is centred on 1.
constexpr uint64_t FirstBin = 0x3fe7c00000000000;

/// Each constant is Head + Tail. Ln2Head is a multiple of 2^-42.
constexpr double Ln2Head = 0x1.62e42fefa3800p-1;
constexpr double Ln2Tail = 0x1.ef35793c76730p-45;
constexpr double Log10EHead = 0x1.bcb7b1526e50ep-2;
constexpr double Log10ETail = 0x1.95355baaafad3p-57;

} // namespace xmilec::maths

#endif
