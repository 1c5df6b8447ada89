package dev.poolsight.reporter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.poolsight.reporter.AdviceFollower.Bounded;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.event.EventRecordingLogger;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.SubstituteLogger;

class AdviceFollowerTest {
  private static final long NOW = 1_800_000_010;
  private static final String ADVICE = fixture();

  private final Queue<SubstituteLoggingEvent> events = new ArrayDeque<>();
  private final List<String> resizes = new ArrayList<>();
  private final FakePool connections = new FakePool("HikariPool-1", "hikari", 5);

  @Test
  void appliesTheStoredVersionOneMessageAndLogsTheChangeOnce() {
    follow(follower(false, 2, 20), ADVICE, ADVICE);
    assertThat(resizes).containsExactly("HikariPool-1=7");
    assertThat(log()).containsExactly("Resized HikariPool-1 from 5 to 7. Callers wait.");
  }

  @Test
  void aDryRunLogsOnceAndChangesNothing() {
    follow(follower(true, 2, 20), ADVICE, ADVICE);
    assertThat(resizes).isEmpty();
    assertThat(log())
        .containsExactly("Dry run: would resize HikariPool-1 from 5 to 7. Callers wait.");
  }

  @Test
  void saysWhenTheApplicationsBoundsOverruleTheAdvice() {
    follow(follower(false, 2, 6), ADVICE, ADVICE, ADVICE);
    assertThat(log())
        .containsExactly(
            "Resized HikariPool-1 from 5 to 6 (advised 7, but the application allows 2 to 6). Callers wait.",
            "Keeping HikariPool-1 at 6 (advised 7, but the application allows 2 to 6).");
  }

  @Property(seed = "6", tries = 300)
  void noAdviceTakesAPoolOutOfItsBounds(@ForAll long advised) {
    follow(follower(false, 3, 12), withSize(advised));
    assertThat(connections.size()).isBetween(3, 12);
  }

