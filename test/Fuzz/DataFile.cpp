//===- DataFile.cpp - Fuzzes CSV files and their layouts ------------------===//

#include "runtime/data/Import.h"
#include "runtime/data/Text.h"
#include "test/Fuzz/Fuzz.h"

#include <algorithm>

void xmilec::fuzz(std::string_view Input) {
  std::string Text = data::decodeText(std::string(Input));
  std::vector<data::Problem> Problems;
  data::Grid Cells = data::readGrid(Text, Problems);
  data::ImportLayout Layout;
  if (Input.size() % 3)
    Layout.TimeVarying = Input.size() % 3 == 1;
  if (Input.size() % 2)
    Layout.IsKnown = [](const std::string &Name) { return Name.size() % 2 == 1; };
  for (const data::Entry &Each : data::readImport(Cells, Layout, Problems))
    insist(!Each.Y.empty() && std::ranges::is_sorted(Each.X) &&
           (Each.Kind == data::EntryKind::Values || Each.X.size() == Each.Y.size()));
}
