/* From the text of a config file to libconfig's tree, with the place of each setting. */
#ifndef DAEMON_CONFIG_PARSING_SYNTAX_H
#define DAEMON_CONFIG_PARSING_SYNTAX_H

#include "daemon/config/parsing/document.h"

#include <libconfig.h>

/* In octets, together with the files that it includes. */
#define SYNTAX_MAX_SIZE (8 << 20)

/* Arrays arrive as lists, and all whole numbers that fit as 64-bit ones. */
struct syntax {
    config_t tree;
    struct token *tokens;
    size_t token_count;
};

/* `text` is clean (text_file.h), and `file` lives as long as the document. Always release after. */
bool syntax_parse(struct syntax *syntax, struct document *document, const char *file,
                  const char *text);

void syntax_release(struct syntax *syntax);

struct place syntax_place(const struct syntax *syntax, const config_setting_t *setting);

#endif
