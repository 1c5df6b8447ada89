package dev.poolsight.reporter.spring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.poolsight.reporter.KafkaMeterRegistry;
import dev.poolsight.reporter.ResizableExecutor;
import dev.poolsight.reporter.ResizablePool;
import dev.poolsight.reporter.Resizer;
import java.io.File;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.context.support.GenericApplicationContext;

/** Runs the reporter in a class loader from which jars have been taken away. */
class OptionalDependenciesTest {
  @Test
  void theRegistryAndTheResizerNeedNoSpringTomcatHikariOrProtobuf() throws Exception {
    assertThat(callWithout("spring|tomcat|HikariCP|proto", Plain.class)).isEqualTo(1.0);
  }

  @Test
  void aSpringApplicationNeedsNoTomcatOrHikari() throws Exception {
    assertThat(callWithout("tomcat|HikariCP", Spring.class)).isEqualTo(List.of("work"));
  }

  private static Object callWithout(String jars, Class<? extends Callable<?>> task)
      throws Exception {
    String[] entries = System.getProperty("java.class.path").split(File.pathSeparator, -1);
    List<URL> kept = new ArrayList<>();
    for (String entry : entries) {
      if (!new File(entry).getName().matches(".*(" + jars + ").*\\.jar")) {
        kept.add(Path.of(entry).toUri().toURL());
      }
    }
    assertThat(kept).hasSizeLessThan(entries.length);
    // Left open: the reporter's threads load classes as they wind down.
    ClassLoader loader =
        new URLClassLoader(kept.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    ClassLoader original = Thread.currentThread().getContextClassLoader();
    Thread.currentThread().setContextClassLoader(loader);
    try {
      return ((Callable<?>) loader.loadClass(task.getName()).getConstructor().newInstance()).call();
    } finally {
      Thread.currentThread().setContextClassLoader(original);
    }
  }

  public static final class Plain implements Callable<Double> {
    @Override
    public Double call() throws Exception {
      try (ServerSocket silent =
          new ServerSocket(0, 5, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
        String address = "127.0.0.1:" + silent.getLocalPort();
        KafkaMeterRegistry registry = KafkaMeterRegistry.builder("orders", address).start();
        registry.counter("jobs").increment();
        Resizer.builder("orders", address)
            .pool(new ResizableExecutor("work", executor()), 1, 2)
            .start()
            .close();
        double count = registry.counter("jobs").count();
        registry.close();
        return count;
      }
    }
  }

  public static final class Spring implements Callable<List<String>> {
    @Override
    public List<String> call() {
      try (GenericApplicationContext context = new GenericApplicationContext()) {
        context.registerBean("work", ThreadPoolExecutor.class, () -> executor());
        context.refresh();
        return PoolFinder.find(context).stream().map(ResizablePool::name).toList();
      }
    }
  }

  private static ThreadPoolExecutor executor() {
    return new ThreadPoolExecutor(1, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>());
  }
}
