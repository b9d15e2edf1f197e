#include "io/volume/label_records.h"

#include "base/limits.h"
#include "stage/border.h"
#include "stage/stages.h"
#include "stream/fields.h"
#include "stream/parts.h"
#include "stream/voxels.h"
#include "stream/world.h"

#include <limits.h>

static void describe_header(Record *record, const Volume *volume) {
    record_set_unit(record, volume->unit);
    record_set_space(record, volume->in_ras ? SPACE_RAS : SPACE_UNKNOWN);
    if (volume->remark)
        record_tell(record, "%s", volume->remark);
    if (volume->warning)
        record_warn(record, "%s", volume->warning);
    if (*volume->conflict)
        record_warn(record, "%s", volume->conflict);
    if (!volume->oriented) {
        record_set_handedness_unknown(record);
        record_note(record, "the file has no orientation, so this may be the mirror image");
    }
}

static void warn_of_background(Record *record, const Labels *labels) {
    long long first = labels->runs->label;
    if (!labels_are_several(labels))
        record_warn(record,
                    "label %lld fills the border of the image, so it may be the background: choose "
                    "the object with --label, or invert the image if the object is 0",
                    first);
    else
        record_warn(record,
                    "these labels fill the border of the image, so one, such as %lld, may be the "
                    "background: choose the object with --label, or see --each",
                    first);
}

// record is NULL if memory ran out.
static bool set_voxels(Record *record, const Volume *volume, const Labels *labels, Error *err) {
    if (!record)
        return out_of_memory(err);
    Region region;
    if (!labels_to_region(&region, labels, &record->pool, err))
        return false;
    record_set_region(record, &region);
    record_set_grid(record, &volume->grid);
    record_set_image_size(record, labels->size);
    describe_header(record, volume);
    if (labels_surround(labels, &volume->labels))
        warn_of_background(record, labels);
    else if (labels_fill_box(labels, &region))
        record_warn(record,
                    "these labels fill a box that is most of the image, so one, such as %lld, may "
                    "be the background: choose the object with --label, or see --each",
                    labels->runs->label);
    return true;
}

static bool has_label_in(const Labels *labels, LabelRange range) {
    for (size_t i = 0; i < labels->count; i++)
        if (labels->runs[i].label >= range.first && labels->runs[i].label <= range.last)
            return true;
    return false;
}

static bool is_one_label(LabelChoice choice) {
    return choice.count == 1 && choice.ranges[0].first == choice.ranges[0].last;
}

// The fields `label` and `label_name`. A union lists its labels, and their names if each has one.
static Record *with_labels(Record *record, const Volume *volume, LabelChoice choice) {
    if (!record || choice.count == 0)
        return record;
    SCOPED_BUFFER(numbers);
    SCOPED_BUFFER(names);
    bool all_named = true;
    for (int i = 0; i < choice.count; i++) {
        LabelRange range = choice.ranges[i];
        const char *name = label_name(&volume->names, range.first), *comma = i > 0 ? "," : "";
        buffer_printf(numbers, "%s%lld", comma, range.first);
        if (range.last != range.first)
            buffer_printf(numbers, "-%lld", range.last);
        all_named = all_named && name && range.last == range.first;
        if (all_named)
            buffer_printf(names, "%s%s", comma, name);
    }
    if (numbers->failed || names->failed)
        return NULL;
    record_set(record, "label", numbers->data);
    if (all_named)
        record_set(record, "label_name", names->data);
    return record;
}

static Record *add_for_label(RecordList *records, const char *name, const Volume *volume,
                             long long label) {
    LabelChoice choice = {&(LabelRange){label, label}, 1};
    return with_labels(parts_add_numbered(records, name, label), volume, choice);
}

// A table may list one file for several unions, whose names must differ.
static Record *add_for_union(RecordList *records, const Origin *origin, LabelChoice choice) {
    if (!origin->named && is_one_label(choice))
        return parts_add_numbered(records, origin->name, choice.ranges[0].first);
    return parts_add_named(records, origin->name, origin->named ? NULL : origin->label);
}

// An absent label fails its own shape alone.
static bool add_absent(Record *record, const Volume *volume, LabelRange range, Error *err) {
    if (!record)
        return out_of_memory(err);
    Error cause;
    labels_lack(&volume->labels, range, &cause);
    record_fail(record, "sh-mesh", cause.message);
    return true;
}

static bool reaches_into(const Region *piece, const Labels *labels, LabelRange range) {
    for (const LabelRun *run = labels->runs; run < labels->runs + labels->count; run++) {
        Run voxel = labels_locate(labels, run->start);
        if (run->label >= range.first && run->label <= range.last &&
            region_contains(piece, voxel.x, voxel.y, voxel.z))
            return true;
    }
    return false;
}

// However small it is, a label that the user named is no stray piece.
static bool warn_of_labels_apart(Record *record, const Labels *chosen, LabelChoice choice,
                                 Error *err) {
    SCOPED_POOL(scratch);
    Region *pieces;
    int count;
    if (!record_get_pieces(record, &pieces, &count, scratch, err))
        return false;
    for (int i = 0; i < choice.count && count > 1; i++)
        if (!reaches_into(&pieces[0], chosen, choice.ranges[i]))
            record_warn(record, "label %lld does not touch the rest and is left out; see --each",
                        choice.ranges[i].first);
    return true;
}

