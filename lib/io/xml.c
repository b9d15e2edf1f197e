#include "io/xml.h"

#include "io/text.h"

#include <expat.h>
#include <string.h>

enum { MAX_DEPTH = 32, CHUNK = 1 << 24, MAX_PROLOGUE = 1 << 16 };

typedef struct {
    XmlElement *element, **next_child;
    Buffer text;
} Level;

typedef struct {
    XML_Parser parser;
    Pool *pool;
    const char *stop_at;
    Level levels[MAX_DEPTH]; // the first holds the root as its child
    int depth;
    size_t stopped_after; // the bytes up to the end of the start tag of stop_at
    bool stopped, failed;
    Error *err;
} Builder;

bool xml_recognize(Scan scan, const char *root) {
    if (!scan_more(&scan) || *scan.at != '<')
        return false;
    if (scan_left(&scan) > MAX_PROLOGUE)
        scan.end = scan.at + MAX_PROLOGUE;
    for (; scan_left(&scan); scan.at++) {
        Scan tag = scan;
        if ((scan_prefix(&tag, "<!DOCTYPE ") || scan_prefix(&tag, "<")) && scan_prefix(&tag, root))
            return true;
    }
    return false;
}

static void stop(Builder *builder, bool ok) {
    builder->stopped = true;
    builder->failed = !ok;
    XML_StopParser(builder->parser, XML_FALSE);
}

static XmlElement *new_element(const char *name, const char **attributes, int count, Pool *pool) {
    XmlElement *element = POOL_NEW(pool, XmlElement, 1);
    const char **copies = POOL_NEW(pool, const char *, count + 1);
    if (!element || !copies)
        return NULL;
    *element = (XmlElement){pool_text(pool, name, strlen(name)), copies, .text = {"", 0}};
    for (int i = 0; i < count; i++) {
        copies[i] = pool_text(pool, attributes[i], strlen(attributes[i]));
        if (!copies[i])
            return NULL;
    }
    return element->name ? element : NULL;
}

static void on_start(void *context, const char *name, const char **attributes) {
    Builder *builder = context;
    XML_Parser parser = builder->parser;
    if (builder->depth + 1 == MAX_DEPTH) {
        stop(builder, FAIL(builder->err, "the XML is nested over %d deep", MAX_DEPTH - 1));
        return;
    }
    XmlElement *element =
        new_element(name, attributes, XML_GetSpecifiedAttributeCount(parser), builder->pool);
    if (!element) {
        stop(builder, out_of_memory(builder->err));
        return;
    }
    element->line = XML_GetCurrentLineNumber(parser);
    Level *parent = &builder->levels[builder->depth++];
    *parent->next_child = element;
    parent->next_child = &element->next;
    parent[1] = (Level){element, .next_child = &element->first_child};
    if (builder->stop_at && strcmp(name, builder->stop_at) == 0) {
        builder->stopped_after =
            (size_t)(XML_GetCurrentByteIndex(parser) + XML_GetCurrentByteCount(parser));
        stop(builder, true);
    }
}

static void on_text(void *context, const char *text, int length) {
    Builder *builder = context;
    buffer_add(&builder->levels[builder->depth].text, text, (size_t)length);
}

static void on_end(void *context, const char *name) {
    (void)name;
    Builder *builder = context;
    if (builder->stopped) // expat still closes an empty element
        return;
    Level *level = &builder->levels[builder->depth--];
    if (level->text.size == 0 && !level->text.failed)
        return;
    level->element->text.length = level->text.size;
    level->element->text.text = buffer_release(&level->text, builder->pool);
    if (!level->element->text.text)
        stop(builder, out_of_memory(builder->err));
}

// Expat passes here whatever has no handler, and then leaves references to entities unexpanded.
static void on_markup(void *context, const char *text, int length) {
    Builder *builder = context;
    if (word_is((Word){text, (size_t)length}, "<!ENTITY"))
        stop(builder, FAIL(builder->err,
                           "line %lu: the XML declares an entity, and entities are never expanded: "
                           "write its text out",
                           (unsigned long)XML_GetCurrentLineNumber(builder->parser)));
}

static bool describe_failure(XML_Parser parser, bool at_end, Error *err) {
    enum XML_Error code = XML_GetErrorCode(parser);
    unsigned long line = XML_GetCurrentLineNumber(parser);
    if (code == XML_ERROR_NO_MEMORY)
        return out_of_memory(err);
    if (at_end)
        return FAIL(err, "the file is cut off at line %lu, inside its XML: copy or export it again",
                    line);
    return FAIL(err, "line %lu: the XML is damaged: %s", line, XML_ErrorString(code));
}

static bool feed(Builder *builder, Scan *scan) {
    for (const char *at = scan->at;;) {
        int size = scan->end - at < CHUNK ? (int)(scan->end - at) : CHUNK;
        enum XML_Status status = XML_Parse(builder->parser, at, size, size == 0);
        if (builder->stopped) {
            scan->at += builder->stopped_after;
            return !builder->failed;
        }
        if (status != XML_STATUS_OK)
            return describe_failure(builder->parser, size == 0, builder->err);
        if (size == 0)
            return true;
        at += size;
    }
}

const XmlElement *xml_parse(Scan *scan, const char *stop_at, Pool *pool, Error *err) {
    XmlElement *root = NULL;
    // Whatever the file declares, a stray byte in a comment must not stop it from being read.
    const char *encoding = text_is_utf8(scan->at, scan_left(scan)) ? "UTF-8" : "ISO-8859-1";
    Builder builder = {XML_ParserCreate(encoding), pool, stop_at, .levels = {{.next_child = &root}},
                       .err = err};
    if (!builder.parser)
        return null_for_memory(err);
    XML_SetUserData(builder.parser, &builder);
    XML_SetElementHandler(builder.parser, on_start, on_end);
    XML_SetCharacterDataHandler(builder.parser, on_text);
    XML_SetDefaultHandler(builder.parser, on_markup);
    scan_more(scan);
    bool ok = feed(&builder, scan);
    XML_ParserFree(builder.parser);
    for (int i = 0; i < MAX_DEPTH; i++)
        buffer_clear(&builder.levels[i].text);
    return ok ? root : NULL;
}

const XmlElement *xml_find(const XmlElement *element, const char *name) {
    while (element && strcmp(element->name, name) != 0)
        element = element->next;
    return element;
}

const XmlElement *xml_child(const XmlElement *parent, const char *name) {
    return parent ? xml_find(parent->first_child, name) : NULL;
}

const char *xml_attribute(const XmlElement *element, const char *name) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (strcmp(pair[0], name) == 0)
            return pair[1];
    return "";
}

bool xml_attribute_is(const XmlElement *element, const char *name, const char *spellings) {
    const char *value = xml_attribute(element, name);
    return word_is_among(word_of(value), spellings);
}

bool xml_size(const XmlElement *element, const char *name, size_t *size, Error *err) {
    const char *text = xml_attribute(element, name);
    Scan scan = scan_start(text, strlen(text));
    long long value = 0;
    if (!scan_at_line_end(&scan) && (!scan_integer(&scan, &value) || value < 0))
        return FAIL(err, "%s is \"%.40s\", not a count", name, text);
    *size = (size_t)value;
    return true;
}
