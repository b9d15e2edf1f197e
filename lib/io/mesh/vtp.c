// VTK's XML formats: PolyData (.vtp), and an UnstructuredGrid (.vtu) of surface cells.
#include "io/format.h"

#include "base/base64.h"
#include "io/compress.h"
#include "io/mesh/vtk_cells.h"
#include "io/xml.h"

#include <string.h>

typedef struct {
    Endian endian;
    size_t count_size; // of the byte counts that come before binary data
    bool packed;
    Scan appended; // empty if there is none
    bool appended_base64;
} Layout;

// The bytes of one array as they are stored: raw, or decoded from base64 as they are needed.
typedef struct {
    Scan text;
    bool base64;
    Buffer *decoded;
    size_t used;
} Stored;

static bool vtp_recognize(Scan scan) {
    return xml_recognize(scan, "VTKFile");
}

// The view lasts until the next call.
static const char *next_bytes(Stored *stored, size_t size, Error *err) {
    Scan *text = &stored->text;
    bool valid = size <= SIZE_MAX / 2 &&
                 (!stored->base64 ||
                  base64_decode(stored->decoded, stored->used + size, &text->at, text->end));
    if (!buffer_ok(stored->decoded, err))
        return NULL;
    size_t held = stored->base64 ? stored->decoded->size : scan_left(text);
    if (!valid || size > held - stored->used) {
        error_set(err, ERROR_OTHER, "its data is cut off or damaged");
        return NULL;
    }
    stored->used += size;
    return (stored->base64 ? stored->decoded->data : text->at) + stored->used - size;
}

static bool next_count(Stored *stored, const Layout *layout, size_t *count, Error *err) {
    const char *bytes = next_bytes(stored, layout->count_size, err);
    if (bytes)
        *count = scalar_bits(bytes, layout->count_size, layout->endian);
    return bytes != NULL;
}

// The number of blocks, their unpacked size, that of the last if it is shorter, each packed size.
static bool unpack_blocks(Stored *stored, const Layout *layout, size_t limit, Buffer *bytes,
                          Error *err) {
    size_t blocks, full, last;
    if (!next_count(stored, layout, &blocks, err) || !next_count(stored, layout, &full, err) ||
        !next_count(stored, layout, &last, err))
        return false;
    SCOPED_BUFFER(sizes);
    for (size_t i = 0, size; i < blocks; i++) {
        if (!next_count(stored, layout, &size, err))
            return false;
        buffer_add(sizes, &size, sizeof size);
    }
    if (!buffer_ok(sizes, err))
        return false;
    for (size_t i = 0; i < blocks; i++) {
        size_t size = ((size_t *)sizes->data)[i], unpacked = i + 1 == blocks && last ? last : full;
        if (unpacked > limit - bytes->size)
            return FAIL(err, "it unpacks to more than the piece has room for");
        const char *block = next_bytes(stored, size, err);
        if (!block || !compress_unpack(bytes, unpacked, block, size, err))
            return false;
    }
    return true;
}

static bool decode_bytes(const XmlElement *array, const Layout *layout, size_t limit, Buffer *bytes,
                         Error *err) {
    SCOPED_BUFFER(decoded);
    Stored stored = {scan_start(array->text.text, array->text.length), true, decoded, 0};
    size_t offset, size;
    if (xml_attribute_is(array, "format", "appended")) {
        if (!xml_size(array, "offset", &offset, err))
            return false;
        if (offset >= scan_left(&layout->appended))
            return FAIL(err, "its appended data is cut off");
        stored = (Stored){layout->appended, layout->appended_base64, decoded, 0};
        stored.text.at += offset;
    }
    if (layout->packed)
        return unpack_blocks(&stored, layout, limit, bytes, err);
    const char *data = next_count(&stored, layout, &size, err) ? next_bytes(&stored, size, err) : 0;
    if (data)
        buffer_add(bytes, data, size);
    return data != NULL;
}

