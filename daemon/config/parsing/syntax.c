/*
 * libconfig parses; but version 1.5, left to itself, refuses [1, 2.5], reads 4294967297 as 1, takes
 * an unclosed comment for the end of the file, exits when @include names a folder, and names no key
 * in its errors. So it is handed a rewritten text: the includes read, the comments gone, and one
 * token on each line. Its line numbers are then indexes into our list of tokens.
 */
#include "daemon/config/parsing/syntax.h"

#include "daemon/base/text_file.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NESTING 24
#define MAX_INCLUDES 100
#define MAX_INCLUDE_DEPTH 10
#define NO_BREAK_SPACE "\xc2\xa0"

/* Besides these kinds, a punctuation mark is its own. */
#define NAME 'n'
#define STRING 's'
#define OTHER_VALUE 'v'

struct token {
    struct place place;
    const char *key; /* the one that this token belongs to; not terminated */
    unsigned char key_length;
    char kind;
};

struct rewriter {
    struct syntax *syntax;
    struct document *document;
    FILE *out;
    size_t token_room;
    const char *at;
    struct token here; /* the place of `at`, and the last key and kind */
    struct token open[MAX_NESTING];
    size_t depth;
    bool comma_held;
    size_t include_count, include_depth, size;
};

static bool rewrite_text(struct rewriter *rewriter, const char *file, const char *text);

static bool fail_at(struct document *document, const struct token *token, const char *problem)
{
    return document_fail(document, token->place, "%.*s%s%s", token->key_length,
                         token->key ? token->key : "", token->key ? ": " : "", problem);
}

static bool fail(struct rewriter *rewriter, const char *problem)
{
    return fail_at(rewriter->document, &rewriter->here, problem);
}

static bool start_token(struct rewriter *rewriter, char kind)
{
    struct syntax *syntax = rewriter->syntax;

    if (rewriter->comma_held) {
        rewriter->comma_held = false;
        /* Later versions of libconfig allow a comma at the end of a list too. */
        if (kind != ')' && (!start_token(rewriter, ',') || fputc(',', rewriter->out) == EOF))
            return false;
    }
    if (syntax->token_count == rewriter->token_room) {
        rewriter->token_room = 2 * rewriter->token_room + 256;
        struct token *grown = reallocarray(syntax->tokens, rewriter->token_room, sizeof *grown);

        if (!grown)
            return false;
        syntax->tokens = grown;
    }
    rewriter->here.kind = kind;
    syntax->tokens[syntax->token_count++] = rewriter->here;
    return fputc('\n', rewriter->out) != EOF;
}

static bool in_list(const struct rewriter *rewriter)
{
    return rewriter->depth > 0 && rewriter->open[rewriter->depth - 1].kind != '{';
}

static bool expects_value(const struct rewriter *rewriter)
{
    char last = rewriter->here.kind;

    return last == '=' || (in_list(rewriter) && (last == '(' || last == ','));
}

static bool start_value(struct rewriter *rewriter, char kind)
{
    if (expects_value(rewriter))
        return start_token(rewriter, kind);
    if (rewriter->here.kind == NAME)
        return fail(rewriter, "syntax error: expected = after the key");
    if (rewriter->here.kind == ',' && kind == OTHER_VALUE)
        return fail(rewriter, "syntax error: write numbers with a decimal point and no comma");
    return fail(rewriter, in_list(rewriter) ? "syntax error: expected a comma between values"
                                            : "syntax error: a value without a key");
}

static void advance(struct rewriter *rewriter, size_t length)
{
    for (; length > 0; length--)
        rewriter->here.place.line += *rewriter->at++ == '\n';
}

/* The length of the string at `text`, with both quotes; 0 if it does not end on its line. */
static size_t string_length(const char *text)
{
    size_t length = 1;

    for (; text[length] != '"'; length++) {
        length += text[length] == '\\';
        if (text[length] == '\0' || text[length] == '\n')
            return 0;
    }
    return length + 1;
}

static bool rewrite_string(struct rewriter *rewriter)
{
    size_t length = string_length(rewriter->at);

    if (!length)
        return fail(rewriter, "syntax error: the closing quote is missing");
    /* Strings that follow each other are one. */
    if (rewriter->here.kind != STRING && !start_value(rewriter, STRING))
        return false;
    fwrite(rewriter->at, 1, length, rewriter->out);
    advance(rewriter, length);
    return true;
}

