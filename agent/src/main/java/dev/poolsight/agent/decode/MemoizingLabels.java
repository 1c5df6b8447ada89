package dev.poolsight.agent.decode;

import org.jspecify.annotations.Nullable;

/**
 * A label set that a decoder hands out again whenever its bytes repeat. A sink on the decoder's
 * thread may leave what it has worked out on it, and so needs no cache of its own.
 */
public interface MemoizingLabels {
  @Nullable Object note();

  void note(Object note);
}
