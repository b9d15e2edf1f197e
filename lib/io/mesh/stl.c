// STL: separate triangles, which tidying welds. The stored normals are not used.
#include "io/mesh/mesh_formats.h"

#include "base/limits.h"

#include <string.h>

enum { TITLE_SIZE = 80, HEADER_SIZE = 84, FACET_SIZE = 50, VECTOR_SIZE = 12 };

static size_t facets_declared(const Scan *scan) {
    return scalar_bits(scan->start + TITLE_SIZE, 4, ENDIAN_LITTLE);
}

// A binary file has no magic number, and may begin with "solid" as a text file does. Its length
// gives it away.
bool stl_exact_recognize(Scan scan) {
    size_t size = (size_t)(scan.end - scan.start);
    return size >= HEADER_SIZE && size == HEADER_SIZE + facets_declared(&scan) * FACET_SIZE;
}

// One that is cut off or padded shows by a title of text, and then a count that is not text.
bool stl_binary_recognize(Scan scan) {
    size_t size = (size_t)(scan.end - scan.start);
    if (size < HEADER_SIZE)
        return false;
    for (int i = 0; i < TITLE_SIZE; i++)
        if (scan.start[i] != 0 && (unsigned char)scan.start[i] < '\t')
            return false;
    bool whole_facets = (size - HEADER_SIZE) % FACET_SIZE == 0 && memchr(scan.start, 0, size);
    return facets_declared(&scan) > 0 &&
           ((unsigned char)scan.start[HEADER_SIZE - 1] < '\t' || whole_facets);
}

bool stl_may_go_on(Scan head) {
    size_t count = facets_declared(&head);
    return count <= MAX_FACES && count * FACET_SIZE >= scan_left(&head) - HEADER_SIZE;
}

static void end_facet(MeshFile *file, size_t count) {
    for (size_t i = count; i > 0; i--)
        mesh_file_add_corner(file, (double)(mesh_file_vertex_count(file) - i));
    mesh_file_end_face(file, count);
}

bool stl_binary_read(Scan *scan, MeshFile *file, Error *err) {
    size_t count = facets_declared(scan);
    size_t held = (size_t)(scan->end - scan->start - HEADER_SIZE) / FACET_SIZE;
    if (!mesh_file_check_counts(0, (long long)count, err) ||
        !mesh_file_check_counts(3 * (long long)count, 0, err))
        return false;
    if (count > held)
        return FAIL(err,
                    "the file is cut off: as a binary STL it should hold %zu triangles, but it "
                    "holds %zu; copy or export it again",
                    count, held);
    for (size_t at = HEADER_SIZE + count * FACET_SIZE; at < HEADER_SIZE + held * FACET_SIZE; at++)
        if (scan->start[at] != 0)
            return FAIL(err,
                        "as a binary STL it should hold %zu triangles, but more data follows: "
                        "export it again",
                        count);
    for (size_t i = 0; i < count; i++) {
        const char *vector = scan->start + HEADER_SIZE + i * FACET_SIZE;
        for (int corner = 0; corner < 3; corner++) {
            vector += VECTOR_SIZE; // the normal comes first
            mesh_file_add_point(file, (Vec3){scalar_read(vector, SCALAR_F32, ENDIAN_LITTLE),
                                             scalar_read(vector + 4, SCALAR_F32, ENDIAN_LITTLE),
                                             scalar_read(vector + 8, SCALAR_F32, ENDIAN_LITTLE)});
        }
        end_facet(file, 3);
    }
    return true;
}

bool stl_text_recognize(Scan scan) {
    return scan_more(&scan) && scan_prefix(&scan, "solid");
}

bool stl_text_read(Scan *scan, MeshFile *file, Error *err) {
    size_t count = 0;
    bool inside_facet = false;
    while (scan_more(scan)) {
        Word word = scan_word(scan);
        if (word_is(word, "vertex")) {
            if (!mesh_file_scan_point(file, scan, err))
                return false;
            count++;
        } else if (word_is(word, "endloop")) {
            end_facet(file, count);
            count = 0;
        } else if (word_is(word, "facet") || word_is(word, "endfacet")) {
            inside_facet = word_is(word, "facet");
        } else if (word_is(word, "solid") || word_is(word, "endsolid")) {
            file->ends_abruptly = word_is(word, "solid");
            scan_line(scan); // its name
        }
    }
    return (count == 0 && !inside_facet) || EXPECTED(scan, err, "the end of a facet");
}
