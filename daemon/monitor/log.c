#include "daemon/monitor/log.h"

#include <stdarg.h>
#include <stdio.h>

void log_event(const struct log_event *event)
{
    fprintf(stderr, "%s: %s\n", event->function, event->text);
}

void log_line(enum severity severity, const char *function, const char *format, ...)
{
    char text[512];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    log_event(&(struct log_event){.severity = severity, .function = function, .text = text});
}
