// The stages in their order, as the commands run them in a pipe.
#pragma once

#include "stage/stages.h"
#include "stream/fields.h"

#define EDGE_KEY SETTING_PREFIX "edge"
#define SAMPLE_DEGREE_KEY SETTING_PREFIX "sample_L"
#define QUADRATURE_KEY SETTING_PREFIX "quadrature"

// The settings that the record went through, with the defaults for those it does not state. The
// degree is left 0, and sample_degree is -1 unless stage_equiarea has run.
Recipe record_recipe(const Record *record);

// From a mesh to coefficients, and from a centred conformal map.
bool pipeline_from_mesh(Record *record, const Recipe *recipe, Error *err);
bool pipeline_from_centered(Record *record, const Recipe *recipe, Error *err);
