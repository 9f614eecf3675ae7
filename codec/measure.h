/* Finds where an item ends on the wire, and where its parts lie. */
#ifndef CODEC_MEASURE_H
#define CODEC_MEASURE_H

#include "codec/asterix.h"
#include "codec/error.h"
#include "codec/table.h"

/* The part of asterix_measure() that is not inline. */
size_t asterix_measure_any_shape(const struct asterix_uap *uap, const struct asterix_item *item,
                                 const uint8_t *octets, size_t room, enum asterix_cause *cause);

/*
 * The size of the item at `octets`, or 0 with a cause if it does not parse within `room`. The UAP
 * matters only to a random field sequence.
 */
static inline size_t asterix_measure(const struct asterix_uap *uap, const struct asterix_item *item,
                                     const uint8_t *octets, size_t room, enum asterix_cause *cause)
{
    if (item->shape == ITEM_FIXED && item->size <= room)
        return item->size;
    return asterix_measure_any_shape(uap, item, octets, room, cause);
}

/* Finds the subfields of a compound item that has parsed, and returns how many there are. */
size_t asterix_split_compound(const struct asterix_span *compound,
                              struct asterix_span subfields[FLAGS_PER_OCTET]);

/* Steps through a random field sequence that has parsed. `span` starts as zeros. */
bool asterix_next_in_sequence(const struct asterix_uap *uap, const struct asterix_span *sequence,
                              struct asterix_span *span);

/* The length of the chain of FX octets at `octets`, or 0 if it does not end within `room`. */
static inline size_t fx_chain_size(const uint8_t *octets, size_t room)
{
    for (size_t i = 0; i < room; i++)
        if (!(octets[i] & FX))
            return i + 1;
    return 0;
}

#endif
