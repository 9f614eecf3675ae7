#include "daemon/modesctl/peer/datalink_print.h"

#include "codec/base.h"
#include "codec/categories/list.h"
#include "codec/text.h"
#include "daemon/modesctl/peer/register_fields.h"

enum {
    DATA_TEXT_SIZE = HEX_TEXT_SIZE(UINT8_MAX)
};

static const char *cause_text(enum cat018_cause cause)
{
    static const char *const texts[] = {"accepted", "rejected",    "cancelled",     "finished",
                                        "delayed",  "in progress", "invalid result"};

    return cause < COUNT_OF(texts) ? texts[cause] : "unknown cause";
}

const char *datalink_diag_text(enum cat018_diag diag)
{
    static const char *const texts[] = {
        [CAT018_DIAG_NONE] = "no reason given",
        [CAT018_DIAG_AIRCRAFT_EXIT] = "the aircraft has left",
        [CAT018_DIAG_INCORRECT_ADDRESS] = "no single aircraft in the map has this address",
        [CAT018_DIAG_CANNOT_PROCESS] = "the station cannot do it",
        [CAT018_DIAG_INSUFFICIENT_CAPABILITY] = "the transponder cannot do it",
        [CAT018_DIAG_INVALID_LV] = "the LV field is invalid",
        [CAT018_DIAG_DUPLICATE_NUMBER] = "the number is in use",
        [CAT018_DIAG_UNKNOWN_NUMBER] = "no request has this number",
        [CAT018_DIAG_T3_EXPIRED] = "T3 has expired",
        [CAT018_DIAG_DELIVERY_EXPIRED] = "not delivered in time",
        [CAT018_DIAG_UPLINK_DISABLED] = "a GDLP has stopped the uplink",
    };

    return diag < COUNT_OF(texts) ? texts[diag] : "unknown reason";
}

/* The register or packet that the message carries, in hex; or NULL. */
static const char *data_text(const struct cat018_message *message, char text[DATA_TEXT_SIZE])
{
    if (message->has.gicb_data)
        return text_from_hex(message->gicb_data, sizeof message->gicb_data, text);
    if (message->has.packet)
        return text_from_hex(message->packet.octets, message->packet.size, text);
    return NULL;
}

static void print_json(const struct cat018_message *message, const struct cat018_message *request,
                       unsigned number, json_t *fields)
{
    struct cat018_result result = message->result;
    json_t *line = json_pack("{s:s}", "message", asterix_type_name(18, message->type));
    char data[DATA_TEXT_SIZE];

    if (request)
        json_object_set_new(line, "number", json_integer(number));
    if (message->has.address)
        json_object_set_new(line, "address", json_sprintf("%06X", message->address));
    if (request && request->has.bds)
        json_object_set_new(line, "bds", json_sprintf("%02X", request->bds));
    if (message->has.result)
        json_object_update_new(line,
                               json_pack("{s:i, s:i, s:s, s:s*}", "cause", result.cause, "diag",
                                         result.diag, "result", cause_text(result.cause), "reason",
                                         result.diag ? datalink_diag_text(result.diag) : NULL));
    if (message->has.time)
        json_object_set_new(line, "time_of_day_s", json_real(message->time_of_day_s));
    json_object_update_new(
        line, json_pack("{s:s*, s:O*}", "data", data_text(message, data), "fields", fields));
    json_dumpf(line, stdout, JSON_COMPACT | JSON_REAL_PRECISION(12));
    putchar('\n');
    json_decref(line);
}

static void print_subject(const struct cat018_message *message,
                          const struct cat018_message *request, unsigned number)
{
    if (!request)
        printf("%06X downlink packet:", message->address);
    else if (request->has.bds)
        printf("%06X register %02X:", request->address, request->bds);
    else if (request->has.packet)
        printf("%06X packet %u:", request->address, number);
    else
        fputs("broadcast:", stdout);
}

static void print_words(const struct cat018_message *message, json_t *fields)
{
    struct cat018_result result = message->result;
    char text[DATA_TEXT_SIZE], time[TIME_TEXT_SIZE];
    const char *data = data_text(message, text);

    if (data)
        printf(" %s", data);
    else if (message->type == CAT018_GICB_RESPONSE && result.cause == CAT018_CAUSE_DELAYED)
        fputs(" not extracted", stdout);
    else
        printf(" %s", cause_text(result.cause));
    if (message->has.time)
        printf(" at %s", text_from_time(message->time_of_day_s, time));
    if (message->has.result && result.diag)
        printf(", %s (CAUSE %u, DIAG %u)", datalink_diag_text(result.diag), result.cause,
               result.diag);
    putchar('\n');
    register_fields_print(stdout, fields);
}

void datalink_print(const struct cat018_message *message, const struct cat018_message *request,
                    unsigned number, bool json)
{
    json_t *fields =
        message->has.gicb_data ? register_fields(message->bds, message->gicb_data) : NULL;

    if (json) {
        print_json(message, request, number, fields);
    } else {
        print_subject(message, request, number);
        print_words(message, fields);
    }
    json_decref(fields);
    fflush(stdout);
}
