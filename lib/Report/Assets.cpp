//===- Assets.cpp - The files that pages are made from --------------------===//

#include "Assets.h"

#define EMBED(Symbol, Path)                                                                        \
  asm(".pushsection .rodata\n"                                                                     \
      ".globl " #Symbol "\n" #Symbol ":\n"                                                         \
      ".incbin \"" Path "\"\n"                                                                     \
      ".byte 0\n"                                                                                  \
      ".popsection")

EMBED(XmilecPageTemplate, ASSETS "/page.html");
EMBED(XmilecPageStyle, ASSETS "/page.css");
EMBED(XmilecCommonScript, ASSETS "/common.js");
EMBED(XmilecChartsScript, ASSETS "/charts.js");
EMBED(XmilecGeometryScript, ASSETS "/geometry.js");
EMBED(XmilecDiagramScript, ASSETS "/diagram.js");
EMBED(XmilecGraphsScript, ASSETS "/graphs.js");
EMBED(XmilecCardsScript, ASSETS "/cards.js");
EMBED(XmilecModelScript, ASSETS "/model.js");
EMBED(XmilecSweepScript, ASSETS "/sweep.js");
EMBED(XmilecChartLibrary, CHART_SCRIPT);
EMBED(XmilecChartLicence, CHART_LICENCE);
