/* What `modesctl decode --summary` prints. */
#ifndef DAEMON_MODESCTL_FILES_DECODE_SUMMARY_H
#define DAEMON_MODESCTL_FILES_DECODE_SUMMARY_H

#include "daemon/recording/survey.h"

void summary_print(const struct survey *survey, const char *format);

/* Returns false if memory runs out. */
bool summary_print_json(const struct survey *survey, const char *format);

#endif
