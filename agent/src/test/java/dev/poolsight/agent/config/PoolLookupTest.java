package dev.poolsight.agent.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class PoolLookupTest {
  private final PoolLookup pools =
      new PoolLookup(
          Map.of(
              "web",
              "tomcat",
              "reads",
              "hikari",
              "writes",
              "hikari",
              "executor",
              "jetty",
              "mail",
              "executor"));

  @Test
  void aKindStandsForAPoolOnlyIfNoOtherHasIt() {
    assertThat(pools.find("tomcat")).isEqualTo("web");
    assertThat(pools.find("hikari")).isNull();
    assertThat(pools.find("druid")).isNull();
  }

  @Test
  void aNameOutranksAKind() {
    assertThat(pools.find("executor")).isEqualTo("executor");
  }
}
