//===- ExperimentJson.cpp - An experiment as it is compiled in ------------===//

#include "runtime/sweep/Experiment.h"

#include <nlohmann/json.hpp>

namespace xmilec::sweep {
namespace {

using Json = nlohmann::json;

template <class T> void put(Json &Object, const char *Key, const std::optional<T> &Value) {
  if constexpr (std::is_enum_v<T>) {
    if (Value)
      Object[Key] = spell(*Value);
  } else if (Value) {
    Object[Key] = *Value;
  }
}

template <class T> void get(const Json &Object, const char *Key, std::optional<T> &Value) {
  if (Object.contains(Key))
    Value = Object[Key].get<T>();
}

} // namespace

std::string toJson(const Experiment &Study) {
  Json Object = {{"var", Study.Base.Variables},
                 {"data", Study.Base.DataFiles},
                 {"method", Study.Base.Method},
                 {"design", Study.Design},
                 {"error", Study.Fault}};
  for (const Setting &Set : Study.Base.Settings)
    Object["set"].push_back(spell(Set));
  for (const Variation &Varied : Study.Variations)
    Object["vary"].push_back({{"name", Varied.Name},
                              {"kind", Varied.Kind},
                              {"arguments", Varied.Arguments},
                              {"levels", Varied.Levels},
                              {"where", Varied.Where}});
  put(Object, "start", Study.Base.Start);
  put(Object, "stop", Study.Base.Stop);
  put(Object, "dt", Study.Base.Dt);
  put(Object, "save_every", Study.Base.SaveEvery);
  put(Object, "seed", Study.Base.Seed);
  put(Object, "runs", Study.Runs);
  put(Object, "sampler", Study.Sampling);
  put(Object, "keep", Study.Kept);
  put(Object, "format", Study.Storage);
  put(Object, "quantiles", Study.Quantiles);
  put(Object, "sensitivity", Study.Sensitivity);
  return Object.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Experiment experimentFromJson(std::string_view Text) {
  using Strings = std::vector<std::string>;
  const Json Object = Json::parse(Text);
  Experiment Study;
  Study.Base.Variables = Object.value("var", Strings());
  Study.Base.DataFiles = Object.value("data", Strings());
  Study.Base.Method = Object.value("method", "");
  Study.Design = Object.value("design", "");
  Study.Fault = Object.value("error", "");
  for (const std::string &Set : Object.value("set", Strings()))
    Study.Base.Settings.push_back(parseSetting(Set));
  for (const Json &Varied : Object.value("vary", Json::array()))
    Study.Variations.push_back({Varied.at("name"), Varied.at("kind"), Varied.at("arguments"),
                                Varied.value("levels", uint64_t(0)), Varied.value("where", "")});
  get(Object, "start", Study.Base.Start);
  get(Object, "stop", Study.Base.Stop);
  get(Object, "dt", Study.Base.Dt);
  get(Object, "save_every", Study.Base.SaveEvery);
  get(Object, "seed", Study.Base.Seed);
  get(Object, "runs", Study.Runs);
  get(Object, "quantiles", Study.Quantiles);
  get(Object, "sensitivity", Study.Sensitivity);
  if (Object.contains("sampler"))
    Study.Sampling = parseSampler(Object.value("sampler", ""));
  if (Object.contains("keep"))
    Study.Kept = parseKeep(Object.value("keep", ""));
  if (Object.contains("format"))
    Study.Storage = parseFormat(Object.value("format", ""));
  return Study;
}

} // namespace xmilec::sweep
