// What a mesh file says of its coordinates in a title or a comment.
#pragma once

#include "io/scan.h"
#include "stream/world.h"

// Zero-initialize to know nothing.
typedef struct {
    Unit unit;
    Space space;
    bool handedness_unknown;
} Marks;

// It fits the 80 bytes of a binary STL.
typedef struct {
    char text[64];
} Title;

// Such as "shinv SPACE=RAS UNIT=mm", of which 3D Slicer reads the space.
Title marks_title(Marks marks);
// Whether the title says anything.
bool marks_any(Marks marks);
// Adds what a whole file says near its start, or in a comment of ours at its end.
void marks_read(Marks *marks, Scan file);

Marks record_marks(const Record *record);
void record_set_marks(Record *record, Marks marks);
