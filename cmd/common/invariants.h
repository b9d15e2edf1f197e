// The sets of invariants of a record, for sh-invariants and sh-describe.
#pragma once

#include "cmd/common/cli.h"
#include "invariant/sets.h"

typedef struct {
    Model model;
    Scale scale;
    InvariantSet sets[SET_COUNT]; // in the order of their rows, each at most once
    int set_count;
    const char *signals; // names between commas, or NULL
    InvariantOptions options;
    bool normalized; // the cells of a wide table
} SetRequest;

// A wide table keeps each column's name in memory.
enum { MAX_WIDE_MONOMIALS = 100000 };

// Reads a list such as "core,power".
bool request_choose_sets(SetRequest *request, const char *list, Error *err);
bool request_has(const SetRequest *request, InvariantSet set);
// Whether any of its sets is of the expansion of one model.
bool request_has_expansion(const SetRequest *request);

typedef bool (*PutInvariant)(void *context, const Invariant *invariant, Error *err);

// Puts every set in turn, then each signal's sizes and, with the complete set, its joint
// invariants. It leaves warnings in the record. With defer_monomials those are only checked.
// *has_signs tells if any of the values changes in the mirror.
bool record_invariants(Record *record, const SetRequest *request, bool defer_monomials,
                       PutInvariant put, void *context, bool *has_signs, Error *err);
// The same as cells of a wide table.
bool record_invariant_cells(Record *record, const SetRequest *request, Buffer *cells,
                            bool *has_signs, Error *err);
// Empty cells for the sets whose columns are the same for every shape.
void request_blank_cells(const SetRequest *request, Buffer *cells);

// Zero-initialize to start.
typedef struct {
    Unit first;
    bool told;
} UnitWatch;

// Notes the first shape whose values are in another unit than those before it.
void unit_watch_add(UnitWatch *watch, Cli *cli, const SetRequest *request, const Record *record);
