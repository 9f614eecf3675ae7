#include "daemon/config/keys/datalink.h"

#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/links.h"
#include "protocol/datalink/settings.h"

static const char *const role_names[] = {
    [DATALINK_ROLE_GDLP] = "gdlp", [DATALINK_ROLE_LOCAL] = "local", NULL};

/* clang-format off */
static const struct key user_keys[] = {
    {"id", KEY_TEXT,
     "This gives the SAC and SIC by which the user names itself.",
     .required = true, .format = &node_format, FIELD(struct datalink_user_settings, id)},
    {.type = KEY_SPLICE, .keys = user_link_keys},
    {"role", KEY_CHOICE,
     "This says whether the user is a ground data link processor (GDLP) or a local user. Only a "
     "GDLP may change the flows, and is sent downlink packets.",
     .default_text = "local", .choices = role_names, FIELD(struct datalink_user_settings, role)},
    {0},
};

#define DATALINK(name, type, text) #name, type, text, FIELD(struct datalink_settings, name)
const struct key datalink_keys[] = {
    {.type = KEY_SPLICE, .keys = listener_keys},
    {DATALINK(keep_alive_s, KEY_NUMBER,
     "This sets how long the station may send nothing to an associated user before it sends a "
     "Keep_alive message."),
     .default_text = "5", .min = 0.1, .max = 3600},
    {DATALINK(t3_s, KEY_NUMBER,
     "This sets how long the station waits for any message from a user before it aborts the "
     "association. Keep it well above the time between the user's own Keep_alive messages."),
     .default_text = "15", .min = 0.1, .max = 86400},
    {DATALINK(delivery_s, KEY_NUMBER,
     "This sets how long the station tries to deliver an uplink packet before it reports a "
     "failure to the user."),
     .default_text = "60", .min = 0.1, .max = 86400},
    {DATALINK(keep_downlinks_s, KEY_NUMBER,
     "This sets how long the station keeps a downlink packet that it could not send to a GDLP, "
     "in case that GDLP associates again."),
     .default_text = "60", .min = 0.1, .max = 86400},
    {DATALINK(max_gicbs, KEY_INTEGER,
     "This limits how many requests to read a register (ground-initiated Comm-B, or GICB) one "
     "user may have open."),
     .default_text = "65536", .min = 1, .max = 1000000},
    {DATALINK(max_gicbs_per_aircraft, KEY_INTEGER,
     "This limits how many GICB requests one user may have open for one aircraft."),
     .default_text = "256", .min = 1, .max = 4096},
    {DATALINK(max_uplinks, KEY_INTEGER,
     "This limits how many uplink packets of one user may wait for delivery."),
     .default_text = "16384", .min = 1, .max = 1000000},
    {DATALINK(max_uplinks_per_aircraft, KEY_INTEGER,
     "This limits how many uplink packets of one user may wait for one aircraft."),
     .default_text = "64", .min = 2, .max = 4096},
    {DATALINK(max_broadcasts, KEY_INTEGER,
     "This limits how many uplink broadcasts one user may have open."),
     .default_text = "64", .min = 1, .max = 1024},
    {DATALINK(max_held_downlinks, KEY_INTEGER,
     "This limits how many downlink packets the station holds for a user that has stopped their "
     "flow with Data_XOFF, or keeps for its next association. Beyond that, it aborts the "
     "association, and further packets are lost."),
     .default_text = "4096", .min = 1, .max = 1000000},
    {"users", KEY_GROUP,
     "This lists the users that may open an association with the station.",
     .list = DATALINK_MAX_USERS, .distinct = true, .keys = user_keys},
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
