/* A scenario describes each station once, and this works out what each would have in its config. */
#include "daemon/simulation/scenario.h"

#include "daemon/config/keys/cluster.h"
#include "daemon/config/keys/formats.h"
#include "daemon/config/keys/maps.h"
#include "daemon/config/keys/sim.h"
#include "daemon/config/keys/station.h"
#include "daemon/config/parsing/schema.h"
#include "protocol/base/clock.h"

#include <math.h>
#include <string.h>

#define CHANCE .default_text = "0", .min = 0, .max = 1
#define DELAY .default_text = "0", .min = 0, .max = 60

/* clang-format off */
static const struct key node_keys[] = {
    {.type = KEY_SPLICE, .keys = station_keys},
    {"controller", KEY_BOOLEAN,
     "This says whether the node is a cluster controller, which needs only its id.",
     .default_text = "false"},
    {"change_over", KEY_BOOLEAN,
     "This says whether the other nodes are told that this one supports the change-over messages, "
     "types 30 to 33.",
     .default_text = "true"},
    {"clock_offset_s", KEY_NUMBER,
     "This sets how far the clock of the node and its sensor is ahead of the true time.",
     .default_text = "0", .min = -SECONDS_PER_DAY / 2.0, .max = SECONDS_PER_DAY / 2.0},
    {"known_as", KEY_GROUP,
     "This gives the surveillance map that the other nodes believe the station to have, in every "
     "state. Without this key, they know its true map.",
     .keys = coverage_keys},
    {"sensor", KEY_GROUP,
     "This sets up the station's simulated sensor.",
     .default_text = "", .keys = sim_keys},
    {"down", KEY_GROUP,
     "This lists the intervals in which the node is down. It dies without warning at from_s, and "
     "starts afresh at to_s.",
     .list = SIM_MAX_SCRIPT, .keys = interval_keys},
    {0},
};

static const struct key state_node_keys[] = {
    {"id", KEY_TEXT,
     "This names the member whose code or maps this entry gives.",
     .required = true, .format = &node_format},
    {.type = KEY_SPLICE, .keys = code_keys},
    {.type = KEY_SPLICE, .keys = coverage_keys},
    {"known_as", KEY_GROUP,
     "This gives the surveillance map that the other nodes believe the member to have in this "
     "state.",
     .keys = coverage_keys},
    {0},
};

static const struct key state_keys[] = {
    {"number", KEY_INTEGER,
     "This sets the number by which the nodes name the state in their messages.",
     .required = true, .min = 1, .max = CLUSTER_MAX_STATES},
    {"members", KEY_TEXT,
     "This lists the stations that work together in the state. A controller cannot be a member.",
     .required = true, .list = CLUSTER_MAX_NODES, .distinct = true, .format = &node_format},
    {.type = KEY_SPLICE, .keys = code_keys},
    {"stations", KEY_GROUP,
     "This lists the members that have a code or maps of their own in this state.",
     .list = CLUSTER_MAX_NODES, .distinct = true, .keys = state_node_keys},
    {0},
};

static const struct key shared_cluster_keys[] = {
    {.type = KEY_SPLICE, .keys = cluster_rule_keys},
    {"states", KEY_GROUP,
     "This lists the states in which stations work together.",
     .list = CLUSTER_MAX_STATES, .distinct = true, .keys = state_keys},
    {0},
};

static const struct key cut_keys[] = {
    {"from", KEY_TEXT,
     "This names the node at one end of the link that is cut.",
     .required = true, .format = &node_format},
    {"to", KEY_TEXT,
     "This names the node at the other end of the link.",
     .required = true, .format = &node_format},
    {"one_way", KEY_BOOLEAN,
     "This says whether the cut stops only what the first node sends, and leaves the way back "
     "open.",
     .default_text = "false", FIELD(struct scenario_cut, one_way)},
    {.type = KEY_SPLICE, .keys = interval_keys, FIELDS_IN(struct scenario_cut, during)},
    {0},
};

