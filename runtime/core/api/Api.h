//===- Api.h - What a library's exported functions call ---------*- C++ -*-===//
//
// One function for each row of Api.def, which Api.h.in documents.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CORE_API_API_H
#define XMILEC_RUNTIME_CORE_API_API_H

#include "runtime/core/Abi.h"

#include <xm.h>

#include <type_traits>

namespace xmilec::runtime {

/// The type of a function of the header, with the model put first if it takes one.
template <class Public, bool TakesModel> struct ApiFunction;
template <class Result, class... Arguments, bool TakesModel>
struct ApiFunction<Result(Arguments...), TakesModel> {
  using Type = std::conditional_t<TakesModel, Result(const abi::Model *, Arguments...),
                                  Result(Arguments...)>;

  template <class T>
  static constexpr char Letter = std::is_void_v<T>             ? 'v'
                                 : std::is_pointer_v<T>        ? 'p'
                                 : std::is_floating_point_v<T> ? 'd'
                                 : std::is_same_v<T, int>      ? 'i'
                                                               : 'l';
  static constexpr char Signature[] = {Letter<Result>, ':', Letter<Arguments>..., '\0'};
};

} // namespace xmilec::runtime

extern "C" {
#define XR_API(Name, Letters, TakesModel)                                                          \
  xmilec::runtime::ApiFunction<decltype(xm_##Name), TakesModel>::Type xr_api_##Name;
#include "runtime/core/Api.def"
}

#endif
