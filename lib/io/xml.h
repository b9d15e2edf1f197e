// An XML document as a list of its elements. No DTD is read and no entity is expanded: a document
// that declares one is refused.
#pragma once

#include "base/pool.h"
#include "io/scan.h"

typedef struct XmlElement {
    const char *name;
    const char **attributes; // name, value, and so on; ends with NULL
    Word text;               // its own, without that of its children
    struct XmlElement *first_child, *next;
    size_t line;
} XmlElement;

// Whether the text is XML with a root element of that name.
bool xml_recognize(Scan scan, const char *root);

// If an element called stop_at (may be NULL) comes, the scan is left just after its start tag, and
// the rest need not be XML.
const XmlElement *xml_parse(Scan *scan, const char *stop_at, Pool *pool, Error *err);

// The first element of that name from `element` on among its siblings. NULL is passed through.
const XmlElement *xml_find(const XmlElement *element, const char *name);
const XmlElement *xml_child(const XmlElement *parent, const char *name);

// Empty if there is none.
const char *xml_attribute(const XmlElement *element, const char *name);
// Whether its value is one of those, as word_is_among takes them.
bool xml_attribute_is(const XmlElement *element, const char *name, const char *spellings);
// A whole number that is not negative; 0 if the attribute is absent or empty.
bool xml_size(const XmlElement *element, const char *name, size_t *size, Error *err);
