// The libFuzzer entry for every parser. SHINV_FUZZ_PARSER names the one to run.
#include "io/coef/coef_formats.h"
#include "io/mesh/mesh_formats.h"
#include "io/table/names.h"
#include "io/table/sheet.h"
#include "io/volume/volume.h"
#include "io/volume/volume_format.h"
#include "stream/coefficients.h"
#include "stream/fields.h"
#include "stream/geometry.h"
#include "stream/shs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Parser {
    const char *name;
    void (*run)(const struct Parser *parser, Input *input, Buffer *bytes);
    // These keep a run on its own parser, where others would take the mutants that stray.
    bool (*recognize[3])(Scan scan);
    VolumeFormat volume;
} Parser;

static void require(bool condition, const char *promise) {
    if (!condition) {
        fprintf(stderr, "broken promise: %s\n", promise);
        abort();
    }
}

// What a reader passes on must be usable, and what it refuses must have a reason.
static void run_decoder(const Parser *parser, Input *input, Buffer *bytes) {
    bool wanted = !parser->recognize[0];
    for (int i = 0; i < 3 && parser->recognize[i]; i++)
        wanted = wanted || parser->recognize[i](scan_start(bytes->data, bytes->size));
    if (!wanted)
        return;
    SCOPED(record_list_clear) RecordList records = {0};
    SCOPED_POOL(scratch);
    Error err = {0};
    if (!decode_file(input, &(Origin){.name = "shape", .command = "fuzzer"}, NULL, &records,
                     &err)) {
        require(*err.message, "a refusal has a message");
        return;
    }
    for (const Record *record = records.items; record < records.items + records.count; record++) {
        Model model = record_has_coef(record, MODEL_RADIAL) ? MODEL_RADIAL : MODEL_COORD;
        require(record_error(record) || record_get_mesh(record, &(Mesh){0}, &err) ||
                    record_get_coef(record, model, &(Coef){0}, scratch, &err),
                "a decoded record holds a valid mesh or coefficients");
    }
}

static void run_sheet(const Parser *parser, Input *input, Buffer *bytes) {
    (void)parser;
    (void)input;
    SCOPED_POOL(pool);
    Sheet sheet;
    Error err;
    if (!sheet_parse(&sheet, bytes, (const char *[]){"name", NULL}, pool, &err))
        return;
    const char **typed = sheet_cells(&sheet, sheet.column_count - 1, pool);
    const char **shapes = sheet_cells(&sheet, sheet_column(&sheet, "name"), pool);
    int *matches = POOL_NEW(pool, int, sheet.row_count);
    if (names_match(typed, sheet.row_count, shapes, sheet.row_count, 0, matches, &err))
        for (size_t i = 0; i < sheet.row_count; i++)
            require((size_t)matches[i] < sheet.row_count, "every name means a shape");
}

static void use_record(const Record *record) {
    SCOPED_POOL(scratch);
    Error err;
    record_get_map(record, &(SphereMap){0}, &err);
    record_get_samples(record, &(Samples){0}, &err);
    EACH_MODEL (model)
        record_get_coef(record, model, &(Coef){0}, scratch, &err);
}

static void require_round_trip(const Record *record, Encoding encoding) {
    SCOPED_BUFFER(first);
    SCOPED_BUFFER(second);
    SCOPED(record_clear) Record copy = {0};
    Error err;
    buffer_text(first, SHS_HEADER);
    buffer_text(second, SHS_HEADER);
    shs_write(first, record, encoding);
    SCOPED(input_close) Input *input = input_from_memory(first->data, first->size, &err);
    require(shs_read(&(ShsReader){.input = input}, &copy, &err) == SHS_RECORD,
            "a record that was read is written validly");
    shs_write(second, &copy, encoding);
    require(first->size == second->size && memcmp(first->data, second->data, first->size) == 0,
            "a record reads back unchanged");
}

static void run_stream(const Parser *parser, Input *input, Buffer *bytes) {
    (void)parser;
    (void)bytes;
    for (ShsReader reader = {.input = input};;) {
        SCOPED(record_clear) Record record = {0};
        if (shs_read(&reader, &record, &(Error){""}) != SHS_RECORD)
            return;
        use_record(&record);
        require_round_trip(&record, ENCODING_TEXT);
        require_round_trip(&record, ENCODING_BINARY);
    }
}

static void run_volume(const Parser *parser, Input *input, Buffer *bytes) {
    (void)bytes;
    SCOPED_POOL(pool);
    Volume volume;
    Error err = {0};
    if (volume_recognize(input) == parser->volume)
        require(volume_read(&volume, input, NULL, &(VolumeOptions){0}, pool, &err) || *err.message,
                "a refusal has a message");
}

static const Parser PARSERS[] = {
    {"any", .run = run_decoder},
    {"byu", run_decoder, .recognize = {byu_recognize}},
    {"coef", run_decoder, .recognize = {coef_table_recognize}},
    {"freesurfer", run_decoder, .recognize = {freesurfer_recognize, freesurfer_text_recognize}},
    {"gifti", run_decoder, .recognize = {gifti_recognize}},
    {"mgh", run_volume, .volume = VOLUME_MGH},
    {"nifti", run_volume, .volume = VOLUME_NIFTI},
    {"nrrd", run_volume, .volume = VOLUME_NRRD},
    {"obj", run_decoder, .recognize = {obj_recognize}},
    {"off", run_decoder, .recognize = {off_recognize}},
    {"ply", run_decoder, .recognize = {ply_recognize}},
    {"sheet", .run = run_sheet},
    {"shtools", run_decoder, .recognize = {shtools_recognize}},
    {"spharm", run_decoder, .recognize = {spharm_recognize}},
    {"stl", run_decoder,
     .recognize = {stl_exact_recognize, stl_binary_recognize, stl_text_recognize}},
    {"stream", .run = run_stream},
    {"tiff", run_volume, .volume = VOLUME_TIFF},
    {"vtk", run_decoder, .recognize = {vtk_recognize}},
    {"vtp", run_decoder, .recognize = {vtp_recognize}},
};

static const Parser *chosen_parser(void) {
    const char *name = getenv("SHINV_FUZZ_PARSER");
    for (size_t i = 0; name && i < sizeof PARSERS / sizeof *PARSERS; i++)
        if (strcmp(PARSERS[i].name, name) == 0)
            return &PARSERS[i];
    fputs("set SHINV_FUZZ_PARSER to the name of a parser\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const Parser *parser;
    if (!parser)
        parser = chosen_parser();
    SCOPED_BUFFER(bytes);
    buffer_add(bytes, data, size);
    SCOPED(input_close) Input *input = input_from_memory(data, size, &(Error){""});
    if (input)
        parser->run(parser, input, bytes);
    return 0;
}
