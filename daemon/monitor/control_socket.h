/*
 * The control socket's place in the file system, for the daemon and for modesctl.
 *
 * A client sends one line: a command, and perhaps a space and an argument. The daemon answers with
 * one line of JSON, {"result": ...} or {"error": "..."}, and closes. After the answer to `watch`
 * it goes on with a line for each block.
 */
#ifndef DAEMON_MONITOR_CONTROL_SOCKET_H
#define DAEMON_MONITOR_CONTROL_SOCKET_H

#include "daemon/links/acceptor.h"

struct control_socket;

/*
 * Listens at `path`, for its owner and group alone. A socket that a dead daemon left is replaced;
 * a live one, and any other kind of file, is left alone. NULL with the cause in `error`.
 */
struct control_socket *control_socket_open(struct event_base *base, const char *path,
                                           acceptor_callback *accepted, void *context, char *error,
                                           size_t error_size);

/* Whether `path`, however it is spelt, still leads to this socket. False for NULL. */
bool control_socket_is_at(const struct control_socket *control, const char *path);

/* Removes the file too, unless another has taken its place. NULL does nothing. */
void control_socket_close(struct control_socket *control);

/* A blocking descriptor on which each call waits up to `timeout_s`; or -1, and errno. */
int control_socket_connect(const char *path, double timeout_s);

#endif
