#include "cohort/formula.h"

#include "base/buffer.h"

#include <string.h>
#include <strings.h>

enum { MAX_DEPTH = 16 };

#define BLANKS " \t\r\n"
#define SIGNS "+*:()^~|,`"

typedef struct {
    Formula *formula;
    const char *at;
    int depth;
    Pool *pool;
} Parser;

static bool take(Parser *parser, const char *word) {
    parser->at += strspn(parser->at, BLANKS);
    if (strncmp(parser->at, word, strlen(word)) != 0)
        return false;
    parser->at += strlen(word);
    return true;
}

static bool expected(const Parser *parser, const char *what, Error *err) {
    if (*parser->at == '|')
        return FAIL(err, "the formula has a random effect; name the column that marks the scans "
                         "of one subject with --subject");
    if (!*parser->at)
        return FAIL(err, "the formula ends where %s is expected", what);
    return FAIL(err, "the formula has \"%s\" where %s is expected", parser->at, what);
}

static int index_of(const Terms *terms, Term term) {
    for (int i = 0; i < terms->count; i++)
        if (terms->items[i] == term)
            return i;
    return -1;
}

static bool add_term(Terms *terms, Term term, Error *err) {
    if (term == 0 || index_of(terms, term) >= 0)
        return true;
    if (terms->count == MAX_TERMS)
        return FAIL(err, "the formula has over %d terms", MAX_TERMS);
    terms->items[terms->count++] = term;
    return true;
}

static bool add_terms(Terms *terms, const Terms *more, Error *err) {
    for (int i = 0; i < more->count; i++)
        if (!add_term(terms, more->items[i], err))
            return false;
    return true;
}

static bool add_products(Terms *terms, const Terms *left, const Terms *right, Error *err) {
    for (int k = 0; k < right->count; k++)
        for (int i = 0; i < left->count; i++)
            if (!add_term(terms, left->items[i] | right->items[k], err))
                return false;
    return true;
}

// The term of that variable alone.
static bool find_variable(Formula *formula, Variable wanted, Term *term, Error *err) {
    int i = 0;
    while (i < formula->variable_count &&
           (formula->variables[i].squared != wanted.squared ||
            strcasecmp(formula->variables[i].column, wanted.column) != 0))
        i++;
    if (i == MAX_VARIABLES)
        return FAIL(err, "the formula has over %d variables", MAX_VARIABLES);
    if (i == formula->variable_count)
        formula->variables[formula->variable_count++] = wanted;
    formula->variables[i].is_factor |= wanted.is_factor;
    *term = (Term)1 << i;
    return true;
}

// It may hold blanks and dashes as it is, and anything between backquotes.
static bool parse_column(Parser *parser, const char **column, Error *err) {
    bool quoted = take(parser, "`");
    const char *start = parser->at;
    size_t length = strcspn(start, quoted ? "`" : SIGNS);
    while (length > 0 && strchr(BLANKS, start[length - 1]))
        length--;
    if (length == 0)
        return expected(parser, "a column", err);
    parser->at += length;
    if (quoted && !take(parser, "`"))
        return expected(parser, "a closing `", err);
    *column = pool_text(parser->pool, start, length);
    return *column || out_of_memory(err);
}

static bool parse_variable(Parser *parser, Terms *terms, Error *err) {
    Variable variable = {.is_factor = take(parser, "factor(") || take(parser, "as.factor(") ||
                                      take(parser, "C(")};
    bool enclosed = variable.is_factor || take(parser, "I(");
    if (!parse_column(parser, &variable.column, err))
        return false;
    if (take(parser, "("))
        return FAIL(err,
                    "the formula has no function %s(); put its values in a column, or "
                    "a name with brackets between `backquotes`",
                    variable.column);
    variable.squared = !variable.is_factor && (take(parser, "^2") || take(parser, "**2"));
    if (enclosed && !take(parser, ")"))
        return expected(parser, "\")\"", err);
    Term term;
    return strcmp(variable.column, "1") == 0 ||
           (find_variable(parser->formula, variable, &term, err) && add_term(terms, term, err));
}

