/*
 * Addresses, codes, node names, times and octets as people write them.
 *
 * A text_from function fills the caller's buffer and returns it. A text_to function takes the
 * whole string, with hex in either case, and leaves its result alone when it returns false.
 */
#ifndef CODEC_TEXT_H
#define CODEC_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    ADDRESS_TEXT_SIZE = sizeof "3C6586",
    CODE_TEXT_SIZE = sizeof "7700",
    NODE_TEXT_SIZE = sizeof "255/255",
    TIME_TEXT_SIZE = sizeof "23:59:59.999",
};

#define HEX_TEXT_SIZE(octets) (2 * (octets) + 1)

/* Six hex digits; written in upper case. */
const char *text_from_address(uint32_t address, char text[ADDRESS_TEXT_SIZE]);
bool text_to_address(const char *text, uint32_t *address);

/* Four octal digits. */
const char *text_from_code(uint16_t code, char text[CODE_TEXT_SIZE]);
bool text_to_code(const char *text, uint16_t *code);

/* The five bits of Mode 1: an octal digit, and one from 0 to 3. */
bool text_to_mode_1(const char *text, uint8_t *code);

/* "SAC/SIC" in decimal, for SAC << 8 | SIC. */
const char *text_from_node(uint16_t node, char text[NODE_TEXT_SIZE]);
bool text_to_node(const char *text, uint16_t *node);

/* Seconds since midnight, to the nearest millisecond. */
const char *text_from_time(double seconds, char text[TIME_TEXT_SIZE]);

/* Two hex digits an octet; written in lower case, into HEX_TEXT_SIZE(size) characters. */
const char *text_from_hex(const uint8_t *octets, size_t size, char *text);
/* Fails on an odd number of digits, any other character, or more than `capacity` octets. */
bool text_to_hex(const char *text, uint8_t *octets, size_t capacity, size_t *size);

/* A register's number: two hex digits, as "40" or "4,0". */
bool text_to_bds(const char *text, uint8_t *bds);

/* The value of a hex digit, or -1. */
int text_hex_digit(int character);

/* Whether aircraft may send this call sign: up to eight of A to Z, 0 to 9 and space. */
bool text_is_callsign(const char *text);

#endif
