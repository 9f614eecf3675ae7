/*
 * The files of a capture, such as modesd-00000007-20260314T091500Z.pcap. The number gives their
 * order, which the time would not after a step of the clock. Other files are left alone.
 */
#ifndef DAEMON_LINKS_CAPTURE_FILES_H
#define DAEMON_LINKS_CAPTURE_FILES_H

#include <limits.h>
#include <stdint.h>

enum {
    CAPTURE_MAX_FILES = 4096
};

/*
 * Makes the directory if it is missing, deletes the oldest files until the rest have at most
 * `keep_size` octets, and creates the next. Returns its descriptor and `path`, or -1 and errno.
 */
int capture_files_next(const char *directory, uint64_t keep_size, char path[PATH_MAX]);

/* Makes the directory and its parents. Returns 0 if files can be created there, or else an errno.
 */
int capture_files_prepare(const char *directory);

#endif