static bool rewrite_number(struct rewriter *rewriter)
{
    const char *digits = rewriter->at + (*rewriter->at == '-' || *rewriter->at == '+');
    char *end, *whole_end;
    double number = strtod(rewriter->at, &end);

    errno = 0;
    long long whole = strtoll(rewriter->at, &whole_end, strncasecmp(digits, "0x", 2) ? 10 : 16);
    bool is_whole = whole_end == end && errno == 0;

    if (!start_value(rewriter, OTHER_VALUE))
        return false;
    if (whole_end == end)
        end += strspn(end, "L");
    if (end == rewriter->at || isalnum((unsigned char)*end) ||
        (*end && strchr("._-+/:", *end) && !strchr("/*", end[1])))
        return fail(rewriter, "syntax error: not a plain number; text needs \"double quotes\"");
    if (!isfinite(number))
        return fail(rewriter, "the number is out of range");
    if (is_whole)
        fprintf(rewriter->out, "%lldL", whole);
    else
        fprintf(rewriter->out, "%.17e", number);
    rewriter->at = end;
    return true;
}

static bool is_word(const char *text, size_t length, const char *word)
{
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static bool rewrite_word(struct rewriter *rewriter)
{
    const char *word = rewriter->at;
    size_t length = 1;

    while (isalnum((unsigned char)word[length]) || (word[length] && strchr("_-*", word[length])))
        length++;
    if (is_word(word, length, "true") || is_word(word, length, "false")) {
        if (!start_value(rewriter, OTHER_VALUE))
            return false;
    } else if (expects_value(rewriter)) {
        return fail(rewriter, "syntax error: expected a value; text needs \"double quotes\"");
    } else if (rewriter->here.kind == NAME) {
        return fail(rewriter, "syntax error: expected = after the key");
    } else {
        rewriter->here.key = word;
        rewriter->here.key_length = length < 80 ? (unsigned char)length : 80;
        if (!start_token(rewriter, NAME))
            return false;
    }
    fwrite(word, 1, length, rewriter->out);
    rewriter->at += length;
    return true;
}

static bool rewrite_opening(struct rewriter *rewriter, char mark)
{
    char kind = mark == '{' ? '{' : '(';

    if (rewriter->depth == MAX_NESTING)
        return fail(rewriter, "nested too deeply");
    if (!start_value(rewriter, kind))
        return false;
    rewriter->open[rewriter->depth] = rewriter->here;
    rewriter->open[rewriter->depth++].kind = mark;
    return fputc(kind, rewriter->out) != EOF;
}

static bool rewrite_closing(struct rewriter *rewriter, char mark, char opening)
{
    char kind = mark == '}' ? '}' : ')';

    if (rewriter->depth == 0 || rewriter->open[rewriter->depth - 1].kind != opening)
        return fail(rewriter, "syntax error: this bracket does not match the last one opened");
    if (!start_token(rewriter, kind))
        return false;
    rewriter->depth--;
    rewriter->here.key = rewriter->open[rewriter->depth].key;
    rewriter->here.key_length = rewriter->open[rewriter->depth].key_length;
    return fputc(kind, rewriter->out) != EOF;
}

static bool rewrite_mark(struct rewriter *rewriter)
{
    static const char openings[] = "{([", closings[] = "})]";
    char mark = *rewriter->at++;

    if (strchr(openings, mark))
        return rewrite_opening(rewriter, mark);
    if (strchr(closings, mark))
        return rewrite_closing(rewriter, mark, openings[strchr(closings, mark) - closings]);
    if (mark == ',' && in_list(rewriter) && !expects_value(rewriter)) {
        rewriter->comma_held = true;
        rewriter->here.kind = ',';
        return true;
    }
    if (rewriter->here.kind == '=')
        return fail(rewriter, "syntax error: expected a value; text needs plain \"double quotes\"");
    if (!strchr("=:;,", mark))
        return fail(rewriter,
                    "syntax error: unexpected character; text needs plain \"double quotes\"");
    return start_token(rewriter, mark == ':' ? '=' : mark) && fputc(mark, rewriter->out) != EOF;
}

static bool rewrite_include(struct rewriter *rewriter)
{
    struct document *document = rewriter->document;
    struct place place = rewriter->here.place;
    const char *quoted = rewriter->at + strlen("@include");

    quoted += strspn(quoted, " \t");
    size_t length = *quoted == '"' ? string_length(quoted) : 0;

    if (!length)
        return document_fail(document, place, "@include: expected a path in double quotes");
    if (++rewriter->include_count > MAX_INCLUDES || rewriter->include_depth == MAX_INCLUDE_DEPTH)
        return document_fail(document, place, "@include: too many files; does one include itself?");
    const char *name = document_format(document, "%.*s", (int)length - 2, quoted + 1);
    const char *path = name ? document_resolve(document, place, name) : NULL;

    if (!path)
        return false;
    char *text = document_read_file(document, path, SYNTAX_MAX_SIZE);

    if (!text)
        return document_fail(document, place, "@include: %s: %s", path, text_file_strerror(errno));
    rewriter->include_depth++;
    if (!document_own(document, text, free) || !rewrite_text(rewriter, path, text))
        return false;
    rewriter->include_depth--;
    rewriter->here.place = place;
    rewriter->at = quoted + length;
    return true;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Passes one token, blank or comment. */
static bool rewrite_next(struct rewriter *rewriter)
{
    const char *at = rewriter->at;

    if (isspace((unsigned char)*at)) {
        advance(rewriter, 1);
    } else if (starts_with(at, NO_BREAK_SPACE)) {
        advance(rewriter, strlen(NO_BREAK_SPACE));
    } else if (*at == '#' || starts_with(at, "//")) {
        advance(rewriter, strcspn(at, "\n"));
    } else if (starts_with(at, "/*")) {
        const char *end = strstr(at + 2, "*/");

        if (!end)
            return document_fail(rewriter->document, rewriter->here.place,
                                 "syntax error: this comment is never closed");
        advance(rewriter, (size_t)(end + 2 - at));
    } else if (starts_with(at, "@include")) {
        return rewrite_include(rewriter);
    } else if (*at == '"') {
        return rewrite_string(rewriter);
    } else if (isdigit((unsigned char)*at) || strchr("+-.", *at)) {
        return rewrite_number(rewriter);
    } else {
        return isalpha((unsigned char)*at) ? rewrite_word(rewriter) : rewrite_mark(rewriter);
    }
    return true;
}

static bool rewrite_text(struct rewriter *rewriter, const char *file, const char *text)
{
    rewriter->at = text;
    rewriter->here.place = (struct place){file, 1};
    rewriter->size += strlen(text);
    if (rewriter->size > SYNTAX_MAX_SIZE)
        return document_fail(rewriter->document, rewriter->here.place,
                             "the config is larger than %d MiB", SYNTAX_MAX_SIZE >> 20);
    while (*rewriter->at)
        if (!rewrite_next(rewriter))
            return false;
    return true;
}

/* Line 1 is empty and stands for the file as a whole. */
static const struct token *token_on_line(const struct syntax *syntax, size_t line)
{
    if (line > syntax->token_count)
        line = syntax->token_count;
    return &syntax->tokens[line ? line - 1 : 0];
}

bool syntax_parse(struct syntax *syntax, struct document *document, const char *file,
                  const char *text)
{
    struct rewriter rewriter = {.syntax = syntax, .document = document, .here.place = {file, 1}};
    char *rewritten = NULL;
    size_t size;

    *syntax = (struct syntax){0};
    config_init(&syntax->tree);
    rewriter.out = open_memstream(&rewritten, &size);

    bool good = rewriter.out && start_token(&rewriter, ';') && rewrite_text(&rewriter, file, text);

    if (rewriter.out && (ferror(rewriter.out) | fclose(rewriter.out) || !rewritten))
        good = false;
    if (!good)
        fail(&rewriter, "out of memory"); /* unless there is a better reason already */
    else if (rewriter.depth > 0)
        good = fail_at(document, &rewriter.open[rewriter.depth - 1],
                       "syntax error: this bracket is never closed");
    else if (!config_read_string(&syntax->tree, rewritten + 1))
        good = fail_at(document, token_on_line(syntax, (size_t)config_error_line(&syntax->tree)),
                       config_error_text(&syntax->tree));
    free(rewritten);
    return good;
}

void syntax_release(struct syntax *syntax)
{
    config_destroy(&syntax->tree);
    free(syntax->tokens);
}

struct place syntax_place(const struct syntax *syntax, const config_setting_t *setting)
{
    const struct token *token = token_on_line(syntax, config_setting_source_line(setting));

    /* A string in a list is made only when the token after it has been read. */
    if (!config_setting_name(setting) && config_setting_type(setting) == CONFIG_TYPE_STRING &&
        token->kind != STRING)
        token--;
    return token->place;
}
