package dev.poolsight.agent.source;

/** The clock, so that tests need not wait. */
interface WallClock {
  long nowMillis();

  void sleepUntil(long timeMillis);

  /** Wall time that never jumps, since a step in it would be read as a change of rate. */
  final class Real implements WallClock {
    private final long startMillis = System.currentTimeMillis();
    private final long startNanos = System.nanoTime();

    @Override
    public long nowMillis() {
      return startMillis + (System.nanoTime() - startNanos) / 1_000_000;
    }

    @Override
    public void sleepUntil(long timeMillis) {
      try {
        Thread.sleep(Math.max(0, timeMillis - nowMillis()));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new IllegalStateException("Interrupted while waiting for the next scrape.", e);
      }
    }
  }
}
