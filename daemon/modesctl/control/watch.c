#include "daemon/modesctl/control/watch.h"

#include "codec/categories/cat007.h"
#include "codec/categories/cat017.h"
#include "codec/categories/cat018.h"
#include "codec/categories/list.h"
#include "codec/json.h"
#include "codec/table.h"
#include "codec/text.h"
#include "daemon/modesctl/base/filter.h"
#include "daemon/modesctl/base/table.h"
#include "daemon/modesctl/control/ask.h"

#include <limits.h>
#include <string.h>

enum {
    JSON_IN_TEXT = JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(8)
};

struct watch_session {
    struct filter filter;
    const char *direction, *component; /* NULL for any */
    bool has_peer, as_json;
    uint16_t peer;
    long long wanted; /* lines still to print */

    const json_t *traffic;    /* the daemon's line that is being shown */
    unsigned long long block; /* counted from 0 */
    uint8_t octets[ASTERIX_MAX_BLOCK];
    char members[ASTERIX_JSON_MAX_SIZE(ASTERIX_MAX_BLOCK)]; /* of an object: what a line shows */
};

static double number_at(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

/* As 010{SAC=20 SIC=1}, or as 220="3C6586" where there is only one field. */
static void print_item(const char *name, json_t *item)
{
    const char *field, *gap = "{";
    json_t *value;

    if (json_object_size(item) == 1)
        item = json_object_iter_value(json_object_iter(item));
    printf(" %s", name);
    if (!json_object_size(item)) {
        putchar('=');
        json_dumpf(item, stdout, JSON_IN_TEXT);
        return;
    }
    json_object_foreach(item, field, value) {
        printf("%s%s=", gap, field);
        json_dumpf(value, stdout, JSON_IN_TEXT);
        gap = " ";
    }
    putchar('}');
}

static void print_words(const json_t *traffic, uint8_t category, const char *type,
                        const json_t *content)
{
    char time[TIME_TEXT_SIZE];
    const char *name;
    json_t *item;

    printf("%s %-3s %-21s CAT%03u", text_from_time(number_at(traffic, "time_of_day_s"), time),
           TEXT(traffic, "direction"), TEXT(traffic, "remote"), category);
    if (type)
        printf(" %s:", type);
    if (json_object_get(content, "error"))
        printf(" %s:", TEXT(content, "error"));
    if (json_object_get(content, "hex"))
        printf(" %s", TEXT(content, "hex"));
    json_object_foreach(json_object_get(content, "items"), name, item)
        print_item(name, item);
    putchar('\n');
}

static void print_json(const struct watch_session *session, uint8_t category, const char *type)
{
    const json_t *traffic = session->traffic;

    printf("{\"time_of_day_s\":%.3f,\"direction\":\"%s\",\"function\":\"%s\",\"remote\":\"%s\","
           "\"cat\":%u,\"block\":%llu,",
           number_at(traffic, "time_of_day_s"), TEXT(traffic, "direction"),
           TEXT(traffic, "function"), TEXT(traffic, "remote"), category, session->block);
    if (type)
        printf("\"type\":\"%s\",", type);
    puts(session->members + 1);
}

/* Closes the object that has been written into `members` up to `end`, and prints its line. */
static void print_line(struct watch_session *session, char *end, uint8_t category, const char *type)
{
    memcpy(end, "}", sizeof "}");
    if (session->as_json) {
        print_json(session, category, type);
    } else {
        json_t *content = json_loads(session->members, 0, NULL);

        print_words(session->traffic, category, type, content);
        json_decref(content);
    }
    session->wanted--;
}

static const char *type_of(const struct asterix_record *record)
{
    for (size_t i = 0; i < record->item_count; i++)
        if (record->items[i].item == record->category->type_item)
            return asterix_type_name(record->category->number, record->items[i].octets[0]);
    return NULL;
}

static bool is_from_or_to(const struct asterix_record *record, uint16_t peer)
{
    union {
        struct cat007_message cat007;
        struct cat017_message cat017;
        struct cat018_message cat018;
    } as;

    switch (record->category->number) {
    case 7:
        cat007_decode(record, &as.cat007);
        return as.cat007.source == peer || as.cat007.destination == peer;
    case 17:
        cat017_decode(record, &as.cat017);
        return as.cat017.source == peer || as.cat017.destination == peer;
    case 18:
        cat018_decode(record, &as.cat018);
        return as.cat018.source == peer || as.cat018.destination == peer;
    default:
        return false;
    }
}

static void show_records(struct watch_session *session, struct asterix_reader *reader)
{
    const struct time_of_day now = {number_at(session->traffic, "time_of_day_s")};
    const uint8_t category = reader->block.category;
    struct record_facts facts = {0};
    struct asterix_record record;

    while (session->wanted > 0 && asterix_next(reader, &record)) {
        record_facts(&facts, category, &record, now);
        if (filter_passes(&session->filter, &facts) &&
            (!session->has_peer || is_from_or_to(&record, session->peer)))
            print_line(session,
                       asterix_json_record(session->members + 1, &record, ASTERIX_JSON_PLAIN),
                       category, type_of(&record));
    }
}

/* A block without records to show: it is damaged, empty, or of a category without a table. */
static void show_octets(struct watch_session *session, const struct asterix_block *block,
                        const struct asterix_error *error)
{
    char *end = session->members + 1, text[ASTERIX_ERROR_TEXT_SIZE];

    if (session->has_peer || filter_needs_facts(&session->filter) ||
        !filter_passes_category(&session->filter, block->category))
        return;
    if (error->cause != ASTERIX_OK && error->cause != ASTERIX_UNKNOWN_CATEGORY)
        end += sprintf(end, "\"error\":\"%s\",", asterix_error_text(error, text));
    print_line(session, asterix_json_block(end, block), block->category, NULL);
}

/* Returns the octets that it has used. */
static size_t show_block(struct watch_session *session, const uint8_t *octets, size_t size)
{
    struct asterix_error error = {.category = octets[0]};
    struct asterix_reader reader;
    struct asterix_block block;
    const enum asterix_framing framing = asterix_frame(octets, size, &block);

    if (framing != ASTERIX_FRAME_COMPLETE) {
        block = (struct asterix_block){octets[0], octets, size};
        error.cause =
            framing == ASTERIX_FRAME_NEED_MORE ? ASTERIX_BLOCK_TRUNCATED : ASTERIX_BLOCK_TOO_SHORT;
        show_octets(session, &block, &error);
    } else if (asterix_open(&reader, &block, &error) && reader.record_count) {
        show_records(session, &reader);
    } else {
        show_octets(session, &block, &error);
    }
    session->block++;
    return block.size;
}

static bool passes(const json_t *traffic, const char *key, const char *wanted)
{
    return !wanted || strcmp(TEXT(traffic, key), wanted) == 0;
}

static void show_traffic(struct watch_session *session, const json_t *traffic)
{
    const char *hex = json_string_value(json_object_get(traffic, "hex"));
    size_t size;

    if (json_object_get(traffic, "skipped"))
        fprintf(stderr, "modesctl watch: fell behind, and missed %s datagrams or blocks\n",
                TEXT(traffic, "skipped"));
    if (!hex || !passes(traffic, "direction", session->direction) ||
        !passes(traffic, "function", session->component) ||
        !text_to_hex(hex, session->octets, sizeof session->octets, &size))
        return;
    session->traffic = traffic;
    for (size_t done = 0; done < size && session->wanted > 0;)
        done += show_block(session, session->octets + done, size - done);
}

static int follow(const struct invocation *invocation, struct watch_session *session)
{
    FILE *stream = ask_for_stream(invocation, "watch");
    json_t *traffic;

    if (!stream)
        return EXIT_FAILURE;
    while (session->wanted > 0 && fflush(stdout) == 0 &&
           (traffic = json_loadf(stream, JSON_DISABLE_EOF_CHECK, NULL))) {
        show_traffic(session, traffic);
        json_decref(traffic);
    }
    fclose(stream);
    if (session->wanted > 0 && !ferror(stdout))
        return command_fail(invocation, "the daemon has stopped");
    return EXIT_SUCCESS;
}

/* `choices` has a comma and a space between its words. */
static bool choose(const struct invocation *invocation, const char *option, const char *choices,
                   const char **chosen)
{
    for (const char *word = choices; *word; word += strspn(word, ", ")) {
        size_t length = strcspn(word, ",");

        if (length == strlen(optarg) && strncmp(word, optarg, length) == 0) {
            *chosen = optarg;
            return true;
        }
        word += length;
    }
    command_misuse(invocation, "%s takes one of %s; not '%s'", option, choices, optarg);
    return false;
}

#define COMPONENTS "cluster, datalink, directed, surveillance, surface, sensor"

static bool take_option(const struct invocation *invocation, struct watch_session *session,
                        int option)
{
    switch (option) {
    case 'c':
        return filter_add(&session->filter, invocation, FILTER_CATEGORY, optarg);
    case 's':
        return filter_add(&session->filter, invocation, FILTER_SOURCE, optarg);
    case 'a':
        return filter_add(&session->filter, invocation, FILTER_ADDRESS, optarg);
    case 'p':
        session->has_peer = text_to_node(optarg, &session->peer);
        if (!session->has_peer)
            command_misuse(invocation, "--peer takes SAC/SIC in decimal, not '%s'", optarg);
        return session->has_peer;
    case 'd':
        return choose(invocation, "--direction", "in, out", &session->direction);
    case 'f':
        return choose(invocation, "--function", COMPONENTS, &session->component);
    case 'n':
        return option_integer(invocation, "--count", optarg, 1, INT_MAX, &session->wanted);
    case 'j':
        session->as_json = true;
        return true;
    default:
        command_bad_option(invocation, option);
        return false;
    }
}

static int run(const struct invocation *invocation)
{
    static const struct option options[] = {
        {"category", required_argument, NULL, 'c'},
        {"source", required_argument, NULL, 's'},
        {"address", required_argument, NULL, 'a'},
        {"peer", required_argument, NULL, 'p'},
        {"direction", required_argument, NULL, 'd'},
        {"function", required_argument, NULL, 'f'},
        {"count", required_argument, NULL, 'n'},
        {"json", no_argument, NULL, 'j'},
        {0},
    };
    static struct watch_session session; /* too large for the stack */
    int option;

    session.wanted = LLONG_MAX;
    session.members[0] = '{';
    while ((option = command_next_option(invocation, options)) != -1)
        if (!take_option(invocation, &session, option))
            return EX_USAGE;
    if (optind < invocation->argc)
        return command_misuse(invocation, "unexpected argument '%s'", invocation->argv[optind]);
    return follow(invocation, &session);
}

const struct command watch_command = {
    .name = "watch",
    .summary = "print the live traffic, decoded",
    .help = "Usage: modesctl [--socket PATH] watch [OPTION...]\n"
            "\n"
            "Prints each record that the daemon sends or receives, a stranger's too, until it is\n"
            "interrupted. A damaged block is shown in hex with its fault. A record must pass\n"
            "every filter; a LIST has commas between its values.\n"
            "\n"
            "  --category LIST   such as 17,18\n"
            "  --source LIST     sent by these, each SAC/SIC\n"
            "  --address LIST    about these aircraft\n"
            "  --peer SAC/SIC    from or to this node, user or client\n"
            "  --function NAME   " COMPONENTS "\n"
            "  --direction WAY   in or out\n"
            "  --count N         stop after N lines\n"
            "  --json            lines as from `modesctl decode`, with time, direction and remote\n"
            "\n"
            "Example:\n"
            "  modesctl --socket modesd.sock watch --peer 20/200 --address 3C6586\n",
    .run = run,
};
