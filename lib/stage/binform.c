#include "stage/stages.h"

#include "form/binform.h"
#include "stream/coefficients.h"
#include "stream/signals.h"

static const Number *form_numbers(const Expansion *shape, int precision, Pool *pool, Error *err) {
    int count = expansion_size(shape);
    const FormEntry *entries = binform_entries(shape, precision, pool, err);
    if (!entries)
        return NULL;
    Number *numbers = POOL_RAW(pool, Number, 2 * count);
    if (!numbers)
        out_of_memory(err);
    for (int i = 0; i < count && numbers; i++) {
        numbers[2 * i] = entries[i].re;
        numbers[2 * i + 1] = entries[i].im;
    }
    return numbers;
}

static bool convert_model(Record *record, Model model, const BinformSettings *settings,
                          Error *err) {
    Pool *pool = &record->pool;
    Expansion shape;
    if (!record_get_expansion(record, model, SCALE_NONE, &shape, pool, err))
        return false;
    if (shape.forms != settings->inverse && settings->precision == DOUBLE_PRECISION)
        return true;
    const Number *numbers = settings->inverse
                                ? binform_coefficients(&shape, settings->precision, pool, err)
                                : form_numbers(&shape, settings->precision, pool, err);
    if (numbers)
        record_set_expansion(record, model, shape.degree, !settings->inverse, numbers);
    return numbers != NULL;
}

bool stage_binform(Record *record, const void *settings, Error *err) {
    bool any = record_has_any_coef(record); // if not, the first try says why
    bool matched = record_signals_match(record);
    EACH_MODEL (model)
        if ((!any || record_has_coef(record, model)) &&
            !convert_model(record, model, settings, err))
            return false;
    if (matched)
        record_renew_signals(record);
    return true;
}