#define QUALITY(member) FIELD(struct network_quality, member)
static const struct key network_keys[] = {
    {"loss", KEY_NUMBER,
     "This sets the chance that a datagram is lost.",
     CHANCE, QUALITY(loss)},
    {"duplication", KEY_NUMBER,
     "This sets the chance that a datagram arrives twice.",
     CHANCE, QUALITY(duplication)},
    {"delay_s", KEY_NUMBER,
     "This sets the least time that a datagram takes to arrive.",
     DELAY, QUALITY(delay_s)},
    {"jitter_s", KEY_NUMBER,
     "This sets the most time that is added at random to each delay, so that datagrams overtake "
     "each other.",
     DELAY, QUALITY(jitter_s)},
    {"bit_s", KEY_NUMBER,
     "This limits how many bits of ASTERIX each link sends in a second, each way. Without this "
     "key, there is no limit.",
     .min = 1, .max = 1e12},
    {"cuts", KEY_GROUP,
     "This lists the intervals in which a link carries nothing.",
     .list = 4096, .keys = cut_keys},
    {0},
};

const struct key scenario_keys[] = {
    {"duration_s", KEY_NUMBER,
     "This sets how much time is simulated. With a recording in traffic, the default is the "
     "recording's length.",
     .default_text = "3600", .min = SCENARIO_MIN_DURATION_S, .max = SCENARIO_MAX_DURATION_S},
    {"seed", KEY_INTEGER,
     "This seeds the random numbers that decide the flights and every loss.",
     .default_text = "0", .min = 0, .max = INT32_MAX},
    {"coordination", KEY_BOOLEAN,
     "This says whether the stations coordinate over CAT017. Without coordination they still "
     "share a code, which shows what the cluster prevents.",
     .default_text = "true"},
    {"start_time_of_day_s", KEY_NUMBER,
     "This sets the true UTC at the start, counted from midnight.",
     .default_text = "43200", .min = 0, .max = 86399},
    {"stations", KEY_GROUP,
     "This lists the stations and the controllers.",
     .required = true, .list = CLUSTER_MAX_NODES, .distinct = true, .keys = node_keys},
    {"cluster", KEY_GROUP,
     "This gives the timers, limits and states that all nodes have alike.",
     .default_text = "", .keys = shared_cluster_keys},
    {"network", KEY_GROUP,
     "This sets how the network between any two nodes treats their datagrams.",
     .default_text = "", .keys = network_keys},
    {.type = KEY_SPLICE, .keys = sky_keys},
    {0},
};
/* clang-format on */

struct reader {
    struct scenario *scenario;
    struct document *document;
    const struct value *groups[CLUSTER_MAX_NODES]; /* of the nodes */
    bool has_controller;
};

/* ---- Nodes ---- */

/* Replaces `map` if `group`, which is the station `owner` or its entry in a state, has known_as. */
static bool read_known_as(struct document *document, const struct value *owner,
                          const struct value *group, const struct coverage **map)
{
    const struct value *known_as = value_get(group, "known_as");

    if (!known_as)
        return true;
    if (value_number(owner, "controller") != 0)
        return value_fail(document, known_as, "a controller has no map for others to know");
    if (!maps_read_surveillance(document, owner, known_as, map))
        return false;
    if (!*map)
        return value_fail(document, known_as, "needs range_nm or maps.surveillance");
    VALUE_FOREACH(given, value_get(known_as, "maps"))
        if (value_count(given) && strcmp(given->name, "surveillance") != 0)
            value_warn(document, given, "has no effect: other nodes use only the surveillance map");
    return true;
}

static bool read_node(struct reader *reader, const struct value *group, struct scenario_node *node)
{
    struct document *document = reader->document;

    node->station.controller = value_number(group, "controller") != 0;
    node->change_over = value_number(group, "change_over") != 0;
    node->clock_offset_s = value_number(group, "clock_offset_s");
    reader->has_controller |= node->station.controller;
    return station_read(document, group, &node->station) &&
           read_known_as(document, group, group, &node->known_as) &&
           sim_read(document, value_get(group, "sensor"), &node->sensor) &&
           intervals_check(document, value_get(group, "down")) &&
           VALUE_STORE_LIST(document, group, "down", node->down, node->down_count);
}

