#include "volume/label_choice.h"

#include "base/number.h"

#include <string.h>

// Also as "17.0" or "17,0", which is how a table of floats writes it. NULL if there is none.
static const char *parse_label(const char *text, long long *label) {
    text = integer_parse(text, text + strlen(text), label);
    if (!text || (*text != '.' && *text != ','))
        return text;
    const char *after = text + 1 + strspn(text + 1, "0");
    return *text == '.' || !*after ? after : text;
}

const char *label_range_parse(const char *text, LabelRange *range) {
    text = parse_label(text, &range->first);
    range->last = range->first;
    if (text && *text == '-')
        text = parse_label(text + 1, &range->last);
    return text && range->first <= range->last && strchr(LABEL_SEPARATORS, *text) ? text : NULL;
}

bool label_choice_parse(LabelChoice *choice, const char *text, Pool *pool, Error *err) {
    *choice = (LabelChoice){POOL_NEW(pool, LabelRange, strlen(text) / 2 + 1), 0};
    if (!choice->ranges)
        return out_of_memory(err);
    const char *at = text + strspn(text, LABEL_SEPARATORS);
    do {
        LabelRange *range = &choice->ranges[choice->count++];
        if (!(at = label_range_parse(at, range)))
            return FAIL(err, "`%.60s` is not a list of label numbers, such as 17 or 4,10-13", text);
        if (range->first == 0 && range->last == 0)
            return FAIL(err, "0 is the background, not a label");
        at += strspn(at, LABEL_SEPARATORS);
    } while (*at);
    return true;
}

bool label_is_chosen(LabelChoice choice, long long label) {
    for (int i = 0; i < choice.count; i++)
        if (label >= choice.ranges[i].first && label <= choice.ranges[i].last)
            return true;
    return choice.count == 0;
}
