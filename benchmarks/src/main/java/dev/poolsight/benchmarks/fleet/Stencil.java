package dev.poolsight.benchmarks.fleet;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Makes one replica's copy of an export by overwriting bytes, so the sender takes little CPU. */
final class Stencil {
  private final byte[] bytes;
  private final int[] serviceAt;
  private final int[] replicaAt;
  private final int[] timeAt;
  private final int[] startTimeAt;
  private final int[] timerSumAt;

  Stencil(MetricsData export) {
    bytes = export.toByteArray();
    serviceAt = find(RecordedScrapes.SERVICE.getBytes(US_ASCII)).toArray();
    replicaAt = find(RecordedScrapes.REPLICA.getBytes(US_ASCII)).toArray();
    timeAt = find(RecordedScrapes.TIME).toArray();
    startTimeAt = find(RecordedScrapes.START_TIME).toArray();
    timerSumAt =
        export.getResourceMetricsList().stream()
            .flatMap(resource -> resource.getScopeMetricsList().stream())
            .flatMap(scope -> scope.getMetricsList().stream())
            .flatMap(metric -> metric.getHistogram().getDataPointsList().stream())
            .map(HistogramDataPoint::getSum)
            // A round number's bytes are mostly zeros, and could be found in other fields.
            .filter(sum -> sum > 1000)
            .flatMapToInt(sum -> find(Double.doubleToLongBits(sum)))
            .distinct()
            .toArray();
  }

  /** The names must be as long as their placeholders. Timers read {@code slowness} times more. */
  byte[] copy(String service, String replica, long timeMillis, long startMillis, double slowness) {
    ByteBuffer copy = ByteBuffer.wrap(bytes.clone()).order(ByteOrder.LITTLE_ENDIAN);
    byte[] serviceBytes = service.getBytes(US_ASCII);
    for (int at : serviceAt) {
      copy.put(at, serviceBytes);
    }
    for (int at : replicaAt) {
      copy.put(at, replica.getBytes(US_ASCII));
    }
    for (int at : timeAt) {
      copy.putLong(at, timeMillis * 1_000_000);
    }
    for (int at : startTimeAt) {
      copy.putLong(at, startMillis * 1_000_000);
    }
    for (int at : timerSumAt) {
      copy.putDouble(at, copy.getDouble(at) * slowness);
    }
    return copy.array();
  }

  private IntStream find(long bits) {
    return find(ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putLong(bits).array());
  }

  private IntStream find(byte[] wanted) {
    return IntStream.rangeClosed(0, bytes.length - wanted.length)
        .filter(at -> Arrays.equals(bytes, at, at + wanted.length, wanted, 0, wanted.length));
  }
}
