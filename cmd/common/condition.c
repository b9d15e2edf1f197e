#include "cmd/common/condition.h"

#include "base/number.h"
#include "base/utf8.h"
#include "stage/measure.h"
#include "stream/fields.h"
#include "stream/world.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LESS = 1, EQUAL = 2, GREATER = 4, UNEQUAL = LESS | GREATER };

// One that starts another comes after it.
static const struct {
    const char *text;
    unsigned orders;
} OPERATORS[] = {{"<=", LESS | EQUAL}, {">=", GREATER | EQUAL},
                 {"!=", UNEQUAL},      {"==", EQUAL},
                 {"=", EQUAL},         {"<", LESS},
                 {">", GREATER},       {0}};

static bool needs_number(const Condition *condition) {
    return condition->orders != EQUAL && condition->orders != UNEQUAL;
}

// Without the spaces and the quotes around it.
static char *bare(const char *start, const char *end, Pool *pool) {
    while (start < end && *start == ' ')
        start++;
    while (start < end && end[-1] == ' ')
        end--;
    bool quoted = end - start >= 2 && strchr("\"'", *start) && end[-1] == *start;
    return pool_text(pool, start + quoted, (size_t)(end - start - 2 * quoted));
}

bool condition_parse(Condition *condition, const char *text, Pool *pool, Error *err) {
    const char *at = text + strcspn(text, "<>=");
    if (at > text && *at == '=' && at[-1] == '!')
        at--;
    int i = 0;
    while (OPERATORS[i].text && strncmp(at, OPERATORS[i].text, strlen(OPERATORS[i].text)) != 0)
        i++;
    if (!OPERATORS[i].text || at == text)
        return FAIL(err, "it takes a column, one of = != < > <= >=, and a value, all in quotes");
    const char *value = at + strlen(OPERATORS[i].text);
    if (*value && strchr("<>=", *value))
        return FAIL(err, "the comparison must be one of = != < > <= >=");
    *condition = (Condition){bare(text, at, pool), bare(value, value + strlen(value), pool),
                             OPERATORS[i].orders};
    if (!condition->column || !condition->value)
        return out_of_memory(err);
    return !needs_number(condition) || number_from_text(condition->value, &(double){0}) ||
           FAIL(err, "%s needs a plain number, such as 1.5", OPERATORS[i].text);
}

static Answer answer_for(const Condition *condition, unsigned order) {
    return condition->orders & order ? ANSWER_YES : ANSWER_NO;
}

static Answer compare_number(const Condition *condition, double cell) {
    double value;
    if (!number_from_text(condition->value, &value))
        return answer_for(condition, UNEQUAL);
    return answer_for(condition, cell < value ? LESS : cell > value ? GREATER : EQUAL);
}

// Such as 007, which is not subject 7; or one with more digits than a double tells apart.
static bool is_identifier(const char *text) {
    return (text[0] == '0' && isdigit((unsigned char)text[1])) || strspn(text, "0123456789") > 15;
}

static Answer compare_text(const Condition *condition, const char *cell) {
    SCOPED_POOL(scratch);
    double number;
    if (number_from_text(cell, &number) &&
        (needs_number(condition) || !(is_identifier(cell) || is_identifier(condition->value))))
        return compare_number(condition, number);
    if (needs_number(condition))
        return ANSWER_NO_NUMBER;
    const char *own = utf8_folded(cell, scratch), *value = utf8_folded(condition->value, scratch);
    bool same = own && value ? strcmp(own, value) == 0 : strcmp(cell, condition->value) == 0;
    return answer_for(condition, same ? EQUAL : UNEQUAL);
}

Answer condition_ask_columns(const Condition *condition, const Record *record) {
    const char *cell = record_column(record, condition->column);
    return cell ? compare_text(condition, cell) : ANSWER_NO_COLUMN;
}

static const char *diagnostic_name(const Field *field) {
    return strcmp(field->key, QUALITY_KEY) == 0 ? field->key : field_suffix(field, DIAG_PREFIX);
}

// LISTED_MEASURES if it is none.
static Measure measure_asked(const Condition *condition) {
    Measure measure = 0;
    while (measure < LISTED_MEASURES &&
           strcasecmp(condition->column, MEASURE_KINDS[measure].name) != 0)
        measure++;
    return measure;
}

bool condition_has_unit(const Condition *condition) {
    Measure measure = measure_asked(condition);
    return measure < LISTED_MEASURES && MEASURE_KINDS[measure].degree > 0;
}

Answer condition_ask(const Condition *condition, Record *record) {
    Answer answer = condition_ask_columns(condition, record);
    if (answer != ANSWER_NO_COLUMN)
        return answer;
    if (strcasecmp(condition->column, "status") == 0)
        return compare_text(condition, record_error(record) ? "failed" : "ok");
    if (strcasecmp(condition->column, "unit") == 0)
        return compare_text(condition, record_unit(record) ? record_unit(record)->name : "");
    Measure measure = measure_asked(condition);
    if (measure < LISTED_MEASURES && !record_error(record)) {
        Measures measures;
        Error err;
        if (record_measure(record, &measures, &err))
            return compare_number(condition, measures.of[measure]);
        record->no_memory |= is_out_of_memory(&err);
        return ANSWER_NO_NUMBER;
    }
    for (int i = record->field_count; i-- > 0;) {
        const char *name = diagnostic_name(&record->fields[i]);
        if (name && strcasecmp(name, condition->column) == 0)
            return compare_text(condition, record->fields[i].value);
    }
    return ANSWER_NO_COLUMN;
}

static void list_name(Buffer *list, const char *name) {
    SCOPED_BUFFER(item);
    if (!name)
        return;
    buffer_printf(item, " %s ", name);
    if (item->data && !(list->data && strstr(list->data, item->data)))
        buffer_text(list, item->data + (list->size > 0));
}

void condition_list_names(Buffer *list, const Record *record) {
    for (int i = 0; i < record->field_count; i++)
        list_name(list, record_field_column(record, &record->fields[i]));
    list_name(list, "status");
    list_name(list, "unit");
    for (Measure m = 0; m < LISTED_MEASURES; m++)
        list_name(list, MEASURE_KINDS[m].name);
    for (int i = 0; i < record->field_count; i++)
        list_name(list, diagnostic_name(&record->fields[i]));
}
