//===- Assets.h - The files that pages are made from ------------*- C++ -*-===//

#ifndef XMILEC_LIB_REPORT_ASSETS_H
#define XMILEC_LIB_REPORT_ASSETS_H

extern "C" {
extern const char XmilecPageTemplate[];
extern const char XmilecPageStyle[];
extern const char XmilecCommonScript[];
extern const char XmilecChartsScript[];
extern const char XmilecGeometryScript[];
extern const char XmilecDiagramScript[];
extern const char XmilecGraphsScript[];
extern const char XmilecCardsScript[];
extern const char XmilecModelScript[];
extern const char XmilecSweepScript[];
extern const char XmilecChartLibrary[];
extern const char XmilecChartLicence[];
}

#endif
