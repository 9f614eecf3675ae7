#include "tests/daemon/config/reading.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

#define PATH "conf/test.conf"

static struct config *read_quoted(const char *quoted, char error[CONFIG_ERROR_SIZE])
{
    char *text = strdup(quoted);

    for (char *at = text; (at = strchr(at, '\''));)
        *at = '"';
    struct config *config = config_from_text(PATH, text, error, CONFIG_ERROR_SIZE);

    free(text);
    return config;
}

struct config *accepted_config(const char *quoted)
{
    char error[CONFIG_ERROR_SIZE] = "";
    struct config *config = read_quoted(quoted, error);

    ck_assert_msg(config, "%s", error);
    return config;
}

void assert_config_refused(const char *quoted, const char *expected)
{
    char error[CONFIG_ERROR_SIZE] = "", start[CONFIG_ERROR_SIZE];

    snprintf(start, sizeof start, PATH ":%s", expected);
    ck_assert_msg(!read_quoted(quoted, error), "accepted, but expected %s", start);
    ck_assert_msg(strncmp(error, start, strlen(start)) == 0, "got %s, expected %s", error, start);
}

char *printed_config(const struct config *config)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    config_print(config, out);
    fclose(out);
    return text;
}
