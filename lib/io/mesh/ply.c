// PLY, in text and in both byte orders. Elements and properties may come in any order.
#include "io/format.h"

#include "io/mesh/sink.h"

typedef enum { ROLE_X, ROLE_Y, ROLE_Z, ROLE_FACE, ROLE_STRIPS, ROLE_NONE } Role;

typedef struct {
    Role role;
    bool is_list;
    ScalarType count_type, type;
    Buffer *signal; // where its values go, or NULL
} Property;

typedef struct {
    Word name;
    long long count;
    size_t first_property, property_count;
    unsigned roles; // a bit for each
} Element;

enum { ALL_AXES = 1 << ROLE_X | 1 << ROLE_Y | 1 << ROLE_Z };

static bool ply_recognize(Scan scan) {
    return scan_more(&scan) && scan_keyword(&scan, "ply") && scan_at_line_end(&scan);
}

static bool read_format(Scan *scan, Values *values, Error *err) {
    values->binary = !scan_keyword(scan, "ascii");
    values->endian = scan_keyword(scan, "binary_big_endian") ? ENDIAN_BIG : ENDIAN_LITTLE;
    return !values->binary || values->endian == ENDIAN_BIG ||
           scan_keyword(scan, "binary_little_endian") ||
           EXPECTED(scan, err, "ascii, binary_little_endian or binary_big_endian");
}

static bool read_element(Scan *scan, Element *element, Error *err) {
    element->name = scan_word(scan);
    if (!scan_integer(scan, &element->count) || element->count < 0)
        return EXPECTED(scan, err, "the number of items of an element");
    return mesh_file_check_counts(word_is(element->name, "vertex") ? element->count : 0,
                                  word_is(element->name, "face") ? element->count : 0, err);
}

static Role role_of(Word element, Word name, bool is_list) {
    static const char *const axes[] = {"x", "y", "z"};
    for (Role axis = ROLE_X; axis <= ROLE_Z; axis++)
        if (!is_list && word_is(element, "vertex") && word_is(name, axes[axis]))
            return axis;
    if (!is_list || !word_is_among(name, "vertex_indices|vertex_index"))
        return ROLE_NONE;
    if (word_is(element, "face"))
        return ROLE_FACE;
    return word_is(element, "tristrips") ? ROLE_STRIPS : ROLE_NONE;
}

static bool read_property(Scan *scan, Element *element, Buffer *properties, FileSignals *signals,
                          Error *err) {
    Property property = {.is_list = scan_keyword(scan, "list")};
    if ((property.is_list && !scan_scalar_type(scan, &property.count_type, err)) ||
        !scan_scalar_type(scan, &property.type, err))
        return false;
    Word name = scan_word(scan);
    property.role = role_of(element->name, name, property.is_list);
    if (word_is(element->name, "vertex") && property.role == ROLE_NONE && !property.is_list &&
        !word_is_among(name, "nx|ny|nz"))
        property.signal = file_signals_open(signals, name, 0);
    element->roles |= 1U << property.role;
    element->property_count++;
    buffer_add(properties, &property, sizeof property);
    return buffer_ok(properties, err);
}

static bool read_header(Values *values, Buffer *elements, Buffer *properties, FileSignals *signals,
                        Error *err) {
    Scan *scan = &values->scan;
    Element *element = NULL;
    for (; !scan_keyword(scan, "end_header"); scan_line(scan)) {
        if (scan_left(scan) == 0)
            return EXPECTED(scan, err, "end_header");
        if (scan_keyword(scan, "format") && !read_format(scan, values, err))
            return false;
        if (scan_keyword(scan, "element")) {
            element = buffer_extend(elements, sizeof *element);
            if (!element)
                return out_of_memory(err);
            *element = (Element){.first_property = properties->size / sizeof(Property)};
            if (!read_element(scan, element, err))
                return false;
        }
        if (element && scan_keyword(scan, "property") &&
            !read_property(scan, element, properties, signals, err))
            return false;
    }
    scan_line(scan);
    return true;
}