static bool add_union(RecordList *records, const Origin *origin, const Volume *volume,
                      const Labels *chosen, LabelChoice choice, bool by_pieces, Error *err) {
    Record *record = with_labels(add_for_union(records, origin, choice), volume, choice);
    for (int i = 0; i < choice.count; i++)
        if (!has_label_in(chosen, choice.ranges[i]))
            return add_absent(record, volume, choice.ranges[i], err);
    if (record && choice.count == 0 && volume->many_values)
        record_warn(record,
                    "this is the union of over %d values: if they are labels, see --label and "
                    "--each; if intensities, --threshold",
                    FEW_VALUES);
    return set_voxels(record, volume, chosen, err) &&
           (choice.count < 2 || by_pieces || warn_of_labels_apart(record, chosen, choice, err));
}

static bool add_range(RecordList *records, const char *name, const Volume *volume,
                      const Labels *sorted, LabelRange range, Error *err) {
    Labels one = labels_next(sorted, range.first);
    if (one.count == 0 || one.runs->label > range.last)
        return add_absent(add_for_label(records, name, volume, range.first), volume, range, err);
    for (; one.count > 0 && one.runs->label <= range.last;
         one = labels_next(sorted, one.runs->label + 1))
        if (!set_voxels(add_for_label(records, name, volume, one.runs->label), volume, &one, err))
            return false;
    return true;
}

// The user's names go before the file's. FreeSurfer's fit only its own labels, so they need a sign
// that these are such: its format, or a name in the choice that nothing else could explain.
static bool choose_labels(LabelChoice *choice, const char *text, Volume *volume,
                          const LabelRequest *request, Pool *pool, Error *err) {
    LabelNames own = request->volume.thresholded ? (LabelNames){0} : volume->names;
    LabelNames *names = &volume->names;
    *names = (LabelNames){0};
    if (!label_names_add_all(names, &request->names, pool, err) ||
        !label_names_add_all(names, &own, pool, err))
        return false;
    bool unexplained = text && label_text_has_names(text) && names->count == 0;
    if ((volume->of_freesurfer || unexplained) && !label_names_add_freesurfer(names, pool, err))
        return false;
    label_names_sort(names);
    if (!text || label_choice_parse_named(choice, text, names, pool, err))
        return true;
    if (unexplained && !volume->of_freesurfer && !is_out_of_memory(err))
        return FAIL(err,
                    "%s; those are FreeSurfer's, as the file has none: give a number, or --names",
                    err->message);
    return false;
}

static bool add_labels(RecordList *records, const Origin *origin, const LabelRequest *request,
                       Volume *volume, Error *err) {
    if (volume->labels.count == 0)
        return FAIL(err, request->volume.thresholded
                             ? "no voxel reaches --threshold"
                             : "the volume has no labels: every voxel is 0");
    SCOPED_POOL(scratch);
    const char *text = origin->label ? origin->label : request->labels;
    LabelChoice choice = {0};
    Labels chosen;
    if (!choose_labels(&choice, text, volume, request, scratch, err) ||
        !labels_select(&chosen, &volume->labels, choice, scratch, err))
        return false;
    if (!request->each || is_one_label(choice))
        return add_union(records, origin, volume, &chosen, choice, request->pieces, err);
    labels_sort(&chosen);
    if (choice.count == 0)
        return add_range(records, origin->name, volume, &chosen, (LabelRange){LLONG_MIN, LLONG_MAX},
                         err);
    for (int i = 0; i < choice.count; i++)
        if (!add_range(records, origin->name, volume, &chosen, choice.ranges[i], err))
            return false;
    return true;
}

typedef struct {
    VolumeFile file;
    Origin origin;
    const LabelRequest *request;
    Pool pool; // it holds this too
} Frames;

static void close_frames(void *state) {
    Frames *frames = state;
    Pool pool = frames->pool;
    volume_file_close(&frames->file);
    pool_clear(&pool);
}

// A frame that fails gives one error record. If it could not even be read, it is the last.
static bool next_frame(void *state, RecordList *records, bool *last, Error *err) {
    SCOPED_POOL(scratch);
    Frames *frames = state;
    VolumeFile *file = &frames->file;
    AxisChoice choice = frames->request->volume.frame;
    Origin origin = frames->origin;
    size_t frame = file->frame;
    if (choice.all || (choice.given && !origin.named))
        origin.name = pool_printf(scratch, "%.*s:t%zu", MAX_NAME_BYTES - 128, origin.name, frame);
    if (!origin.name)
        return out_of_memory(err);
    Volume volume;
    bool read = volume_file_read(file, &volume, scratch, err);
    *last = !read || file->frame == file->end;
    if (!read && file->frame < file->end)
        error_set(err, err->kind, "%s; the later frames were not read", err->message);
    if (!read || !add_labels(records, &origin, frames->request, &volume, err)) {
        record_list_clear(records);
        Record *failed = record_list_add(records, origin.name);
        if (!failed)
            return out_of_memory(err);
        record_fail(failed, origin.command, error_with_remedy(err));
    }
    for (size_t i = 0; i < records->count && choice.given; i++)
        record_set_number(&records->items[i], "frame", (double)frame);
    return true;
}

bool decode_volume(const Format *format, Input *input, const Origin *origin,
                   const LabelRequest *request, Error *err) {
    Pool pool = {0};
    Frames *frames = POOL_NEW(&pool, Frames, 1);
    if (!frames)
        return out_of_memory(err);
    *frames = (Frames){.origin = *origin, .request = request, .pool = pool};
    if (!volume_file_open(&frames->file, format, input, origin->path, &request->volume, err)) {
        close_frames(frames);
        return false;
    }
    *origin->remainder = (Remainder){frames, next_frame, close_frames};
    return true;
}