// It may have up to `most` numbers.
static bool open_values(const XmlElement *array, const char *name, size_t most,
                        const Layout *layout, Values *values, Pool *pool, Error *err) {
    *values = (Values){scan_start(array->text.text, array->text.length), .endian = layout->endian};
    if (xml_attribute_is(array, "format", "ascii"))
        return true;
    SCOPED_BUFFER(bytes);
    const char *type = xml_attribute(array, "type");
    if (!scalar_type_parse(word_of(type), &values->type))
        return FAIL(err, "line %zu: \"%.40s\" is not a type of number", array->line, type);
    if (!decode_bytes(array, layout, most * scalar_size(values->type), bytes, err))
        return FAIL_AGAIN(err, "the array of %s at line %zu: %s", name, array->line, err->message);
    size_t size = bytes->size;
    const char *data = buffer_release(bytes, pool);
    if (!data)
        return out_of_memory(err);
    values->binary = true;
    values->scan = (Scan){data, data, data + size};
    return true;
}

// name is NULL for the only array of parent.
static bool open_array(const XmlElement *parent, const char *name, size_t most,
                       const Layout *layout, Values *values, Pool *pool, Error *err) {
    const XmlElement *array = xml_child(parent, "DataArray");
    while (array && name && !xml_attribute_is(array, "Name", name))
        array = xml_find(array->next, "DataArray");
    name = name ? name : "points";
    return array ? open_values(array, name, most, layout, values, pool, err)
                 : FAIL(err, "a piece lacks its array of %s", name);
}

static bool read_point_data(const XmlElement *data, size_t first, size_t count,
                            const Layout *layout, FileSignals *signals, Error *err) {
    for (const XmlElement *array = xml_child(data, "DataArray"); array;
         array = xml_find(array->next, "DataArray")) {
        SCOPED_POOL(scratch);
        const char *name = xml_attribute(array, "Name");
        size_t components = 0;
        Values values;
        if (*name && strcmp(name, xml_attribute(data, "Normals")) == 0)
            continue;
        bool counted = xml_size(array, "NumberOfComponents", &components, err);
        components += components == 0;
        if (counted && components <= MAX_FILE_SIGNALS &&
            open_values(array, name, components * count, layout, &values, scratch, err))
            file_signals_read(signals, word_of(name), values, components, first, count);
        else if (components <= MAX_FILE_SIGNALS && is_out_of_memory(err))
            return false;
        else
            signals->incomplete = true;
    }
    return true;
}

// Where the last cell's corners end.
static size_t corner_count(Values ends, size_t count) {
    size_t end = 0;
    return values_skip(&ends, count - 1) && values_count(&ends, &end) ? end : 0;
}

static bool read_cells(const XmlElement *piece, const char *kind, const char *counted_by,
                       VtkCells cells, const Layout *layout, MeshFile *file, Error *err) {
    SCOPED_POOL(scratch);
    const XmlElement *parent = xml_child(piece, kind);
    if (!xml_size(piece, counted_by, &cells.count, err) ||
        !mesh_file_check_counts(0, (long long)cells.count, err))
        return false;
    if (cells.count == 0)
        return true;
    if (!open_array(parent, "offsets", cells.count, layout, &cells.ends, scratch, err) ||
        (!cells.type &&
         !open_array(parent, "types", cells.count, layout, &cells.types, scratch, err)))
        return false;
    size_t corners = corner_count(cells.ends, cells.count);
    return mesh_file_check_counts(0, (long long)(corners / 3), err) &&
           open_array(parent, "connectivity", corners, layout, &cells.corners, scratch, err) &&
           (vtk_add_cells(file, cells, err) ||
            FAIL_AGAIN(err, "in the %s: %s", kind, err->message));
}

