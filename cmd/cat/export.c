#include "cmd/cat/export.h"

#include "cmd/common/table.h"
#include "io/coef/coef_formats.h"
#include "io/mesh/mesh_write.h"
#include "io/suffix.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"

#include <string.h>
#include <strings.h>

static const char *const COEF_COLUMNS[] = {"name", "l", "m", "radial", "x", "y", "z", "map", NULL};
static const char *const LIST_COLUMNS[] = {"name", "status", "holds", "vertices", "faces",
                                           "L",    "map",    "notes", "error",    NULL};

bool format_of_path(const char *path, Format *format) {
    static const struct {
        const char *suffix;
        Format format;
    } known[] = {{".off", FORMAT_OFF},   {".obj", FORMAT_OBJ},         {".ply", FORMAT_PLY},
                 {".stl", FORMAT_STL},   {".vtk", FORMAT_VTK},         {".gii", FORMAT_GIFTI},
                 {".tsv", FORMAT_COEF},  {".shtools", FORMAT_SHTOOLS}, {".spharm", FORMAT_SPHARM},
                 {".shs", FORMAT_STREAM}};
    const char *suffix = path + path_stem_length(path);
    *format = FORMAT_STREAM;
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (strncasecmp(suffix, known[i].suffix, strlen(known[i].suffix)) == 0) {
            *format = known[i].format;
            return true;
        }
    return !*suffix || strcasecmp(suffix, ".gz") == 0;
}

void export_header(Buffer *out, Format format, const Cli *cli) {
    if (format == FORMAT_STREAM)
        buffer_text(out, SHS_HEADER);
    else if (format == FORMAT_COEF || format == FORMAT_LIST)
        table_header(&(Table){out, cli->json,
                              .columns = format == FORMAT_COEF ? COEF_COLUMNS : LIST_COLUMNS});
}

void export_trailer(Buffer *out, Format format) {
    if (format == FORMAT_STREAM)
        buffer_text(out, SHS_TRAILER);
}

static bool export_mesh(Buffer *out, const Record *record, Format format, Encoding encoding,
                        Error *err) {
    static const MeshWriter writers[] = {off_write, obj_write, ply_write,
                                         stl_write, vtk_write, gifti_write};
    SCOPED_POOL(scratch);
    VertexData data;
    bool has_columns = format == FORMAT_PLY || format == FORMAT_VTK || format == FORMAT_GIFTI;
    if (!vertex_data_init(&data, record, err) ||
        (has_columns && !vertex_data_add_columns(&data, record, scratch, err)))
        return false;
    writers[format](out, &data, encoding);
    return true;
}

// A model that the record lacks gets the degree -1. If it lacks both, the message says why.
static bool get_models(const Record *record, Coef coefs[MODEL_COUNT], Pool *pool, Error *err) {
    bool any = record_has_any_coef(record);
    EACH_MODEL (model) {
        coefs[model_index(model)] = (Coef){model, -1, NULL};
        if ((!any || record_has_coef(record, model)) &&
            !record_get_coef(record, model, &coefs[model_index(model)], pool, err))
            return false;
    }
    return true;
}

static int highest_degree(const Coef coefs[MODEL_COUNT]) {
    int degree = -1;
    for (int i = 0; i < MODEL_COUNT; i++)
        degree = coefs[i].degree > degree ? coefs[i].degree : degree;
    return degree;
}

static bool export_coef_rows(Table *table, const Record *record, Error *err) {
    SCOPED_POOL(scratch);
    Coef coefs[MODEL_COUNT];
    if (!get_models(record, coefs, scratch, err))
        return false;
    for (int l = 0; l <= highest_degree(coefs); l++)
        for (int m = -l; m <= l; m++) {
            table_text(table, record->name);
            table_integer(table, l);
            table_integer(table, m);
            for (const Coef *coef = coefs; coef < coefs + MODEL_COUNT; coef++)
                for (int channel = 0; channel < coef->model->channels; channel++)
                    table_number(table,
                                 l <= coef->degree ? coef_band(coef, channel, l)[l + m] : NAN);
            table_text(table, record_map_name(record));
        }
    return true;
}

static bool export_one_model(Buffer *out, const Record *record, Format format, Error *err) {
    SCOPED_POOL(scratch);
    Coef coef;
    if (!record_get_coef(record, format == FORMAT_SHTOOLS ? MODEL_RADIAL : MODEL_COORD, &coef,
                         scratch, err))
        return false;
    if (format == FORMAT_SHTOOLS)
        shtools_write(out, &coef);
    else
        spharm_write(out, &coef, record_center(record));
    return true;
}

static void add_item(Buffer *list, const char *separator, const char *item) {
    buffer_printf(list, "%s%s", list->size ? separator : "", item);
}

static void list_contents(Buffer *holds, const Record *record) {
    if (record_has_mesh(record))
        add_item(holds, " ", record_has_map(record) ? "mesh map" : "mesh");
    if (record_has_samples(record))
        add_item(holds, " ", "samples");
    EACH_MODEL (model)
        if (record_has_coef(record, model))
            add_item(holds, " ", model->name);
}

static double row_count(const Record *record, const char *name) {
    const Array *array = record_array(record, name);
    return array ? (double)array->rows : NAN;
}

static bool export_list_row(Table *table, const Record *record, Error *err) {
    SCOPED_POOL(scratch);
    SCOPED_BUFFER(holds);
    SCOPED_BUFFER(notes);
    Coef coefs[MODEL_COUNT];
    bool expanded = record_has_any_coef(record);
    if (expanded && !get_models(record, coefs, scratch, err))
        return false;
    list_contents(holds, record);
    for (const Field *field = record->fields; field < record->fields + record->field_count; field++)
        if (strcmp(field->key, "note") == 0 || strcmp(field->key, "warning") == 0)
            add_item(notes, "; ", field->value);
    table_text(table, record->name);
    table_text(table, record_error(record) ? "failed" : "ok");
    table_text(table, holds->data);
    table_number(table, row_count(record, "points"));
    table_number(table, row_count(record, "faces"));
    table_number(table, expanded ? (double)highest_degree(coefs) : NAN);
    table_text(table, expanded || record_has_map(record) ? record_map_name(record) : NULL);
    table_text(table, notes->data);
    table_text(table, record_error(record));
    return buffer_ok(holds, err) && buffer_ok(notes, err);
}

bool export_shape(Buffer *out, Record *record, Format format, const Cli *cli, Error *err) {
    if (format == FORMAT_STREAM) {
        if (cli->stage)
            record_add(record, "stage", cli->stage);
        shs_write(out, record, cli->encoding);
        return true;
    }
    if (format == FORMAT_LIST)
        return export_list_row(&(Table){out, cli->json, .columns = LIST_COLUMNS}, record, err);
    if (record_error(record))
        return true;
    if (format <= FORMAT_GIFTI)
        return export_mesh(out, record, format, cli->encoding, err);
    if (record_handedness_unknown(record))
        record_warn(record, "its handedness is unknown, which this format cannot record");
    if (record_scale(record) != SCALE_NONE)
        record_warn(record, "it has had --scale %s, which this format cannot record",
                    scale_name(record_scale(record)));
    if (format == FORMAT_COEF)
        return export_coef_rows(&(Table){out, cli->json, .columns = COEF_COLUMNS}, record, err);
    return export_one_model(out, record, format, err);
}
