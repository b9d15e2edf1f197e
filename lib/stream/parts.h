// Empty records for the labels or pieces of one input. Each function gives NULL if memory runs out.
#pragma once

#include "stream/record.h"

// Named NAME:suffix, or NAME if suffix is NULL.
Record *parts_add_named(RecordList *records, const char *name, const char *suffix);
// Named NAME:number.
Record *parts_add_numbered(RecordList *records, const char *name, long long number);
// Numbered likewise, and with the fields of record.
Record *parts_add_piece(RecordList *parts, const Record *record, int number);
