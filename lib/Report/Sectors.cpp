//===- Sectors.cpp - Divides a model that is too large for one diagram ----===//
//
// A sector starts as one of the model's groups, or else as a chain of stocks and flows. Every other
// variable joins the nearest sector that uses it or, failing that, the nearest that it uses.
//
//===----------------------------------------------------------------------===//

#include "Diagram.h"

#include <algorithm>
#include <numeric>

namespace xmilec::report {
namespace {

/// A model of up to this many variables is not divided, and no sector has more.
constexpr size_t MaxSectorSize = 60;
/// Small neighbours are joined up to this size.
constexpr size_t JoinedSize = 30;
constexpr size_t Nowhere = -1;

using Graph = std::vector<std::vector<size_t>>;

class Divider {
public:
  Divider(const Outline &Model, size_t Owner)
      : Model(Model), Owner(Owner), Place(Model.Instances[Owner]),
        Variables(Place.Contents->Variables), SectorOf(Variables.size(), Nowhere),
        Uses(Variables.size()), Users(Variables.size()), Pipes(Variables.size()) {
    for (size_t User = 0; User < Variables.size(); ++User)
      for (size_t Index : Model.Entries[Place.FirstEntry + User].Uses)
        if (Model.Entries[Index].Owner == Owner)
          addEdge(Index - Place.FirstEntry, User);
  }

  std::vector<Sector> divide() {
    for (const xmile::Group &Group : Place.Contents->Groups) {
      Sectors.push_back({Group.Id.Text});
      for (const xmile::Name &Member : Group.Members)
        if (std::optional<size_t> Index = Model.find(Owner, Member.Key))
          assign(*Index - Place.FirstEntry, Sectors.size() - 1);
    }
    size_t GroupCount = Sectors.size();
    for (size_t I = 0; I < Variables.size(); ++I)
      if (Variables[I].Kind == xmile::VariableKind::Stock && SectorOf[I] == Nowhere) {
        Sectors.push_back({Variables[I].Id.Text});
        assign(I, Sectors.size() - 1);
        spread(Pipes, Order.size() - 1);
      }
    for (const Graph *Edges : {&Uses, &Users, &Uses})
      spread(*Edges, 0);
    Sectors.push_back({"Other variables"});
    for (size_t I = 0; I < Variables.size(); ++I)
      assign(I, Sectors.size() - 1);
    return resize(GroupCount);
  }

private:
  void addEdge(size_t Used, size_t User) {
    Uses[User].push_back(Used);
    Users[Used].push_back(User);
    if (Variables[User].Kind == xmile::VariableKind::Stock &&
        Variables[Used].Kind == xmile::VariableKind::Flow) {
      Pipes[User].push_back(Used);
      Pipes[Used].push_back(User);
    }
  }

  void assign(size_t Variable, size_t Home) {
    if (SectorOf[Variable] != Nowhere)
      return;
    SectorOf[Variable] = Home;
    Sectors[Home].Members.push_back(Variable);
    Order.push_back(Variable);
  }

  /// A search in breadth from all that has been assigned since Order[First].
  void spread(const Graph &Edges, size_t First) {
    for (size_t I = First; I < Order.size(); ++I)
      for (size_t Neighbour : Edges[Order[I]])
        assign(Neighbour, SectorOf[Order[I]]);
  }

  std::vector<Sector> resize(size_t GroupCount) const {
    std::vector<Sector> Result;
    for (size_t I = 0; I < Sectors.size(); ++I) {
      const auto &[Name, Members] = Sectors[I];
      if (I > GroupCount && !Members.empty() &&
          Result.back().Members.size() + Members.size() <= JoinedSize) {
        Result.back().Name += Result.back().Name.size() < 40 ? ", " + Name : "";
        Result.back().Members.insert(Result.back().Members.end(), Members.begin(), Members.end());
        continue;
      }
      size_t Parts = (Members.size() + MaxSectorSize - 1) / MaxSectorSize;
      auto Edge = [&](size_t Part) {
        return Members.begin() + static_cast<ptrdiff_t>(Members.size() * Part / Parts);
      };
      for (size_t Part = 0; Part < Parts; ++Part)
        Result.push_back({Parts == 1 ? Name : Name + " (" + std::to_string(Part + 1) + ")",
                          {Edge(Part), Edge(Part + 1)}});
    }
    return Result;
  }

  const Outline &Model;
  size_t Owner;
  const Instance &Place;
  const std::vector<xmile::Variable> &Variables;
  std::vector<Sector> Sectors;
  std::vector<size_t> SectorOf;
  std::vector<size_t> Order;
  Graph Uses;
  Graph Users;
  Graph Pipes;
};

} // namespace

std::vector<Sector> findSectors(const Outline &Model, size_t Owner) {
  Sector Whole{"", std::vector<size_t>(Model.Instances[Owner].Contents->Variables.size())};
  if (Whole.Members.size() > MaxSectorSize)
    return Divider(Model, Owner).divide();
  std::iota(Whole.Members.begin(), Whole.Members.end(), 0);
  return {Whole};
}

} // namespace xmilec::report
