#include "daemon/config/keys/datalink.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/links.h"
#include "protocol/datalink/settings.h"

static const char *const role_names[] = {
    [DATALINK_ROLE_GDLP] = "gdlp", [DATALINK_ROLE_LOCAL] = "local", NULL};

/* clang-format off */
static const struct key user_keys[] = {
    {"id", KEY_TEXT, "The user's name on the wire.", .required = true, .format = &node_format,
     FIELD(struct datalink_user_settings, id)},
    {.type = KEY_SPLICE, .keys = user_link_keys},
    {"role", KEY_CHOICE, "A \"gdlp\" may change the flows, and is sent downlink packets.",
     .preset = "local", .choices = role_names, FIELD(struct datalink_user_settings, role)},
    {0},
};

#define DATALINK(name, type, about) #name, type, about, FIELD(struct datalink_settings, name)
const struct key datalink_keys[] = {
    {.type = KEY_SPLICE, .keys = listener_keys},
    {DATALINK(keep_alive_s, KEY_NUMBER, "Without sending, until a Keep_alive."),
     .preset = "5", .min = 0.1, .max = 3600},
    {DATALINK(t3_s, KEY_NUMBER, "Without receiving, until the association is aborted."),
     .preset = "15", .min = 0.1, .max = 86400},
    {DATALINK(delivery_s, KEY_NUMBER, "For an uplink packet to be delivered."),
     .preset = "60", .min = 0.1, .max = 86400},
    {DATALINK(max_gicbs, KEY_INTEGER, "One user's open GICB requests."),
     .preset = "65536", .min = 1, .max = 1000000},
    {DATALINK(max_gicbs_per_aircraft, KEY_INTEGER, "The same, for one aircraft."),
     .preset = "256", .min = 1, .max = 4096},
    {DATALINK(max_uplinks, KEY_INTEGER, "One user's waiting packets."),
     .preset = "16384", .min = 1, .max = 1000000},
    {DATALINK(max_uplinks_per_aircraft, KEY_INTEGER, "The same, for one aircraft."),
     .preset = "64", .min = 2, .max = 4096},
    {DATALINK(max_broadcasts, KEY_INTEGER, "One user's open broadcasts."),
     .preset = "64", .min = 1, .max = 1024},
    {DATALINK(max_held_downlinks, KEY_INTEGER, "Packets held behind one user's Data_XOFF."),
     .preset = "4096", .min = 1, .max = 1000000},
    {"users", KEY_GROUP, "Who may associate.", .list = DATALINK_MAX_USERS, .distinct = true,
     .keys = user_keys},
    {0},
};
/* clang-format on */

bool datalink_read(struct document *document, const struct value *group,
                   struct station_settings *station)
{
    struct datalink_settings *datalink = value_store_new(document, group, sizeof *datalink);

    station->datalink = datalink;
    return datalink &&
           VALUE_STORE_LIST(document, group, "users", datalink->users, datalink->user_count);
}
