package dev.poolsight.demo.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.zaxxer.hikari.HikariDataSource;
import dev.poolsight.reporter.ResizableHikari;
import dev.poolsight.reporter.ResizablePool;
import dev.poolsight.reporter.ResizableTomcat;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.web.embedded.tomcat.TomcatWebServer;
import org.springframework.boot.web.servlet.context.ServletWebServerApplicationContext;
import org.springframework.context.support.GenericApplicationContext;

/**
 * The sample service's process. Standard input brings a {@link ServiceSpec} as one line of JSON,
 * then an {@link Adjustment} on each line. Standard output answers with the port, then with the
 * sizes in force. Pipes work however overloaded the request threads are, and they close when the
 * parent dies. Arguments are Spring Boot's.
 */
@EnableAutoConfiguration
public final class SampleService {
  static final ObjectMapper JSON = new ObjectMapper();
  private static final String DATABASE = "jdbc:h2:mem:sample;DB_CLOSE_DELAY=-1";

  private SampleService() {}

  public static void main(String[] args) {
    PrintStream replies = System.out;
    System.setOut(System.err);
    try {
      serve(args, watchParent(), replies);
    } catch (Exception e) {
      System.err.println("The sample service failed: " + e);
      Runtime.getRuntime().halt(1);
    }
  }

  private static void serve(String[] args, BlockingQueue<String> commands, PrintStream replies)
      throws IOException, InterruptedException, SQLException {
    ServiceSpec spec = JSON.readValue(commands.take(), ServiceSpec.class);
    createDatabase(spec);
    ServletWebServerApplicationContext context = start(spec, args);
    TomcatWebServer server = (TomcatWebServer) context.getWebServer();
    Map<String, ResizablePool> pools = new TreeMap<>();
    pools.put(ServiceSpec.THREADS, new ResizableTomcat(server.getTomcat().getConnector()));
    for (String name : spec.connectionPools()) {
      pools.put(name, new ResizableHikari(context.getBean(name, HikariDataSource.class)));
    }
    replies.println(server.getPort());
    while (true) {
      Adjustment adjustment = JSON.readValue(commands.take(), Adjustment.class);
      adjustment
          .sizes()
          .forEach((name, size) -> Objects.requireNonNull(pools.get(name), name).resize(size));
      context.getBean(Callees.class).add(adjustment.calleePorts());
      if (adjustment.queryTimeFactor() != null) {
        context.getBean(WorkController.class).setQueryTimeFactor(adjustment.queryTimeFactor());
      }
      Map<String, Integer> sizes = new TreeMap<>();
      pools.forEach((name, pool) -> sizes.put(name, pool.size()));
      replies.println(JSON.writeValueAsString(sizes));
    }
  }

  /** Reads on its own thread, so that the parent's end is noticed during start-up too. */
  private static BlockingQueue<String> watchParent() {
    BlockingQueue<String> commands = new LinkedBlockingQueue<>();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    Runnable read =
        () -> {
          try {
            input.lines().forEach(commands::add);
          } finally {
            Runtime.getRuntime().halt(0);
          }
        };
    new Thread(read, "parent-watch").start();
    return commands;
  }

  private static void createDatabase(ServiceSpec spec) throws SQLException {
    StoredFunctions.setLockSlots(spec.lockSlots());
    try (Connection connection = DriverManager.getConnection(DATABASE);
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE ALIAS WORK FOR '" + StoredFunctions.class.getName() + ".work'");
    }
  }

  private static ServletWebServerApplicationContext start(ServiceSpec spec, String[] args) {
    System.setProperty("org.springframework.boot.logging.LoggingSystem", "none");
    int threads = Objects.requireNonNull(spec.sizes().get(ServiceSpec.THREADS));
    // By default only five connections to a callee are kept open between calls.
    System.setProperty("http.maxConnections", Integer.toString(threads));
    SpringApplication application = new SpringApplication(SampleService.class);
    application.setBannerMode(Banner.Mode.OFF);
    application.setDefaultProperties(
        Map.of(
            "spring.config.location",
            "classpath:/sample-service.properties",
            "spring.application.name",
            spec.name(),
            "server.tomcat.threads.max",
            threads,
            "server.tomcat.threads.min-spare",
            Math.min(10, threads)));
    application.addInitializers(
        (GenericApplicationContext context) -> {
          context.registerBean(ServiceSpec.class, () -> spec);
          context.registerBean(Callees.class);
          context.registerBean(WorkController.class);
          for (String name : spec.connectionPools()) {
            int size = Objects.requireNonNull(spec.sizes().get(name));
            context.registerBean(name, HikariDataSource.class, () -> connectionPool(name, size));
          }
        });
    return (ServletWebServerApplicationContext) application.run(args);
  }

  private static HikariDataSource connectionPool(String name, int size) {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl(DATABASE);
    pool.setPoolName(name);
    pool.setMaximumPoolSize(size);
    return pool;
  }
}
