#include "daemon/links/tls.h"

#include <openssl/err.h>
#include <stdio.h>
#include <string.h>

/* OpenSSL would ask on the terminal, and the daemon would wait. */
static int refuse_passphrase(char *buffer, int size, int writing, void *context)
{
    (void)buffer;
    (void)size;
    (void)writing;
    (void)context;
    return -1;
}

static bool refuse_file(const char *what, const char *path, char *error, size_t error_size)
{
    const unsigned long code = ERR_peek_error();
    const char *reason =
        ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) : ERR_reason_error_string(code);

    snprintf(error, error_size, "cannot use %s as %s: %s", path, what, reason ? reason : "invalid");
    ERR_clear_error();
    return false;
}

static bool load_files(SSL_CTX *context, const struct tls_settings *settings, char *error,
                       size_t error_size)
{
    ERR_clear_error();
    if (SSL_CTX_use_certificate_chain_file(context, settings->certificate) != 1)
        return refuse_file("the TLS certificate (PEM)", settings->certificate, error, error_size);
    if (SSL_CTX_use_PrivateKey_file(context, settings->key, SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context) != 1)
        return refuse_file("the TLS certificate's key (PEM, without a passphrase)", settings->key,
                           error, error_size);
    if (SSL_CTX_load_verify_locations(context, settings->ca, NULL) != 1)
        return refuse_file("the TLS authority (PEM)", settings->ca, error, error_size);
    return true;
}

SSL_CTX *tls_context_create(const struct tls_settings *settings, char *error, size_t error_size)
{
    SSL_CTX *context = SSL_CTX_new(TLS_method());

    if (!context) {
        snprintf(error, error_size, "cannot set up TLS");
        return NULL;
    }
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
    SSL_CTX_set_default_passwd_cb(context, refuse_passphrase);
    SSL_CTX_set_mode(context, SSL_MODE_RELEASE_BUFFERS);
    /* No resumption, so every connection shows its certificate. Blocks state their own length. */
    SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
    SSL_CTX_set_num_tickets(context, 0);
    SSL_CTX_set_options(context,
                        SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
    if (load_files(context, settings, error, error_size))
        return context;
    SSL_CTX_free(context);
    return NULL;
}

void tls_common_name(const SSL *ssl, char name[COMMON_NAME_SIZE])
{
    const X509 *certificate = SSL_get0_peer_certificate(ssl);
    unsigned char *text = NULL;

    name[0] = '\0';
    if (!certificate || SSL_get_verify_result(ssl) != X509_V_OK)
        return;

    const X509_NAME *subject = X509_get_subject_name(certificate);
    const int index = X509_NAME_get_index_by_NID(subject, NID_commonName, -1);
    if (index < 0 || X509_NAME_get_index_by_NID(subject, NID_commonName, index) >= 0)
        return;

    const int size =
        ASN1_STRING_to_UTF8(&text, X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, index)));
    if (size > 0 && size < COMMON_NAME_SIZE && !memchr(text, '\0', size))
        snprintf(name, COMMON_NAME_SIZE, "%.*s", size, text);
    OPENSSL_free(text);
}

void tls_expected_name(uint16_t id, const char *configured, char name[COMMON_NAME_SIZE])
{
    if (configured)
        snprintf(name, COMMON_NAME_SIZE, "%s", configured);
    else
        snprintf(name, COMMON_NAME_SIZE, NODE_FORMAT, NODE_PARTS(id));
}

const char *tls_failure(const SSL *ssl, unsigned long error)
{
    const long verdict = SSL_get_verify_result(ssl);

    if (verdict != X509_V_OK)
        return X509_verify_cert_error_string(verdict);
    return ERR_GET_LIB(error) == ERR_LIB_SSL ? ERR_reason_error_string(error) : NULL;
}
