#include "protocol/cluster/handover/address_table.h"

#include "protocol/base/digest.h"

static size_t bucket_of(uint32_t address)
{
    return digest_bucket(address, ADDRESS_BUCKET_BITS);
}

void address_table_init(struct address_table *table)
{
    TAILQ_INIT(&table->all);
}

void address_add(struct address_table *table, struct address_entry *entry, struct node *node,
                 uint32_t address)
{
    entry->node = node;
    entry->address = address;
    TAILQ_INSERT_TAIL(&table->all, entry, in_all);
    LIST_INSERT_HEAD(&table->buckets[bucket_of(address)], entry, in_bucket);
    table->count++;
}

void address_remove(struct address_table *table, struct address_entry *entry)
{
    TAILQ_REMOVE(&table->all, entry, in_all);
    LIST_REMOVE(entry, in_bucket);
    table->count--;
}

static struct address_entry *skip_to(struct address_entry *entry, uint32_t address)
{
    while (entry && entry->address != address)
        entry = LIST_NEXT(entry, in_bucket);
    return entry;
}

struct address_entry *address_first(const struct address_table *table, uint32_t address)
{
    return skip_to(LIST_FIRST(&table->buckets[bucket_of(address)]), address);
}

struct address_entry *address_next(const struct address_entry *entry)
{
    return skip_to(LIST_NEXT(entry, in_bucket), entry->address);
}

void address_table_visit(struct address_table *table, const struct node *node,
                         void (*visit)(struct address_entry *entry))
{
    for (struct address_entry *entry = TAILQ_FIRST(&table->all), *next; entry; entry = next) {
        next = TAILQ_NEXT(entry, in_all);
        if (entry->node == node)
            visit(entry);
    }
}
