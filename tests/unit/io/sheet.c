#include "io/table/sheet.h"

#include "io/table/cell.h"
#include "support/check.h"

#include <string.h>

static Sheet parse(const char *text, Pool *pool, Error *err) {
    SCOPED_BUFFER(bytes);
    Sheet sheet;
    buffer_text(bytes, text);
    CHECK(sheet_parse(&sheet, bytes, (const char *[]){"name", "value", NULL}, pool, err));
    return sheet;
}

static bool holds(const Sheet *sheet, size_t row, const char *column, const char *text) {
    return strcmp(sheet_cell(sheet, row, sheet_column(sheet, column)), text) == 0;
}

TEST(every_way_to_save_a_table) {
    static const char *const texts[] = {
        "name\tvalue\né, b\t1234.5\n007\t-2\n",
        "\uFEFFsep=;\r\nName and value;;\r\n;;\r\nVALUE;Name;\r\n1.234,5;é, b;\r\n;;\r\n-2;007",
        ",name,value\r0,\"é, b\",\"1,234.5\"\r\r1,007,-2\r",
        "\n name   value\n\"é, b\" 1234,5\n# a comment\n007 \t \u22122 \n",
        "# name\tvalue\né, b\t1234.5\n007\t-2\n",
        "name|value\n\xE9, b\xA0|1 234,5\nname|value\n007|-2\n",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        Sheet sheet = parse(texts[i], pool, err);
        CHECK(sheet.row_count == 2 && sheet.column_count == 2);
        CHECK(holds(&sheet, 0, "name", "é, b") && holds(&sheet, 0, "value", "1234.5"));
        CHECK(holds(&sheet, 1, "name", "007") && holds(&sheet, 1, "value", "-2"));
    }
}

TEST(lines_are_counted_through_quotes) {
    Sheet sheet = parse("title\nname,value\n\"a\n\"\"b\"\"\",1\n\nc\n", pool, err);
    CHECK(holds(&sheet, 0, "name", "a\n\"b\"") && holds(&sheet, 1, "value", ""));
    CHECK(sheet.lines[0] == 3 && sheet.lines[1] == 6);
}

TEST(a_comma_that_could_be_either_mark_is_not_guessed) {
    Sheet open = parse("name\tvalue\na\t1,234\nb\tNA\n", pool, err);
    CHECK(cell_is_ambiguous(sheet_cell(&open, 0, 1)));
    Sheet decimal = parse("name\tvalue\na\t1,234\nb\t0,123\n", pool, err);
    Sheet grouped = parse("name\tvalue\na\t1,234\nb\t1,234,567\n", pool, err);
    Sheet semicolons = parse("name;value\n1,5;1,234\n", pool, err);
    CHECK(holds(&decimal, 0, "value", "1.234") && holds(&grouped, 0, "value", "1234"));
    CHECK(holds(&semicolons, 0, "value", "1.234") && holds(&semicolons, 0, "name", "1,5"));
}
