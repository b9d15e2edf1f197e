// From the options, and from what the shapes say of themselves, to a Look.
#include "cmd/plot/plot.h"

#include "base/number.h"
#include "draw/viewpoint.h"

#include <stdio.h>
#include <string.h>

enum { MAX_WORDS = 2 * MAX_VIEWS, WORD_SIZE = 40 };

typedef struct {
    char items[MAX_WORDS][WORD_SIZE];
    int count;
} Words;

// At commas and spaces. False if there are too many.
static bool split_words(Words *words, const char *text) {
    for (words->count = 0; *(text += strspn(text, ", ")); text += strcspn(text, ", ")) {
        if (words->count == MAX_WORDS)
            return false;
        snprintf(words->items[words->count++], WORD_SIZE, "%.*s", (int)strcspn(text, ", "), text);
    }
    return true;
}

static bool wrong_view_count(Error *err) {
    return FAIL(err, "--view takes 1 to %d views", MAX_VIEWS);
}

bool plot_parse_views(PlotSettings *settings, const char *text, Error *err) {
    Look *look = &settings->look;
    Words words;
    if (!split_words(&words, text) || words.count == 0)
        return wrong_view_count(err);
    for (int i = 0; i < words.count; i++) {
        if (look->viewpoint_count == MAX_VIEWS)
            return wrong_view_count(err);
        int index = look->viewpoint_count++;
        double azimuth, elevation;
        if (viewpoint_named(&look->viewpoints[index], words.items[i]))
            continue;
        if (i + 1 == words.count || !number_from_text(words.items[i], &azimuth) ||
            !number_from_text(words.items[i + 1], &elevation))
            return FAIL(err,
                        "--view takes " VIEWPOINT_NAMES ", or two angles such as 30,20; not \"%s\"",
                        words.items[i]);
        look->viewpoints[index] = viewpoint_at(azimuth, elevation);
        settings->by_angles[index] = true;
        i++;
    }
    return true;
}

bool plot_parse_range(Look *look, const char *text, Error *err) {
    Words words;
    look->has_range = split_words(&words, text) && words.count >= 1 && words.count <= 2 &&
                      number_from_text(words.items[0], &look->low) &&
                      number_from_text(words.items[words.count - 1], &look->high);
    if (words.count == 1)
        look->low = -look->high;
    return (look->has_range && look->low < look->high) ||
           FAIL(err, "--range takes LOW,HIGH with the lower first, or X for -X,X; not \"%s\"",
                text);
}

bool plot_needs_space(const PlotSettings *settings) {
    for (int i = 0; i < settings->look.viewpoint_count; i++)
        if (settings->look.viewpoints[i].anatomical)
            return true;
    return settings->axes == AXES_ANATOMICAL;
}

void plot_orient(Look *look, const PlotSettings *settings, Space space, ViewAxes usual) {
    look->lps = space == SPACE_LPS;
    if (look->viewpoint_count > 0)
        usual = AXES_ANATOMICAL;
    if (usual == AXES_ANATOMICAL && space == SPACE_UNKNOWN)
        usual = AXES_PRINCIPAL;
    look->axes = settings->axes < 0 ? usual : (ViewAxes)settings->axes;
    for (int i = 0; i < look->viewpoint_count; i++)
        if (settings->by_angles[i])
            look->viewpoints[i].anatomical = look->axes == AXES_ANATOMICAL;
}
