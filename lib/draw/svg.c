#include "draw/svg.h"

#include "base/base64.h"
#include "base/utf8.h"

void svg_begin(Buffer *svg, double width, double top, double height) {
    buffer_printf(svg,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                  "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%.0f\" height=\"%.0f\" "
                  "viewBox=\"0 %.0f %.0f %.0f\" xml:space=\"preserve\" stroke-linejoin=\"round\" "
                  "font-family=\"" FONT_FAMILY ", Verdana, sans-serif\">\n",
                  width, height, top, width, height);
}

void svg_end(Buffer *svg) {
    buffer_text(svg, "</svg>\n");
}

void svg_path(Buffer *svg, const Point *points, int count, Pen pen) {
    buffer_text(svg, pen.width > 0 ? "<polyline points=\"" : "<polygon points=\"");
    for (int i = 0; i < count; i++)
        buffer_printf(svg, "%s%.2f,%.2f", i ? " " : "", points[i].x, points[i].y);
    if (pen.dashed)
        buffer_printf(svg, "\" stroke-dasharray=\"%d", DASH_LENGTH);
    if (pen.width > 0)
        buffer_printf(svg, "\" fill=\"none\" stroke-width=\"%g", pen.width);
    buffer_printf(svg, "\" %s=\"#%06x\"/>\n", pen.width > 0 ? "stroke" : "fill",
                  color_hex(pen.color));
}

void svg_disc(Buffer *svg, Point center, double radius, Color color) {
    buffer_printf(svg, "<circle cx=\"%.2f\" cy=\"%.2f\" r=\"%g\" fill=\"#%06x\"/>\n", center.x,
                  center.y, radius, color_hex(color));
}

void svg_text(Buffer *svg, Point at, double drop, Font font, const char *text) {
    static const char *const anchors[] = {"start", "middle", "end"};
    if (font.note) {
        buffer_text(svg, "<g><title>");
        buffer_xml(svg, font.note);
        buffer_text(svg, "</title>");
    }
    buffer_printf(svg, "<text x=\"%.2f\" y=\"%.2f\" font-size=\"%g\" text-anchor=\"%s\"", at.x,
                  at.y + drop, font.size, anchors[font.align]);
    if (font.upward)
        buffer_printf(svg, " transform=\"rotate(-90 %.2f %.2f)\"", at.x, at.y);
    buffer_printf(svg, "%s fill=\"#%06x\">", font.bold ? " font-weight=\"bold\"" : "",
                  color_hex(font.color));
    buffer_xml(svg, text);
    buffer_text(svg, font.note ? "</text></g>\n" : "</text>\n");
}

void svg_image(Buffer *svg, Rect box, const char *png, size_t size) {
    buffer_printf(svg,
                  "<image x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" "
                  "preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,",
                  box.x, box.y, box.width, box.height);
    base64_encode(svg, png, size);
    buffer_text(svg, "\"/>\n");
}
