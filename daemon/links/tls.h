/* TLS as the links use it: version 1.2 or later, with a certificate at both ends. */
#ifndef DAEMON_LINKS_TLS_H
#define DAEMON_LINKS_TLS_H

#include "daemon/links/settings.h"

#include <openssl/ssl.h>

/* Serves both ends of a connection. NULL with the cause in `error`. */
SSL_CTX *tls_context_create(const struct tls_settings *settings, char *error, size_t error_size);

/* Of the other end's verified certificate. Empty unless it has exactly one, which is plain text. */
void tls_common_name(const SSL *ssl, char name[COMMON_NAME_SIZE]);

/* The name that a node's certificate must have: `configured`, or its id if that is NULL. */
void tls_expected_name(uint16_t id, const char *configured, char name[COMMON_NAME_SIZE]);

/* Why a connection failed with this OpenSSL error, in static storage; NULL if TLS is not why. */
const char *tls_failure(const SSL *ssl, unsigned long error);

#endif