static bool read_nodes(struct reader *reader, const struct value *list)
{
    struct scenario *scenario = reader->scenario;
    bool has_station = false;

    scenario->nodes = document_alloc(reader->document, list->count, sizeof *scenario->nodes);
    if (!scenario->nodes)
        return false;
    VALUE_FOREACH(group, list) {
        struct scenario_node *node = &scenario->nodes[scenario->node_count];

        reader->groups[scenario->node_count++] = group;
        if (!read_node(reader, group, node))
            return false;
        has_station |= !node->station.controller;
    }
    return has_station || value_fail(reader->document, list, "has only controllers");
}

static bool find_node(struct reader *reader, const struct value *id, size_t *index)
{
    for (*index = 0; *index < reader->scenario->node_count; ++*index)
        if (reader->scenario->nodes[*index].station.id == id->number)
            return true;
    return value_fail(reader->document, id, "%s is not in stations", id->text);
}

/* Gives a node the rules, the other nodes, and room for its view of each state. */
static struct cluster_state_settings *
join_cluster(struct reader *reader, struct scenario_node *node, const struct value *group)
{
    const struct scenario *scenario = reader->scenario;
    struct cluster_settings *cluster = &node->cluster;
    struct cluster_node_settings *others =
        document_alloc(reader->document, scenario->node_count, sizeof *others);
    struct cluster_state_settings *states =
        document_alloc(reader->document, value_count(value_get(group, "states")), sizeof *states);

    if (!others || !states)
        return NULL;
    value_store_keys(group, cluster_rule_keys, cluster);
    cluster->nodes = others;
    cluster->states = states;
    for (size_t i = 0; i < scenario->node_count; i++) {
        const struct scenario_node *other = &scenario->nodes[i];

        if (other != node)
            others[cluster->node_count++] = (struct cluster_node_settings){
                .id = other->station.id,
                .controller = other->station.controller,
                .change_over = other->change_over,
                .surveillance =
                    other->known_as ? other->known_as : other->station.maps.surveillance,
            };
    }
    return states;
}

/* ---- States ---- */

/* Fills in one member, and its code and maps in the view that it has of the state. */
static bool read_member(struct reader *reader, const struct value *state, const struct value *id,
                        struct cluster_member_settings *member,
                        struct cluster_state_settings *views)
{
    const struct value *own = find_node_id(value_get(state, "stations"), id->number);
    size_t index;

    if (!find_node(reader, id, &index))
        return false;
    const struct scenario_node *node = &reader->scenario->nodes[index];
    struct cluster_state_settings *view = &views[index];

    if (node->station.controller)
        return value_fail(reader->document, id, "%s is a controller, and members are stations",
                          id->text);
    if (!code_read(reader->document, state, &view->code) ||
        (own && (!code_read(reader->document, own, &view->code) ||
                 !maps_replace(reader->document, reader->groups[index], own, &view->maps))))
        return false;
    *member = (struct cluster_member_settings){
        node->station.id, node->known_as ? node->known_as : view->maps.surveillance};
    return read_known_as(reader->document, reader->groups[index], own, &member->surveillance);
}

static bool check_state(struct reader *reader, const struct value *state)
{
    const struct value *ids = value_get(state, "members");

    VALUE_FOREACH(own, value_get(state, "stations"))
        if (!find_node_id(ids, value_number(own, "id")))
            return value_fail(reader->document, value_get(own, "id"),
                              "%s is not a member of this state", value_text(own, "id"));
    return reader->has_controller || state_members_differ(reader->document, state);
}

