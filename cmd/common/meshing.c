#include "cmd/common/meshing.h"

#include "base/number.h"
#include "io/units.h"
#include "io/volume/label_table.h"
#include "stream/fields.h"

#include <limits.h>
#include <string.h>

static bool decode(Input *input, const Origin *origin, const void *context, RecordList *records,
                   Error *err) {
    const LabelRequest *request = &((const Meshing *)context)->request;
    const Format *volume = format_recognize_volume(input, origin->path);
    if (volume)
        return decode_volume(volume, input, origin, request, err);
    if (!decode_file(input, origin, &(DecodeOptions){.repairing = true}, records, err))
        return false;
    bool for_volumes = request->labels || origin->label || request->volume.spacing[0] > 0;
    for (size_t i = 0; i < records->count && for_volumes; i++)
        record_warn(&records->items[i], "this is not a volume, so it has no labels or spacing");
    return true;
}

static bool split(Record *record, const void *context, RecordList *parts, Error *err) {
    return stage_mesh_split(record, &((const Meshing *)context)->mesh, parts, err);
}

// "X,Y,Z" or "XxYxZ", or one size for all three.
static bool parse_spacing(double spacing[3], const char *text) {
    const char *end = text + strlen(text);
    for (int k = 0; k < 3; k++) {
        text = number_parse(text + strspn(text, " "), end, &spacing[k]);
        if (!text || !(spacing[k] > 0 && isfinite(spacing[k])))
            return false;
        if (text == end) {
            if (k == 0)
                spacing[1] = spacing[2] = spacing[0];
            return k != 1;
        }
        text += strspn(text, " ");
        text += *text == ',' || *text == 'x';
    }
    return false;
}

static bool parse_frame(AxisChoice *frame, const char *text) {
    long long index = 0;
    const char *end = text + strlen(text);
    bool all = word_is(word_of(text), "all");
    bool valid = all || (integer_parse(text, end, &index) == end && index >= 0);
    *frame = (AxisChoice){true, all, (size_t)index};
    return valid;
}

// "A,B", or one thickness that is centred on the surface.
static bool parse_depth(Depth *depth, const char *text) {
    const char *end = text + strlen(text);
    if (!(text = number_parse(text, end, &depth->from)))
        return false;
    if (text == end)
        *depth = (Depth){-depth->from / 2, depth->from / 2};
    else if (*text != ',' || !number_from_text(text + 1 + strspn(text + 1, " "), &depth->to))
        return false;
    return isfinite(depth->from) && depth->from <= depth->to;
}

void meshing_prepare(Meshing *meshing, Command *command) {
    *meshing = (Meshing){.request.volume.threshold = -INFINITY,
                         .mesh.max_dropped = 0.25,
                         .images = {PTHREAD_MUTEX_INITIALIZER, .labels = &meshing->request.volume},
                         .shared_images = &meshing->images,
                         .channel = -1,
                         .matrix = -1,
                         .handedness = -1};
    const Option options[] = {
        {"label", .argument = "A,B-C", .text = &meshing->request.labels,
         .help = "mesh the union of these labels, by number or name [all but 0]"},
        {"names", .argument = "TABLE", .text = &meshing->names, .since = 1,
         .help = "the names of the labels [the file's, or FreeSurfer's]"},
        {"each", .flag = &meshing->mesh.each,
         .help = "a shape for each label, or each piece of a mesh"},
        {"pieces", .flag = &meshing->mesh.pieces, .help = "a shape for each connected piece"},
        {"min-voxels", .argument = "N", .integer = &meshing->mesh.min_voxels, .min = 1,
         .max = INT_MAX, .since = 1, .help = "leave out objects of fewer voxels"},
        {"drop-border", .flag = &meshing->mesh.drop_border, .since = 1,
         .help = "leave out objects that touch the border of the image"},
        {"frame", .argument = "N|all", .text = &meshing->frame, .since = 1,
         .help = "the frame of a time-lapse, counted from 0, or every one"},
        {"channel", .argument = "N", .integer = &meshing->channel, .max = INT_MAX, .since = 1,
         .help = "the channel, counted from 0"},
        {"dataset", .argument = "PATH", .text = &meshing->request.volume.dataset, .since = 1,
         .help = "the array inside an HDF5 file or a Zarr folder [the only one]"},
        {"max-dropped", .argument = "X", .real = &meshing->mesh.max_dropped, .max = 1,
         .help = "fail if a larger share would be dropped [0.25]"},
        {"spacing", .argument = "X,Y,Z", .text = &meshing->spacing,
         .help = "the size of a voxel, in place of the file's"},
        {"unit", .argument = "UNIT", .text = &meshing->unit, .since = 1,
         .help = "what the lengths are in, such as m, mm, um or nm [the file's]"},
        {"handedness", .argument = "right|left", .choice = &meshing->handedness, .since = 1,
         .help = "of x, y and z, where the file leaves it unknown; left mirrors"},
        {"transform", .argument = "sform|qform", .choice = &meshing->matrix,
         .help = "the NIfTI matrix to trust [sform, unless they are mirror images]"},
        {"threshold", .argument = "X", .real = &meshing->request.volume.threshold, .min = -1e300,
         .max = 1e300, .help = "take the voxels of at least this value as label 1"},
        {"signal", .argument = "NAME=IMAGE", .texts = &meshing->signals, .since = 1,
         .help = "sample an image, or its channel N as IMAGE:N, on the surface"},
        {"depth", .argument = "D|A,B", .text = &meshing->depth, .since = 1,
         .help = "average it over this thickness, or from A to B along the normal [0]"},
        {0},
    };
    memcpy(meshing->options, options, sizeof options);
    command->decoder = decode;
    command->split = split;
    command->decoder_context = meshing;
    command->signals = &meshing->signals;
    command->takes_images = true;
}

