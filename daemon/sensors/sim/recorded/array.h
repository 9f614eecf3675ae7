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
    ((array).items =                                                                      \
         array_grown((array).items, (array).count, &(array).room, sizeof *(array).items), \
     (array).items && (array).count < (array).room &&                                     \
         ((array).items[(array).count++] = (item), true))

/* NULL if it is empty. */
#define ARRAY_LAST(array) ((array).count ? &(array).items[(array).count - 1] : NULL)

/* Empties the array, and gives its items to the caller to free, without the spare room. */
#define ARRAY_TAKE(array, taken_count) \
    ((taken_count) = (array).count,    \
     array_take(&(array).items, &(array).count, &(array).room, sizeof *(array).items))

/* The items with room for one more; or as they were, if memory runs out. */
static inline void *array_grown(void *items, size_t count, size_t *room, size_t size)
{
    void *grown = count < *room ? NULL : reallocarray(items, 2 * count + 4, size);

    if (!grown)
        return items;
    *room = 2 * count + 4;
    return grown;
}

/* `member` is the address of `items`, whatever its type. */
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
