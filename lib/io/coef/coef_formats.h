// The coefficient formats, each in the file of its name. See formats/files.md.
// X_recognize looks at a whole file; X_read takes one that it recognized.
#pragma once

#include "harm/coef.h"
#include "io/decode.h"
#include "io/scan.h"
#include "linalg/vec3.h"

bool coef_table_recognize(Scan scan);
// Adds a record for each name, and an error record for a name whose rows are at fault.
bool coef_table_read(Buffer *bytes, const Origin *origin, RecordList *records, Error *err);

// These hold one shape: SHTOOLS its radial model, and SPHARM-PDM its coordinate model.
typedef bool (*CoefReader)(Scan *scan, Record *record, Error *err);

bool shtools_recognize(Scan scan);
bool shtools_read(Scan *scan, Record *record, Error *err);
void shtools_write(Buffer *out, const Coef *radial);

bool spharm_recognize(Scan scan);
bool spharm_read(Scan *scan, Record *record, Error *err);
void spharm_write(Buffer *out, const Coef *coord, Vec3 center);
