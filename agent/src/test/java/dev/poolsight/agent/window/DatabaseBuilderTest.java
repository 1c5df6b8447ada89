package dev.poolsight.agent.window;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.poolsight.analyzer.internal.database.Database;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** In these scrapes, +N stands for a counter that rises by N in every ten seconds. */
class DatabaseBuilderTest {
  private static final String HOSTS =
      """
      node_cpu_seconds_total{instance="db-1:9100",cpu="0",mode="idle"} +6
      node_cpu_seconds_total{instance="db-1:9100",cpu="0",mode="user"} +4
      node_cpu_seconds_total{instance="db-1:9100",cpu="1",mode="idle"} +5
      node_cpu_seconds_total{instance="db-1:9100",cpu="1",mode="iowait"} +4
      node_cpu_seconds_total{instance="db-1:9100",cpu="1",mode="system"} +1
      node_cpu_seconds_total{instance="monitor:9100",cpu="0",mode="idle"} +1
      node_cpu_seconds_total{instance="monitor:9100",cpu="0",mode="user"} +9
      """;

  private static Database read(String yaml, String scrape) {
    Rig rig = new Rig(yaml);
    for (int i = 0; i < 8; i++) {
      int round = 100 + i;
      rig.at(
          10 * i,
          Pattern.compile("\\+(\\d+)")
              .matcher(scrape)
              .replaceAll(rise -> "" + round * Integer.parseInt(rise.group(1))));
    }
    assertThat(rig.drops).isEmpty();
    assertThat(rig.window().hasPoolsOrRequests()).isFalse();
    return rig.window().database();
  }

  private static void assertCores(Database database, double cores, double busy) {
    assertThat(database.cores()).isEqualTo(cores);
    assertThat(database.busyCores().mean()).isCloseTo(busy, within(1e-3));
  }

  @Test
  void theServerLabelNamesTheHostOfAnExporterThatRunsElsewhere() {
    Database database =
        read(
            "",
            HOSTS
                + """
                pg_stat_database_xact_commit{instance="monitor:9187",datname="shop"} +90
                pg_stat_database_xact_rollback{instance="monitor:9187",datname="shop"} +10
                pg_stat_database_numbackends{instance="monitor:9187",datname="shop"} 20
                pg_stat_database_numbackends{instance="monitor:9187",datname="idle"} 3
                pg_settings_max_connections{instance="monitor:9187",server="db-1:5432"} 100
                pg_settings_superuser_reserved_connections{instance="monitor:9187",server="db-1:5432"} 5
                """);
    assertCores(database, 2, 0.5);
    assertThat(database.connections()).isEqualTo(23);
    assertThat(database.usableConnections()).isEqualTo(95);
    assertThat(database.schemas()).hasSize(1);
    assertThat(database.schemas().get(0).transactions().mean()).isEqualTo(10);
  }

  @Test
  void theConfigNamesTheHostAndTheCores() {
    String mysql =
        """
        mysql_global_status_questions{instance="monitor:9104"} +100
        mysql_global_variables_max_connections{instance="monitor:9104"} 151
        """;
    assertCores(read("", HOSTS + mysql), 1, 0.9);
    assertCores(
        read(
            "databases: [{name: main, instance: 'monitor:9104', host: db-1, cores: 1.5}]",
            HOSTS + mysql),
        1.5,
        0.5);
  }

  @Test
  void inAPodTheDatabasesContainerCountsAndNotItsExporters() {
    Database database =
        read(
            "",
            """
            container_cpu_usage_seconds_total{id="/a",namespace="prod",pod="pg-0",container="postgresql"} +7
            container_cpu_usage_seconds_total{id="/b",namespace="prod",pod="pg-0",container="metrics"} +1
            kube_pod_container_resource_limits{namespace="prod",pod="pg-0",container="postgresql",resource="cpu"} 3
            pg_stat_database_xact_commit{instance="10.0.0.7:9187",namespace="prod",pod="pg-0",container="metrics",datname="shop"} +90
            pg_settings_max_connections{instance="10.0.0.7:9187",namespace="prod",pod="pg-0",container="metrics",server="127.0.0.1:5432"} 100
            """);
    assertThat(database.instance()).isEqualTo("prod/pg-0");
    assertCores(database, 3, 0.7);
  }

  @Test
  void aCollectorOnTheHostGivesBothUnderItsHostName() {
    Database database =
        read(
            "",
            """
            postgresql_commits_total{instance="localhost:5432",host_name="db-1",postgresql_database_name="shop"} +90
            postgresql_connection_max{instance="localhost:5432",host_name="db-1"} 100
            system_cpu_time_seconds_total{host_name="db-1",state="idle"} +28
            system_cpu_time_seconds_total{host_name="db-1",state="wait"} +2
            system_cpu_time_seconds_total{host_name="db-1",state="user"} +10
            """);
    assertThat(database.instance()).isEqualTo("db-1:5432");
    assertCores(database, 4, 1);
  }
}
