#include "base/limits.h"
#include "cli/loop.h"
#include "harm/recon.h"
#include "mesh/icosphere.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"

typedef struct {
    int degree, level, model; // -1 where the record decides
} Settings;

static bool truncated_coef(Record *record, const Settings *settings, Coef *coef, Pool *pool,
                           Error *err) {
    Model model = record_choose_model(record, settings->model);
    if (!record_get_coef(record, model, coef, pool, err))
        return false;
    if (settings->degree > coef->degree)
        record_warn(record,
                    "rebuilt at L = %d, where its coefficients end; run sh-coef -L %d for more",
                    coef->degree, settings->degree);
    else if (settings->degree >= 0 && !coef_copy(coef, coef, settings->degree, pool, err))
        return false;
    if (coef_norm(coef) == 0)
        return FAIL(err, "its %s model is a single point at L = %d; use a higher -L",
                    model_name(model), coef->degree);
    return true;
}

// What described the old surface and its map would be stale on the new one.
static void drop_description(Record *record) {
    record_drop_geometry(record);
    record_drop_all_coef(record);
    record_unset(record, "map");
    record_unset(record, "center");
    record_unset(record, "voxel_grid");
    for (int i = 0; i < record->field_count;)
        if (field_suffix(&record->fields[i], DIAG_PREFIX))
            record_unset(record, record->fields[i].key);
        else
            i++;
}

static bool rebuild(Record *record, const void *context, Error *err) {
    const Settings *settings = context;
    SCOPED_POOL(scratch);
    Coef coef;
    Mesh mesh;
    if (!truncated_coef(record, settings, &coef, scratch, err))
        return false;
    int level = settings->level < 0 ? recon_level(coef.degree) : settings->level;
    if (!recon_mesh(&mesh, &coef, record_center(record), level, &record->pool, err))
        return false;
    if (mesh_volume(&mesh) < 0) {
        mesh_reverse_winding(&mesh);
        record_warn(record, "its expansion turns the sphere inside out, so the faces were rewound");
    }
    drop_description(record);
    record_set_mesh(record, &mesh);
    return true;
}

int main(int argc, char **argv) {
    Settings settings = {.degree = -1, .level = -1, .model = MODEL_AT_HAND};
    const Option options[] = {
        {NULL, 'L', "N", "use the bands up to degree N [all]", .integer = &settings.degree,
         .max = MAX_DEGREE},
        {"level", .argument = "K", .integer = &settings.level, .max = ICOSPHERE_MAX_LEVEL,
         .help = "subdivide the icosahedron K times [5, and more above L = 32]"},
        OPTION_MODEL(&settings.model, "coord, if there is one"),
        {0},
    };
    const Command command = {
        .name = "sh-recon",
        .summary = "Rebuild a mesh from each shape's coefficients, in its own place and size.",
        .example = "sh-recon -L 4 shapes.shs | sh-cat -o 'smooth/%s.ply'",
        .options = options,
        .traits = WRITES_STREAM | PARALLEL,
    };
    Cli cli;
    cli_start(&cli, &command, argc, argv);
    return cli_filter(&cli, rebuild, &settings);
}