// The operators, from the loosest to the tightest.
enum { SUM, CROSSING, INTERACTION, OPERAND };

static bool parse(Parser *parser, int binding, Terms *terms, Error *err);

static bool parse_operand(Parser *parser, Terms *terms, Error *err) {
    if (!take(parser, "("))
        return parse_variable(parser, terms, err);
    if (++parser->depth > MAX_DEPTH)
        return FAIL(err, "the formula has brackets over %d deep", MAX_DEPTH);
    if (!parse(parser, SUM, terms, err))
        return false;
    parser->depth--;
    return take(parser, ")") || expected(parser, "\")\"", err);
}

static bool parse(Parser *parser, int binding, Terms *terms, Error *err) {
    static const char *const signs[] = {"+", "*", ":"};
    terms->count = 0;
    if (binding == OPERAND)
        return parse_operand(parser, terms, err);
    if (!parse(parser, binding + 1, terms, err))
        return false;
    while (take(parser, signs[binding])) {
        Terms left = *terms, right;
        if (binding == INTERACTION)
            terms->count = 0;
        if (!parse(parser, binding + 1, &right, err) ||
            (binding != INTERACTION && !add_terms(terms, &right, err)) ||
            (binding != SUM && !add_products(terms, &left, &right, err)))
            return false;
    }
    return true;
}

static bool parse_all(Formula *formula, const char *text, Terms *terms, Pool *pool, Error *err) {
    const char *tilde = text + strcspn(text, SIGNS); // the shapes are always on its left
    Parser parser = {formula, *tilde == '~' ? tilde + 1 : text, .pool = pool};
    return parse(&parser, SUM, terms, err) && (!*parser.at || expected(&parser, "+, * or :", err));
}

// Without the terms that it contains, what a term means would depend on the origin of each number
// and the order of each category. A square contains the plain variable.
static bool add_with_parts(Formula *formula, Term term, const Terms *written, Error *err) {
    if (term == 0 || index_of(&formula->terms, term) >= 0)
        return true;
    for (int i = MAX_VARIABLES - 1; i >= 0; i--) {
        Variable variable = formula->variables[i];
        Term plain = 0;
        if (!term_has(term, i))
            continue;
        if (variable.squared &&
            !find_variable(formula, (Variable){.column = variable.column}, &plain, err))
            return false;
        if (!add_with_parts(formula, (term ^ (Term)1 << i) | plain, written, err))
            return false;
    }
    return add_term(&formula->terms, term, err) &&
           (index_of(written, term) >= 0 || add_term(&formula->implied, term, err));
}

bool formula_parse(Formula *formula, const char *text, Pool *pool, Error *err) {
    *formula = (Formula){0};
    Terms written;
    if (!parse_all(formula, text, &written, pool, err))
        return false;
    for (int i = 0; i < written.count; i++)
        if (!add_with_parts(formula, written.items[i], &written, err))
            return false;
    return written.count > 0 || FAIL(err, "the formula has no term to test");
}

bool formula_find_term(const Formula *formula, const char *text, int *index, Error *err) {
    SCOPED_POOL(scratch);
    Formula copy = *formula;
    Terms terms;
    *index = -1;
    if (!parse_all(&copy, text, &terms, scratch, err))
        return !is_out_of_memory(err);
    // The last of a*b is a:b.
    if (terms.count > 0 && !strchr(text, '+'))
        *index = index_of(&formula->terms, terms.items[terms.count - 1]);
    return true;
}

const char *formula_term_name(const Formula *formula, Term term, Pool *pool) {
    SCOPED_BUFFER(name);
    for (int i = 0; i < formula->variable_count; i++)
        if (term_has(term, i))
            buffer_printf(name, "%s%s%s", name->size ? ":" : "", formula->variables[i].column,
                          formula->variables[i].squared ? "^2" : "");
    return buffer_release(name, pool);
}
