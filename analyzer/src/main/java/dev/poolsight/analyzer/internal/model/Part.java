package dev.poolsight.analyzer.internal.model;

/** Something in a service that can run out or be made faster. */
public record Part(Type type, String pool) {
  public static final Part CPU = new Part(Type.CPU, "");

  /** A downstream part is named by the pool that it lies beneath. */
  public enum Type {
    POOL,
    CPU,
    DOWNSTREAM
  }

  public static Part pool(String name) {
    return new Part(Type.POOL, name);
  }

  public static Part beneath(String pool) {
    return new Part(Type.DOWNSTREAM, pool);
  }
}
