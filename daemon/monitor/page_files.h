/* The files of daemon/monitor/page, built into the program. */
#ifndef DAEMON_MONITOR_PAGE_FILES_H
#define DAEMON_MONITOR_PAGE_FILES_H

struct page_file {
    const char *path; /* as in a URL */
    const char *content_type;
    const char *text;
};

/* NULL if there is none at this path. */
const struct page_file *page_file(const char *path);

#endif
