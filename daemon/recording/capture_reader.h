/* Finds the ASTERIX in the packets of a capture. */
#ifndef DAEMON_RECORDING_CAPTURE_READER_H
#define DAEMON_RECORDING_CAPTURE_READER_H

#include "daemon/recording/sink.h"

#include <stdbool.h>

struct capture_reader;

/* `link_type` is one of libpcap's DLT_ numbers. NULL if memory runs out. */
struct capture_reader *capture_reader_open(const struct recording_sink *sink, int link_type);

/* Takes the next frame, captured at `time_s` since 1970. Returns false if memory runs out. */
bool capture_reader_add(struct capture_reader *reader, const uint8_t *frame, size_t size,
                        double time_s);

/* At the end of the capture: hands over what fragments and streams still hold. */
void capture_reader_flush(struct capture_reader *reader);

uint64_t capture_reader_count(const struct capture_reader *reader);

void capture_reader_close(struct capture_reader *reader);

#endif
