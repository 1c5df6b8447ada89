package dev.poolsight.reporter;

import javax.management.ObjectName;
import org.apache.catalina.connector.Connector;
import org.apache.coyote.AbstractProtocol;
import org.apache.tomcat.util.threads.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/** Resizes the request threads of a Tomcat connector. */
public final class ResizableTomcat implements ResizablePool {
  private final AbstractProtocol<?> protocol;
  private final int originalSpare;

  /**
   * Wraps a connector.
   *
   * @param connector the connector
   * @throws IllegalArgumentException if it runs on virtual threads or a shared executor, and so has
   *     no threads of its own
   */
  public ResizableTomcat(Connector connector) {
    if (!(connector.getProtocolHandler() instanceof AbstractProtocol<?> handler)
        || handler.getMaxThreads() < 1) {
      throw new IllegalArgumentException(connector + " has no thread pool of its own");
    }
    protocol = handler;
    originalSpare = handler.getMinSpareThreads();
  }

  @Override
  public String name() {
    // Metrics carry the MBean's name, which lacks the port that a connector on port 0 later gets.
    ObjectName bean = protocol.getGlobalRequestProcessorMBeanName();
    return (bean == null ? protocol.getName() : bean.getKeyProperty("name")).replace("\"", "");
  }

  @Override
  public String kind() {
    return "tomcat";
  }

  @Override
  public int size() {
    return protocol.getMaxThreads();
  }

  @Override
  public @Nullable Activity activity() {
    return protocol.getExecutor() instanceof ThreadPoolExecutor threads
        ? new Activity(
            threads.getActiveCount(), threads.getQueue().size(), threads.getCompletedTaskCount())
        : null;
  }

  @Override
  public void resize(int size) {
    Arguments.requirePositive("size", size);
    int spare = Math.min(originalSpare, size);
    // Spare threads are the executor's core size, which may never exceed its maximum.
    if (size >= size()) {
      protocol.setMaxThreads(size);
      protocol.setMinSpareThreads(spare);
    } else {
      protocol.setMinSpareThreads(spare);
      protocol.setMaxThreads(size);
    }
  }
}
