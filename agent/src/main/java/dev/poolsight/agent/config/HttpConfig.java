package dev.poolsight.agent.config;

import org.jspecify.annotations.Nullable;

/**
 * Protects the page, the API and {@code /metrics}. It says where each secret is and never holds
 * one, so that it can be logged.
 */
public record HttpConfig(
    @Setting("File that holds the bearer token. Unset, `POOLSIGHT_HTTP_TOKEN` is read.")
        @Nullable String tokenFile,
    @Setting("User name for basic authentication, which browsers can use.")
        @Nullable String username,
    @Setting("File that holds that user's password. Unset, `POOLSIGHT_HTTP_PASSWORD` is read.")
        @Nullable String passwordFile,
    @Setting("PKCS #12 or JKS key store with the server's key and certificate. Turns on TLS.")
        @Nullable String keyStore,
    @Setting(
            "File that holds the key store's password. Unset,"
                + " `POOLSIGHT_HTTP_KEY_STORE_PASSWORD` is read.")
        @Nullable String keyStorePasswordFile,
    @Setting(
            value = "How many what-if requests are worked on at once. Others get status 429.",
            byDefault = "2",
            min = 1,
            max = 64)
        int whatIfConcurrency) {}
