// One --where: a comparison of a shape's column, measure or diagnostic with a value.
#pragma once

#include "stream/record.h"

typedef struct {
    const char *column, *value;
    unsigned orders; // those of the cell against the value that make it hold
} Condition;

typedef enum { ANSWER_YES, ANSWER_NO, ANSWER_NO_NUMBER, ANSWER_NO_COLUMN, ANSWER_COUNT } Answer;

// Reads a text such as "age >= 60".
bool condition_parse(Condition *condition, const char *text, Pool *pool, Error *err);
// Whether it asks for a length, an area or a volume.
bool condition_has_unit(const Condition *condition);
// Measures the shape, if that is asked and the record keeps no measures.
Answer condition_ask(const Condition *condition, Record *record);
// Asks the columns alone, which no stage changes.
Answer condition_ask_columns(const Condition *condition, const Record *record);
// Adds the names that a condition can ask this record for, and that the list lacks. Each is
// between spaces there.
void condition_list_names(Buffer *list, const Record *record);
