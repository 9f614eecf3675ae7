/* An array that grows. All zeros is an empty one, and free(items) releases it. */
#ifndef DAEMON_SENSORS_SIM_RECORDED_ARRAY_H
#define DAEMON_SENSORS_SIM_RECORDED_ARRAY_H

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define ARRAY_OF(type)      \
    struct {                \
        type *items;        \
        size_t count, room; \
    }

/* False if memory runs out. */
#define ARRAY_ADD(array, item)                                                            \
    (array_make_room(&(array).items, (array).count, &(array).room, sizeof *(array).items) \
         ? ((array).items[(array).count++] = (item), true)                                \
         : false)

/* NULL if it is empty. */
#define ARRAY_LAST(array) ((array).count ? &(array).items[(array).count - 1] : NULL)

/* Empties the array, and gives its items to the caller to free, without the spare room. */
#define ARRAY_TAKE(array, taken_count) \
    ((taken_count) = (array).count,    \
     array_take(&(array).items, &(array).count, &(array).room, sizeof *(array).items))

/* In both functions, `member` is the address of `items`, whatever its type. */
static inline bool array_make_room(void *member, size_t count, size_t *room, size_t size)
{
    void *items;

    if (count < *room)
        return true;
    memcpy(&items, member, sizeof items);
    items = reallocarray(items, 2 * count + 4, size);
    if (!items)
        return false;
    memcpy(member, &items, sizeof items);
    *room = 2 * count + 4;
    return true;
}

static inline void *array_take(void *member, size_t *count, size_t *room, size_t size)
{
    void *items, *none = NULL;

    memcpy(&items, member, sizeof items);
    memcpy(member, &none, sizeof none);
    void *fitted = *count ? reallocarray(items, *count, size) : NULL;

    *count = *room = 0;
    return fitted ? fitted : items;
}

#endif
