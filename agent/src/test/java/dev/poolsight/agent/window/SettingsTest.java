package dev.poolsight.agent.window;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.analyzer.internal.observe.PoolInfo;
import org.junit.jupiter.api.Test;

class SettingsTest {
  private static PoolInfo pool(String scrape) {
    return new Rig().at(0, scrape).at(10, scrape).onlyPool();
  }

  @Test
  void jettysSettingCountsItsLeasedThreadsAndStaysAboveItsMinimum() {
    PoolInfo jetty =
        pool(
            """
            jetty_threads_busy 87
            jetty_threads_config_max 1024
            jetty_threads_config_min 100
            http_server_active_requests 27
            """);
    assertThat(jetty.settingFor(48)).isEqualTo("server.jetty.threads.max=108");
    assertThat(jetty.settingFor(30))
        .isEqualTo("server.jetty.threads.min=90, server.jetty.threads.max=90");
  }

  @Test
  void hikarisMinimumIsLoweredOnlyIfItWasSet() {
    String scrape = "hikaricp_connections_max 50\nhikaricp_connections_min %d\n";
    assertThat(pool(scrape.formatted(50)).settingFor(10)).doesNotContain("minimum-idle");
    assertThat(pool(scrape.formatted(20)).settingFor(20)).doesNotContain("minimum-idle");
    assertThat(pool(scrape.formatted(20)).settingFor(10))
        .contains("minimum-idle=10")
        .endsWith("maximum-pool-size=10");
  }

  @Test
  void pgBouncersSettingIsForOneUserUnlessTheDatabasesCapBinds() {
    String scrape =
        """
        pgbouncer_databases_pool_size{name="shop"} 20
        pgbouncer_databases_max_connections{name="shop"} %d
        pgbouncer_pools_server_active_connections{database="shop",user="a"} 10
        pgbouncer_pools_server_active_connections{database="shop",user="b"} 10
        """;
    assertThat(pool(scrape.formatted(0)).settingFor(56)).matches("pool_size.*=28");
    assertThat(pool(scrape.formatted(25)).settingFor(36)).matches("max_db_connections.*=36");
  }

  @Test
  void keycloakHasItsOwnOptions() {
    String agroal = "agroal_active_count{datasource=\"default\"} 4\n";
    String keycloak = "vendor_cluster_size{cache_manager=\"keycloak\",cluster=\"ISPN\"} 2\n";
    assertThat(pool(agroal).settingFor(9)).isEqualTo("quarkus.datasource.jdbc.max-size=9");
    assertThat(pool(agroal + keycloak).settingFor(9)).isEqualTo("db-pool-max-size=9");
    String tokens =
        "http_server_requests_seconds_count{uri=\"/realms/{realm}/protocol/{protocol}/token\"} 7\n";
    assertThat(pool(agroal + tokens).settingFor(9)).isEqualTo("db-pool-max-size=9");
  }
}