static bool read_piece(const XmlElement *piece, const Layout *layout, MeshFile *file, Error *err) {
    SCOPED_POOL(scratch);
    VtkCells cells = {.has_ends = true, .first_vertex = mesh_file_vertex_count(file)};
    size_t count;
    Values points;
    if (!xml_size(piece, "NumberOfPoints", &count, err) ||
        !mesh_file_check_counts((long long)count, 0, err) ||
        !mesh_file_check_counts((long long)count + (long long)cells.first_vertex,
                                (long long)file->face_count, err))
        return false;
    if (count == 0)
        return true;
    if (!open_array(xml_child(piece, "Points"), NULL, 3 * count, layout, &points, scratch, err))
        return false;
    if (!mesh_file_read_points(file, &points, count, err))
        return FAIL_AGAIN(err, "in the Points: %s", err->message);
    VtkCells polygons = cells, strips = cells;
    polygons.type = VTK_POLYGON;
    strips.type = VTK_STRIP;
    return read_point_data(xml_child(piece, "PointData"), cells.first_vertex, count, layout,
                           &file->signals, err) &&
           read_cells(piece, "Polys", "NumberOfPolys", polygons, layout, file, err) &&
           read_cells(piece, "Strips", "NumberOfStrips", strips, layout, file, err) &&
           read_cells(piece, "Cells", "NumberOfCells", cells, layout, file, err);
}

static bool read_layout(const XmlElement *root, Scan rest, Layout *layout, Error *err) {
    const XmlElement *appended = xml_child(root, "AppendedData");
    const char *compressor = xml_attribute(root, "compressor");
    const char *underscore = appended ? memchr(rest.at, '_', scan_left(&rest)) : NULL;
    rest.at = underscore ? underscore + 1 : rest.end;
    *layout =
        (Layout){xml_attribute_is(root, "byte_order", "BigEndian") ? ENDIAN_BIG : ENDIAN_LITTLE,
                 xml_attribute_is(root, "header_type", "UInt64") ? 8 : 4, *compressor != 0, rest,
                 appended && !xml_attribute_is(appended, "encoding", "raw")};
    return !layout->packed || strcmp(compressor, "vtkZLibDataCompressor") == 0 ||
           FAIL(err, "%.40s is not supported: save the file with zlib compression, or none",
                compressor);
}

// 3D Slicer names the space in a string of the field data. As text, a string is its bytes' numbers.
static bool read_space(const XmlElement *dataset, const Layout *layout, Marks *marks, Error *err) {
    enum { MAX_NAME = 64 };
    const XmlElement *fields = xml_child(dataset, "FieldData");
    const XmlElement *array = fields ? fields->first_child : NULL;
    while (array && !xml_attribute_is(array, "Name", "SPACE"))
        array = array->next;
    if (!array)
        return true;
    SCOPED_BUFFER(name);
    Scan text = scan_start(array->text.text, array->text.length);
    if (xml_attribute_is(array, "format", "ascii")) {
        for (long long code; scan_more(&text) && scan_integer(&text, &code);)
            buffer_char(name, (char)code);
    } else if (!decode_bytes(array, layout, MAX_NAME, name, err)) {
        return !is_out_of_memory(err); // the surface does not depend on it
    }
    marks->space = space_named(name->data);
    return buffer_ok(name, err);
}

static bool vtp_read(Scan *scan, MeshFile *file, Error *err) {
    SCOPED_POOL(scratch);
    const XmlElement *root = xml_parse(scan, "AppendedData", scratch, err);
    Layout layout;
    if (!root || !read_layout(root, *scan, &layout, err))
        return false;
    const char *type = xml_attribute(root, "type");
    if (strcmp(type, "PolyData") != 0 && strcmp(type, "UnstructuredGrid") != 0)
        return FAIL(err, "this VTK file holds %.40s, not a surface: save it as PolyData", type);
    for (const XmlElement *piece = xml_child(xml_child(root, type), "Piece"); piece;
         piece = xml_find(piece->next, "Piece"))
        if (!read_piece(piece, &layout, file, err))
            return false;
    return read_space(xml_child(root, type), &layout, &file->marks, err);
}

const Format FORMAT_VTP = {
    .kind = FORMAT_MESH,
    .name = "vtp",
    .title = "VTP",
    .suffixes = {".vtp", ".vtu"},
    .recognize = vtp_recognize,
    .read_mesh = vtp_read,
};