  @Property(seed = "7", tries = 500)
  void aDamagedMessageNeverThrowsNorLeavesTheBounds(
      @ForAll @IntRange(max = 270) int position, @ForAll byte replacement) {
    byte[] bytes = ADVICE.getBytes(UTF_8);
    bytes[position] = replacement;
    follower(false, 3, 8).follow(bytes);
    assertThat(connections.size()).isBetween(3, 8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "version":1 | "version":2 | version 2
          "version":1 | "version":"1" | version is missing or of the wrong type
          "version":1, | "version":1,"version":1, | not valid JSON
          "orders" | "billing" | about billing
          1800000300 | 1800000009 | expired
          1800000000 | 1700000000 | expired
          1800000000 | 1800000200 | future
          "valid_until_epoch_seconds" | "until" | valid_until_epoch_seconds is missing
          "recommended_size":7 | "recommended_size":0 | size of 0
          "recommended_size":7 | "recommended_size":-7 | size of -7
          "recommended_size":7 | "recommended_size":4294967303 | size of 4294967303
          "recommended_size":7 | "recommended_size":99999999999999999999 | not valid JSON
          "recommended_size":7 | "recommended_size":7.5 | wrong type
          "recommended_size":7 | "recommended_size":"7" | wrong type
          "recommended_size":7 | "recommended_size":null | wrong type
          true | "true" | wrong type
          }]} | },7]} | not an object
          }]} | },{"pool":"HikariPool-1","kind":"hikari","safe_to_apply":false}]} | twice
          }]} | }]}{} | not one JSON object
          }]} | }] | not valid JSON
          """)
  void ignoresUnusableAdviceAndSaysWhyOnce(String original, String replacement, String why) {
    String message = ADVICE.replace(original, replacement);
    follow(follower(false, 2, 20), message, message);
    assertThat(resizes).isEmpty();
    assertThat(log()).singleElement().asString().startsWith("Ignoring advice").contains(why);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "null", "[]", "7", "{}", "\u0000\u0001"})
  void ignoresWhatIsNotAdviceAndGoesOn(String message) {
    follow(follower(false, 2, 20), message, ADVICE);
    assertThat(resizes).containsExactly("HikariPool-1=7");
  }

  @Test
  void leavesAloneUnsafeAdviceAndOtherPools() {
    follow(
        follower(false, 2, 20),
        ADVICE.replace("true", "false"),
        ADVICE.replace("HikariPool-1", "other"),
        ADVICE.replace("\"hikari\"", "\"executor\""));
    assertThat(resizes).isEmpty();
  }

  @Test
  void ignoresAdviceOlderThanWhatItHasFollowed() {
    follow(follower(false, 2, 20), ADVICE, withSize(9).replace("1800000000", "1799999990"));
    assertThat(resizes).containsExactly("HikariPool-1=7");
  }

  @Test
  void acceptsFieldsThatALaterAgentAdds() {
    follow(follower(false, 2, 20), ADVICE.replace("\"low\"", "\"new\":{\"a\":[1.5,null]},\"low\""));
    assertThat(resizes).containsExactly("HikariPool-1=7");
  }

  @Test
  void aReasonCannotForgeALogLine() {
    follow(follower(false, 2, 20), ADVICE.replace("Callers wait.", "a\\nERROR\\u001b[2J"));
    assertThat(log()).containsExactly("Resized HikariPool-1 from 5 to 7. a?ERROR?[2J");
  }

  @Test
  void connectionsGrowBeforeThreadsAndShrinkAfterThem() {
    FakePool threads = new FakePool("http", "tomcat", 10);
    AdviceFollower follower =
        follower(false, new Bounded(threads, 1, 99), new Bounded(connections, 1, 99));
    follow(follower, withThreads(7, 20), withThreads(3, 4));
    assertThat(resizes).containsExactly("HikariPool-1=7", "http=20", "http=4", "HikariPool-1=3");
  }

  @Test
  void aRefusalHoldsBackTheStepThatWouldLeaveThreadsShortOfConnections() {
    FakePool threads = new FakePool("http", "tomcat", 10);
    AdviceFollower follower =
        follower(false, new Bounded(threads, 1, 99), new Bounded(connections, 1, 99));

    connections.refuses = true;
    follow(follower, withThreads(7, 20));
    connections.refuses = false;
    threads.refuses = true;
    follow(follower, withThreads(3, 4));
    assertThat(resizes).isEmpty();

    follow(follower, withThreads(7, 4));
    assertThat(resizes).containsExactly("HikariPool-1=7");
  }

  @Test
  void aPoolThatRefusesIsLoggedAndTriedAgain() {
    AdviceFollower follower = follower(false, 2, 20);
    connections.refuses = true;
    follow(follower, ADVICE, ADVICE);
    assertThat(log()).singleElement().asString().contains("Could not resize", "sealed");
    connections.refuses = false;
    follow(follower, ADVICE);
    assertThat(connections.size()).isEqualTo(7);
  }

  @Test
  void theBuilderRefusesBadBoundsAndRepeatedPools() {
    Resizer.Builder builder = Resizer.builder("orders", "127.0.0.1:9092");
    assertThatIllegalArgumentException()
        .isThrownBy(builder::start)
        .withMessageContaining("one pool");
    assertThatIllegalArgumentException().isThrownBy(() -> builder.pool(connections, 0, 5));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.pool(connections, 6, 5))
        .withMessageContaining("6 and 5");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.pool(connections, 1, 5).pool(connections, 1, 9))
        .withMessageContaining("twice");
  }

  private static String withSize(long size) {
    return ADVICE.replace("\"recommended_size\":7", "\"recommended_size\":" + size);
  }

  private static String withThreads(int connections, int threads) {
    String pool =
        ",{\"pool\":\"http\",\"kind\":\"tomcat\",\"safe_to_apply\":true,\"recommended_size\":";
    return withSize(connections).replace("]}", pool + threads + "}]}");
  }

  private AdviceFollower follower(boolean dryRun, int min, int max) {
    return follower(dryRun, new Bounded(connections, min, max));
  }

  private AdviceFollower follower(boolean dryRun, Bounded... pools) {
    Logger log = new EventRecordingLogger(new SubstituteLogger("test", events, false), events);
    return new AdviceFollower(
        "orders",
        List.of(pools),
        dryRun,
        new Watchdog(List.of(pools), new SimpleMeterRegistry(), log),
        InstantSource.fixed(Instant.ofEpochSecond(NOW)),
        log);
  }

  private static void follow(AdviceFollower follower, String... messages) {
    for (String message : messages) {
      follower.follow(message.getBytes(UTF_8));
    }
  }

  private List<String> log() {
    return events.stream()
        .map(e -> MessageFormatter.basicArrayFormat(e.getMessage(), e.getArgumentArray()))
        .toList();
  }

  private static String fixture() {
    try (InputStream in = AdviceFollowerTest.class.getResourceAsStream("/advice-v1.json")) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private final class FakePool implements ResizablePool {
    private final String name;
    private final String kind;
    private int size;
    private boolean refuses;

    FakePool(String name, String kind, int size) {
      this.name = name;
      this.kind = kind;
      this.size = size;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public String kind() {
      return kind;
    }

    @Override
    public int size() {
      return size;
    }

    @Override
    public void resize(int newSize) {
      if (refuses) {
        throw new IllegalStateException("sealed");
      }
      size = newSize;
      resizes.add(name + "=" + newSize);
    }
  }
}
