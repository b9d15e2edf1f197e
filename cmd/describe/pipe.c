#include "cmd/describe/plan.h"

#include "base/number.h"
#include "stage/maps.h"
#include "stream/fields.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

// Quoted, if a shell would take it for more than a word.
static void add_word(Buffer *out, const char *text) {
    bool is_plain = *text;
    for (const char *at = text; *at; at++)
        is_plain &= isalnum((unsigned char)*at) || strchr("_-+.,/:", *at);
    buffer_text(out, is_plain ? "" : "'");
    for (; *text; text++)
        if (*text == '\'')
            buffer_text(out, "'\\''");
        else
            buffer_char(out, *text);
    buffer_text(out, is_plain ? "" : "'");
}

static void add_option(Buffer *out, const char *option, const char *value) {
    if (!value)
        return;
    buffer_printf(out, " %s ", option);
    add_word(out, value);
}

static void add_inputs(Buffer *out, const Cli *cli) {
    add_option(out, "--from", cli->from);
    add_option(out, "--encoding", cli->text_encoding);
    add_option(out, "--name", cli->name);
    bool has_dash = false;
    for (int i = 0; i < cli->path_count; i++)
        has_dash |= cli->paths[i][0] == '-';
    buffer_text(out, has_dash ? " --" : "");
    for (int i = 0; i < cli->path_count; i++) {
        buffer_char(out, ' ');
        add_word(out, cli->paths[i]);
    }
}

static void add_map(Buffer *out, const Recipe *recipe) {
    char edge[NUMBER_TEXT_SIZE] = "auto";
    if (recipe->edge != EDGE_AUTO)
        number_format(edge, recipe->edge);
    if (recipe->map == MAP_LOW_STRETCH)
        buffer_printf(out, " | sh-confmap --no-refine | sh-center | sh-relax --edge %s", edge);
    else
        buffer_printf(out, " | sh-confmap --edge %s | sh-center", edge);
    if (recipe->map == MAP_EQUAL_AREA)
        buffer_printf(out, " | sh-equiarea -L %d", recipe->sample_degree);
}

static void add_sets(Buffer *out, const SetRequest *request) {
    buffer_text(out, " | sh-invariants --wide --set ");
    for (int i = 0; i < request->set_count; i++)
        buffer_printf(out, "%s%s", i > 0 ? "," : "", invariant_set_name(request->sets[i]));
    add_option(out, "--model", request->model == MODEL_RADIAL ? NULL : request->model->name);
    add_option(out, "--scale", request->scale == SCALE_NONE ? NULL : scale_name(request->scale));
}

void describe_pipe(const Plan *plan, Cli *cli) {
    SCOPED_BUFFER(out);
    const Texts *conditions = &plan->selection.where;
    for (int i = 0; i < conditions->count; i++)
        if (strcasecmp(plan->selection.conditions[i].column, QUALITY_KEY) == 0)
            cli_usage_error(cli, "no single command knows the quality: leave that --where out");
    buffer_text(out, "sh-mesh");
    options_describe(plan->meshing.options, add_word, out);
    add_inputs(out, cli);
    add_map(out, &plan->recipe);
    buffer_printf(out, " | sh-coef -L %d", plan->recipe.degree);
    add_option(out, "--signal", plan->recipe.signals);
    buffer_text(out, conditions->count > 0 ? " | sh-cat" : "");
    for (int i = 0; i < conditions->count; i++)
        add_option(out, "--where", conditions->items[i]);
    if (plan->save) {
        buffer_text(out, " | tee -- ");
        add_word(out, plan->save);
    }
    add_sets(out, &plan->request);
    add_option(out, "--signal", plan->recipe.signals);
    buffer_text(out, cli->json ? " --json\n" : "\n");
    cli_write(cli, out);
}
