/* Things that are kept for a node and an aircraft address, found by the address. */
#ifndef PROTOCOL_CLUSTER_HANDOVER_ADDRESS_TABLE_H
#define PROTOCOL_CLUSTER_HANDOVER_ADDRESS_TABLE_H

#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

enum {
    ADDRESS_BUCKET_BITS = 11
};

/* Lives inside its owner. */
struct address_entry {
    struct node *node;
    uint32_t address;
    TAILQ_ENTRY(address_entry) in_all;
    LIST_ENTRY(address_entry) in_bucket;
};

struct address_table {
    TAILQ_HEAD(, address_entry) all; /* oldest first */
    size_t count;
    LIST_HEAD(, address_entry) buckets[1 << ADDRESS_BUCKET_BITS];
};

/* For a table that is all zeros. */
void address_table_init(struct address_table *table);

void address_add(struct address_table *table, struct address_entry *entry, struct node *node,
                 uint32_t address);
void address_remove(struct address_table *table, struct address_entry *entry);

/* The first entry with this address, of any node, and then each other one; NULL after the last. */
struct address_entry *address_first(const struct address_table *table, uint32_t address);
struct address_entry *address_next(const struct address_entry *entry);

/* Calls `visit`, which may remove it, for each entry of one node. */
void address_table_visit(struct address_table *table, const struct node *node,
                         void (*visit)(struct address_entry *entry));

#endif