// A file may hold names of its own, so only numbers can be checked this early.
static void check_labels(Meshing *meshing, Cli *cli) {
    LabelRequest *request = &meshing->request;
    Error err;
    if (request->labels && !label_text_has_names(request->labels) &&
        !label_choice_parse(&(LabelChoice){0}, request->labels, &cli->pool, &err))
        cli_usage_error(cli, "--label: %s", err.message);
    if (meshing->names &&
        !label_table_read(&request->names, meshing->names, cli->text_encoding, &cli->pool, &err))
        cli_usage_error(cli, "--names: %s", err.message);
}

void meshing_start(Meshing *meshing, Cli *cli) {
    LabelRequest *request = &meshing->request;
    MeshSettings *mesh = &meshing->mesh;
    check_labels(meshing, cli);
    if (meshing->frame && !parse_frame(&request->volume.frame, meshing->frame))
        cli_usage_error(cli, "--frame takes one number, counted from 0, or all");
    if (meshing->channel >= 0)
        request->volume.channel = (AxisChoice){.given = true, .index = (size_t)meshing->channel};
    if (meshing->handedness >= 0)
        mesh->handedness = meshing->handedness == 0 ? HANDEDNESS_RIGHT : HANDEDNESS_LEFT;
    if (meshing->spacing && !parse_spacing(request->volume.spacing, meshing->spacing))
        cli_usage_error(cli, "--spacing takes three positive numbers, as in 0.2,0.2,1.5");
    if (meshing->depth && !parse_depth(&meshing->images.depth, meshing->depth))
        cli_usage_error(cli, "--depth takes a thickness, or two rising distances as in -2,0");
    mesh->unit = meshing->unit ? unit_parse(word_of(meshing->unit)) : NULL;
    if (meshing->unit && !mesh->unit)
        cli_usage_error(cli, "--unit takes m, cm, mm, um, nm, angstrom, pm or inch");
    if (meshing->matrix >= 0)
        request->volume.matrix = meshing->matrix == 0 ? MATRIX_SFORM : MATRIX_QFORM;
    request->volume.thresholded = isfinite(request->volume.threshold);
    request->each = mesh->each;
    request->pieces = mesh->pieces;
    request->volume.unit = mesh->unit;
}

bool meshing_is_chosen(const Meshing *meshing) {
    const MeshSettings *mesh = &meshing->mesh;
    const VolumeOptions *volume = &meshing->request.volume;
    return meshing->request.labels || meshing->names || meshing->frame || meshing->spacing ||
           meshing->unit || meshing->channel >= 0 || meshing->matrix >= 0 ||
           meshing->handedness >= 0 || meshing->signals.count > 0 || mesh->pieces ||
           mesh->min_voxels > 0 || mesh->drop_border || volume->dataset || volume->thresholded;
}

bool meshing_stage(Record *record, const void *context, Error *err) {
    const Meshing *meshing = context;
    Placement placement = record_placement(record, &meshing->images);
    return stage_mesh(record, &meshing->mesh, err) &&
           record_sample_images(record, &placement, meshing->shared_images, err);
}

void meshing_clear(Meshing *meshing) {
    signal_images_clear(&meshing->images);
}
