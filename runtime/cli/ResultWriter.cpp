//===- ResultWriter.cpp - Writes the rows of one run to a file ------------===//

#include "runtime/cli/ResultWriter.h"

#include <bit>
#include <cstring>

namespace xmilec::cli {

ResultWriter::ResultWriter(Setup &Model, const std::string &Path,
                           std::vector<runtime::Scalar> Chosen, int64_t Stride, bool Horizontal)
    : Model(Model), Columns(std::move(Chosen)), Stride(Stride), Horizontal(Horizontal),
      Separator(data::lowerAscii(Path).ends_with(".tsv") ? '\t' : ','), File(Path) {
  const runtime::Instance &Run = Model.instance();
  std::string Header = "time";
  for (runtime::Scalar S : Columns) {
    Sources.push_back({Run.lanes(Run.valueSlot(S))});
    Header += Separator;
    data::appendCell(Header, Model.nameOf(S), Separator);
  }
  if (!Horizontal)
    File.write(Header + '\n');
  Line.resize((Columns.size() + 1) * (data::MaxNumberLength + 1));
}

void ResultWriter::writeRow() {
  if (Horizontal) {
    Held.push_back(Model.instance().time());
    for (const Source &Each : Sources)
      Held.push_back(*Each.Value);
    return;
  }
  char *End = data::writeNumber(Line.data(), Model.instance().time());
  for (Source &Each : Sources) {
    if (auto Bits = std::bit_cast<uint64_t>(*Each.Value); Bits != Each.LastBits) {
      Each.LastBits = Bits;
      Each.Length = data::writeNumber(Each.Text, *Each.Value) - Each.Text;
    }
    *End++ = Separator;
    std::memcpy(End, Each.Text, sizeof Each.Text);
    End += Each.Length;
  }
  *End++ = '\n';
  File.write({Line.data(), End});
}

void ResultWriter::writeTransposed() {
  for (size_t Column = 0; Column <= Columns.size(); ++Column) {
    Line.clear();
    data::appendCell(Line, Column ? Model.nameOf(Columns[Column - 1]) : "time", Separator);
    for (size_t At = Column; At < Held.size(); At += Columns.size() + 1)
      Line += Separator + data::formatNumber(Held[At]);
    File.write(Line + '\n');
  }
}

void ResultWriter::finish() {
  if (Horizontal)
    writeTransposed();
  File.commit();
}

} // namespace xmilec::cli