// In a list of strips, -1 ends one.
static bool read_list(Values *values, const Property *property, MeshFile *file) {
    size_t count, run = 0;
    values->type = property->count_type;
    if (!values_count(values, &count))
        return false;
    values->type = property->type;
    if (property->role == ROLE_NONE)
        return values_skip(values, count);
    for (size_t i = 0; i < count; i++) {
        double vertex;
        if (!values_next(values, &vertex))
            return false;
        if (property->role == ROLE_STRIPS && vertex == -1) {
            mesh_file_end_strip(file, run);
            run = 0;
        } else {
            mesh_file_add_corner(file, vertex);
            run++;
        }
    }
    if (property->role == ROLE_STRIPS)
        mesh_file_end_strip(file, run);
    else
        mesh_file_end_face(file, run);
    return true;
}

static bool read_item(Values *values, const Element *element, const Property *properties,
                      MeshFile *file) {
    double by_role[ROLE_NONE + 1] = {0};
    for (size_t i = 0; i < element->property_count; i++) {
        const Property *property = &properties[element->first_property + i];
        values->type = property->type;
        if (property->is_list ? !read_list(values, property, file)
                              : !values_next(values, &by_role[property->role]))
            return false;
        if (property->signal)
            buffer_add(property->signal, &by_role[ROLE_NONE], sizeof(double));
    }
    if (element->roles & ALL_AXES)
        mesh_file_add_point(file, (Vec3){by_role[ROLE_X], by_role[ROLE_Y], by_role[ROLE_Z]});
    return true;
}

static bool ply_read(Scan *scan, MeshFile *file, Error *err) {
    SCOPED_BUFFER(elements);
    SCOPED_BUFFER(properties);
    Values values = {.scan = *scan};
    if (!read_header(&values, elements, properties, &file->signals, err))
        return false;
    for (size_t i = 0; i < elements->size / sizeof(Element); i++) {
        const Element *element = (const Element *)elements->data + i;
        if (word_is(element->name, "vertex") && (element->roles & ALL_AXES) != ALL_AXES)
            return FAIL(err, "the PLY header does not give the vertices an x, a y and a z");
        for (long long item = 0; item < element->count && element->property_count > 0; item++)
            if (!read_item(&values, element, (const Property *)properties->data, file))
                return LACKING(&values, err, "the values of %.*s %lld", WORD_SHOWN(element->name),
                               item);
    }
    return mesh_file_check_alone(&values.scan, "end_header", err);
}

static void ply_write(const Output *output, const VertexData *data) {
    Buffer *out = output->out;
    const Sink *sink = &(Sink){out, output->encoding == ENCODING_BINARY, ENDIAN_LITTLE};
    const Mesh *mesh = &data->mesh;
    buffer_printf(out, "ply\nformat %s 1.0\ncomment %s\nelement vertex %d\n",
                  sink->binary ? "binary_little_endian" : "ascii", data->title.text,
                  mesh->vertex_count);
    buffer_text(out, "property double x\nproperty double y\nproperty double z\n");
    for (int column = 0; column < data->column_count; column++)
        buffer_printf(out, "property double %s\n", data->columns[column].name);
    buffer_printf(out, "element face %d\nproperty list uchar int vertex_indices\nend_header\n",
                  mesh->face_count);
    for (int i = 0; i < mesh->vertex_count; i++) {
        sink_point(sink, mesh->points[i], SCALAR_F64);
        for (int column = 0; column < data->column_count; column++)
            sink_number(sink, data->columns[column].values[i], SCALAR_F64);
        sink_end_row(sink);
    }
    sink_counted_faces(sink, mesh, SCALAR_U8);
}

const Format FORMAT_PLY = {
    .kind = FORMAT_MESH,
    .name = "ply",
    .title = "PLY",
    .suffixes = {".ply"},
    .holds_columns = true,
    .recognize = ply_recognize,
    .read_mesh = ply_read,
    .write_mesh = ply_write,
};
