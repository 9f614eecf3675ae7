/* A few additions to jansson. A value is NULL only without memory. */
#ifndef DAEMON_BASE_JSON_H
#define DAEMON_BASE_JSON_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

struct evbuffer;

/* How the daemon and modesctl write JSON: on one line, without the noise of binary fractions. */
#define JSON_ONE_LINE (JSON_ENCODE_ANY | JSON_COMPACT | JSON_REAL_PRECISION(15))

/* Any octets, made printable. Null for NULL and for the empty text. */
json_t *json_text(const char *text);

/* Null if `value` is not finite. */
json_t *json_rounded(double value, int decimals);

/* "20/1" and "3C6586". */
json_t *json_node(uint16_t id);
json_t *json_address(uint32_t address);

/* Sixteen hex digits. */
json_t *json_digest(uint64_t digest);

/* `value` if it is known, else null. Takes the reference. */
json_t *json_if(bool known, json_t *value);

struct json_member {
    const char *key;
    json_t *value;
};

/* An object, in this order: JSON_MEMBERS({"a", json_true()}, {"b", ...}). Takes the references. */
#define JSON_MEMBERS(...) json_members((const struct json_member[]){__VA_ARGS__, {NULL, NULL}})
json_t *json_members(const struct json_member *members);

/* Appends `value`, and takes the reference. False if it is NULL, or without memory. */
bool json_write(struct evbuffer *out, json_t *value);

/* An array that is written row by row, so that a long one is never held as a tree. */
struct json_rows {
    struct evbuffer *out;
    size_t count;
    bool failed;
};

/* Takes the reference. */
void json_rows_add(struct json_rows *rows, json_t *row);

/* Closes the array. False if memory ran out on the way. */
bool json_rows_end(struct json_rows *rows);

#endif
