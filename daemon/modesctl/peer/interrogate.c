#include "daemon/modesctl/peer/interrogate.h"

#include "codec/categories/list.h"
#include "codec/json.h"
#include "daemon/base/now.h"
#include "daemon/modesctl/peer/client.h"
#include "daemon/modesctl/peer/interrogate_options.h"
#include "daemon/modesctl/peer/interrogate_print.h"

#include <math.h>

/* A station answers at once, so there is no point in waiting for scans to go by. */
#define ACKNOWLEDGE_TIMEOUT_S 5.0

enum stage {
    STAGE_SENT,
    STAGE_ACKNOWLEDGED,
    STAGE_REJECTED,
    STAGE_COMPLETED,
};

struct exchange {
    const struct invocation *invocation;
    const struct interrogate_options *options;
    enum stage stage;
    unsigned long blocks, targets;
};

static bool print_json(const struct exchange *exchange, const struct asterix_record *record)
{
    char *text = malloc(ASTERIX_JSON_MAX_SIZE(record->size));
    if (!text)
        return false;

    int length = (int)(asterix_json_record(text, record, ASTERIX_JSON_PLAIN) - text);
    printf("{\"cat\":7,\"block\":%lu,%.*s}\n", exchange->blocks, length, text);
    free(text);
    return true;
}

static bool belongs_to(const struct cat007_message *message, const struct cat007_message *request)
{
    bool is_answer =
        message->source == request->destination && message->destination == request->source;

    return message->request.number == request->request.number &&
           (is_answer || message->type == request->type);
}

/* Any answer shows that the request was taken, even if its Acknowledge was lost. */
static void follow(struct exchange *exchange, enum cat007_type type)
{
    if (type == CAT007_REJECT)
        exchange->stage = STAGE_REJECTED;
    else if (type == CAT007_COMPLETED)
        exchange->stage = STAGE_COMPLETED;
    else if (type <= CAT007_TARGET_REPORT && exchange->stage == STAGE_SENT)
        exchange->stage = STAGE_ACKNOWLEDGED;
    exchange->targets += type == CAT007_TARGET_REPORT;
}

/* Prints and follows the records of a block, sent or received, that are part of the exchange. */
static void take_block(struct exchange *exchange, const struct asterix_block *block)
{
    struct asterix_reader reader;
    struct asterix_record record;
    struct asterix_error error;
    struct cat007_message message;
    char text[ASTERIX_ERROR_TEXT_SIZE];

    if (!asterix_open(&reader, block, &error))
        command_fail(exchange->invocation, "block ignored: %s", asterix_error_text(&error, text));
    while (asterix_next(&reader, &record)) {
        cat007_decode(&record, &message);
        if (!belongs_to(&message, &exchange->options->request))
            continue;
        follow(exchange, message.type);
        if (!exchange->options->json)
            interrogate_print(&message, stdout);
        else if (!print_json(exchange, &record))
            command_fail(exchange->invocation, "no memory to print a record");
    }
    exchange->blocks++;
    fflush(stdout);
}

static int conclude(const struct exchange *exchange)
{
    if (exchange->stage == STAGE_REJECTED)
        return command_fail(exchange->invocation, "the station rejected the request");
    if (!exchange->options->json)
        printf("%lu target%s\n", exchange->targets, exchange->targets == 1 ? "" : "s");
    return EXIT_SUCCESS;
}

static int await_answers(struct exchange *exchange, struct client *client)
{
    struct monotonic sent_at = monotonic_now();
    double timeout_s = exchange->options->client.timeout_s;
    struct asterix_block block;

    while (exchange->stage == STAGE_SENT || exchange->stage == STAGE_ACKNOWLEDGED) {
        bool unanswered = exchange->stage == STAGE_SENT;
        double wait_s = unanswered ? fmin(timeout_s, ACKNOWLEDGE_TIMEOUT_S) : timeout_s;

        switch (client_receive(client, monotonic_after(sent_at, wait_s), &block)) {
        case CLIENT_BLOCK:
            take_block(exchange, &block);
            break;
        case CLIENT_TIMEOUT:
            return command_fail(exchange->invocation,
                                unanswered ? "no answer in %g s: are --station and --id right?"
                                           : "the request was not completed in %g s",
                                wait_s);
        case CLIENT_INTERRUPTED:
            return command_fail(exchange->invocation, "interrupted");
        case CLIENT_FAILED:
            return EXIT_FAILURE;
        }
    }
    return conclude(exchange);
}

