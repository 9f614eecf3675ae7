/* The three protocols, the two outputs, and how the protocols name a node. */
#ifndef PROTOCOL_BASE_PROTOCOLS_H
#define PROTOCOL_BASE_PROTOCOLS_H

/* A node is named by SAC << 8 | SIC. These print it as "20/1". */
#define NODE_FORMAT "%u/%u"
#define NODE_PARTS(id) (unsigned)((id) >> 8), (unsigned)((id)&0xff)

enum protocol {
    PROTOCOL_CLUSTER,
    PROTOCOL_DATALINK,
    PROTOCOL_DIRECTED,
    PROTOCOL_COUNT
};

/* The name of its section in the config. */
const char *protocol_name(enum protocol protocol);
unsigned protocol_category(enum protocol protocol);

enum output {
    OUTPUT_SURVEILLANCE, /* CAT048 and CAT034 */
    OUTPUT_SURFACE,      /* CAT014 */
    OUTPUT_COUNT
};

#endif
