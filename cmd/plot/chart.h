// A table's rows, or its shapes, as points on two axes.
#pragma once

#include "cmd/plot/plot.h"
#include "io/table/sheet.h"

// The columns of -x and -y, which the sheet has.
bool plot_chosen_columns(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings,
                         Error *err);
// The long table of sh-stats pca, and the wide one.
bool plot_scores(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings, Error *err);
bool plot_wide_scores(Canvas *canvas, const Sheet *sheet, const PlotSettings *settings, Error *err);