static int send_request(struct exchange *exchange, struct client *client)
{
    struct cat007_message request = exchange->options->request;
    uint8_t octets[ASTERIX_MAX_TYPED_BLOCK];

    if (!request.target.has.time) {
        request.target.has.time = true;
        request.target.time_of_day_s = instant_now().utc.s;
    }
    size_t size = cat007_encode(&request, octets, sizeof octets);
    if (!client_send(client, octets, size))
        return EXIT_FAILURE;
    take_block(exchange, &(struct asterix_block){.category = 7, .octets = octets, .size = size});
    return await_answers(exchange, client);
}

static int run(const struct invocation *invocation)
{
    struct interrogate_options options;
    struct exchange exchange = {.invocation = invocation, .options = &options};

    if (!interrogate_read_options(invocation, &options))
        return EX_USAGE;
    struct client *client = client_open(invocation, &options.client);
    if (!client)
        return EXIT_FAILURE;

    int status = send_request(&exchange, client);
    client_close(client);
    return status;
}

const struct command interrogate_command = {
    .name = "interrogate",
    .summary = "send a directed interrogation (CAT007) to a station",
    .help =
        "Usage: modesctl interrogate --connect LINK --station SAC/SIC --id SAC/SIC AIM "
        "[OPTION...]\n"
        "\nSends one request and prints the exchange. The status is 0 once the request is\n"
        "completed, even if nobody answered, and 1 if it is rejected or not completed in time.\n"
        "\nAim, one of:\n"
        "  --position NM,DEG    slant range and azimuth\n"
        "  --window NM,NM,DEG,DEG\n"
        "                       from and to; clockwise, so 350,10 spans north\n"
        "  --track NUMBER       a track number of the station's\n"
        "  --address HEX --bds LIST\n"
        "                       registers of a tracked aircraft\n"
        "\nOptions:\n"
        "  --address HEX        only the aircraft with this Mode S address\n"
        "  --bds LIST           registers to read, such as 40,50; needs --address\n"
        "  --velocity KT,DEG    with --position: ground speed and heading\n"
        "  --time SECONDS       UTC time of day at which the position held (default now)\n"
        "  --modes LIST         by their names in I007/415 (default: the sensor's usual ones):\n"
        "                       M1 M2 M3A MB MC MD, intermodes M3S MCS M3O MCO, all-call MS,\n"
        "                       combined CM3A CMC, roll-calls RCMA RCMC, Mode 4 M4 M4S SM1 SM2\n"
        "                       SM3A SMC, Mode 5 M5 M5S SM51 SM52 SM53 SM5C SM54 SM5S\n"
        "  --lockout-override   with --modes: locked-out aircraft answer all-calls too\n"
        "  --reply-probability N\n"
        "                       with --modes: one all-call in 2^N is answered; 0 to 4\n"
        "  --mode-4-code N      with --modes: 0 code A (default), 1 code B, 2 the sensor's\n"
        "  --mode-5-format N    with --modes: 0 to 9, or 16 to 23\n"
        "  --mip NUMBER         an entry of the station's MIP table, in place of --modes\n"
        "  --priority           set PRI\n"
        "  --number N           the request number, 1 to 32767 (default: from the process id)\n"
        "  --json               a line for each message, as `modesctl decode` prints "
        "it\n" CLIENT_OPTIONS_HELP "\nExample:\n"
        "  modesctl interrogate --connect udp://127.0.0.1:8607 --station 20/1 --id 20/210 \\\n"
        "      --window 0,100,350,10 --modes M3A,MC\n",
    .run = run,
};
