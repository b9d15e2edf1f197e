#include "io/volume/segments.h"

#include <stdlib.h>

enum { MAX_SEGMENTS = 65536 };

static bool parse_number(long long *number, const NrrdSegmentKey *key, Error *err) {
    Scan scan = scan_start(key->value, strlen(key->value));
    return (scan_integer(&scan, number) && llabs(*number) <= INT32_MAX) ||
           FAIL(err, "the layer or value of segment %lld is `%.40s`, which is no whole number",
                key->segment, key->value);
}

// Before Slicer 4.11 each segment had a layer of its own, and no value. `names` has room for all.
static bool gather(Segment *segments, const char **names, const NrrdHeader *header, Error *err) {
    for (size_t i = 0; i < header->segment_key_count; i++) {
        const NrrdSegmentKey *key = &header->segment_keys[i];
        Segment *segment = &segments[key->segment];
        if (!names[key->segment]) {
            names[key->segment] = "";
            segment->layer = key->segment;
        }
        if (key->kind == SEGMENT_NAME)
            names[key->segment] = key->value;
        else if (!parse_number(key->kind == SEGMENT_LAYER ? &segment->layer : &segment->value, key,
                               err))
            return false;
    }
    return true;
}

static int by_label_then_place(const void *first, const void *second) {
    const Segment *a = *(Segment *const *)first, *b = *(Segment *const *)second;
    return a->label != b->label ? (a->label > b->label) - (a->label < b->label) : (a > b) - (a < b);
}

static bool make_labels_differ(Segment *segments, size_t count, Error *err) {
    SCOPED_POOL(scratch);
    Segment **order = POOL_RAW(scratch, Segment *, count);
    if (!order)
        return out_of_memory(err);
    for (size_t i = 0; i < count; i++)
        order[i] = &segments[i];
    qsort(order, count, sizeof(Segment *), by_label_then_place);
    long long greatest = order[count - 1]->label > 0 ? order[count - 1]->label : 0;
    for (size_t i = count - 1; i > 0; i--)
        if (order[i]->label == order[i - 1]->label)
            order[i]->label = 0;
    for (size_t i = 0; i < count; i++)
        if (segments[i].label == 0)
            segments[i].label = ++greatest;
    return true;
}

static int by_layer_and_value(const void *first, const void *second) {
    const Segment *a = first, *b = second;
    if (a->layer != b->layer)
        return a->layer < b->layer ? -1 : 1;
    return (a->value > b->value) - (a->value < b->value);
}

bool segments_read(VolumeReader *reader, const NrrdHeader *header, bool layered, Error *err) {
    size_t room = 0, count = 0;
    for (size_t i = 0; i < header->segment_key_count; i++)
        if ((size_t)header->segment_keys[i].segment >= room)
            room = (size_t)header->segment_keys[i].segment + 1;
    if (room > MAX_SEGMENTS)
        return FAIL(err, "its segments are over the limit of %d", MAX_SEGMENTS);
    Segment *segments = POOL_NEW(reader->pool, Segment, room);
    const char **names = POOL_NEW(reader->pool, const char *, room);
    if (!segments || !names)
        return out_of_memory(err);
    if (!gather(segments, names, header, err))
        return false;
    for (size_t i = 0; i < room; i++) {
        if (!names[i])
            continue;
        segments[i].label = segments[i].value != 0 ? segments[i].value : (long long)i + 1;
        segments[count] = segments[i];
        names[count++] = names[i];
    }
    if (layered && !make_labels_differ(segments, count, err))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!label_names_add(&reader->volume->names, segments[i].label, word_of(names[i]),
                             reader->pool, err))
            return false;
    qsort(segments, count, sizeof *segments, by_layer_and_value);
    reader->segments = segments;
    reader->segment_count = count;
    return true;
}

static const Segment *find(const VolumeReader *reader, long long layer, long long value) {
    return bsearch(&(Segment){layer, value, 0}, reader->segments, reader->segment_count,
                   sizeof(Segment), by_layer_and_value);
}

long long segments_label(const VolumeReader *reader, long long layer, long long value) {
    const Segment *segment = find(reader, layer, value);
    if (!segment)
        segment = find(reader, layer, 0);
    return segment ? segment->label : 0;
}