/* `views` has one entry for each node. */
static bool read_state(struct reader *reader, const struct value *state,
                       struct cluster_state_settings *views)
{
    const struct value *ids = value_get(state, "members");
    struct cluster_member_settings *member =
        document_alloc(reader->document, ids->count, sizeof *member);

    if (!member || !check_state(reader, state))
        return false;
    for (size_t i = 0; i < reader->scenario->node_count; i++)
        views[i] = (struct cluster_state_settings){
            .number = (uint8_t)value_number(state, "number"),
            .members = member,
            .member_count = ids->count,
            .code = reader->scenario->nodes[i].station.code,
            .maps = reader->scenario->nodes[i].station.maps,
        };
    VALUE_FOREACH(id, ids)
        if (!read_member(reader, state, id, member++, views))
            return false;
    return true;
}

static bool read_cluster(struct reader *reader, const struct value *group)
{
    struct scenario_node *nodes = reader->scenario->nodes;
    size_t node_count = reader->scenario->node_count;
    struct cluster_state_settings *tables[CLUSTER_MAX_NODES], views[CLUSTER_MAX_NODES];

    for (size_t i = 0; i < node_count; i++) {
        tables[i] = join_cluster(reader, &nodes[i], group);
        if (!tables[i])
            return false;
    }
    VALUE_FOREACH(state, value_get(group, "states")) {
        if (!read_state(reader, state, views))
            return false;
        for (size_t i = 0; i < node_count; i++)
            tables[i][nodes[i].cluster.state_count++] = views[i];
    }
    return true;
}

/* ---- The rest ---- */

static bool read_network(struct reader *reader, const struct value *group)
{
    const struct value *list = value_get(group, "cuts");
    struct scenario_cut *cut = value_store_list(reader->document, list, sizeof *cut);

    if (!cut || !intervals_check(reader->document, list))
        return false;
    value_store(group, &reader->scenario->network);
    reader->scenario->network_bit_s = value_number(group, "bit_s");
    reader->scenario->cuts = cut;
    reader->scenario->cut_count = value_count(list);
    VALUE_FOREACH(item, list) {
        if (!find_node(reader, value_get(item, "from"), &cut->from) ||
            !find_node(reader, value_get(item, "to"), &cut->to))
            return false;
        if (cut->from == cut->to)
            return value_fail(reader->document, value_get(item, "to"), "is the same as from");
        cut++;
    }
    return true;
}

static bool read_sky(struct scenario *scenario, const struct value *root)
{
    if (!sky_read(&scenario->document, root, &scenario->sky))
        return false;
    double recording_s = scenario->sky.traffic.recording_s;

    if (recording_s > 0 && !value_get(root, "duration_s")->given)
        scenario->duration_s =
            fmin(fmax(recording_s, SCENARIO_MIN_DURATION_S), SCENARIO_MAX_DURATION_S);
    return true;
}

static bool read_root(struct scenario *scenario, const struct value *root)
{
    struct reader reader = {.scenario = scenario, .document = &scenario->document};

    if (!root)
        return false;
    scenario->duration_s = value_number(root, "duration_s");
    scenario->seed = (uint32_t)value_number(root, "seed");
    scenario->coordination = value_number(root, "coordination") != 0;
    scenario->start_time_of_day_s = value_number(root, "start_time_of_day_s");
    return read_nodes(&reader, value_get(root, "stations")) &&
           read_cluster(&reader, value_get(root, "cluster")) &&
           read_network(&reader, value_get(root, "network")) && read_sky(scenario, root);
}

bool scenario_load(struct scenario *scenario, const char *path)
{
    *scenario = (struct scenario){0};
    return read_root(scenario, schema_read_file(&scenario->document, scenario_keys, path));
}

bool scenario_from_text(struct scenario *scenario, const char *path, const char *text)
{
    *scenario = (struct scenario){0};
    return read_root(
        scenario, schema_read_text(&scenario->document, scenario_keys, path, text, strlen(text)));
}

void scenario_release(struct scenario *scenario)
{
    document_release(&scenario->document);
}
