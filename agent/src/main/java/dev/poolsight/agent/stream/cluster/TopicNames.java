package dev.poolsight.agent.stream.cluster;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.Printable;
import dev.poolsight.agent.config.KafkaConfig;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The topics that an agent reads and writes. */
public record TopicNames(
    String applicationId, List<String> inputs, String advice, @Nullable String deadLetters) {
  /** Streams derives the names of its two topics from these. */
  public static final String FACTS = "facts";

  public static final String STATE = "state";

  private static final Pattern LEGAL = Pattern.compile("(?!\\.{1,2}$)[a-zA-Z0-9._-]{1,249}");

  public static TopicNames of(String id, List<String> inputs, KafkaConfig kafka) {
    String advice = Objects.requireNonNullElse(kafka.adviceTopic(), id + "-advice");
    TopicNames names = new TopicNames(id, inputs, advice, kafka.deadLetterTopic());
    names.check();
    return names;
  }

  public String facts() {
    return applicationId + "-" + FACTS + "-repartition";
  }

  public String state() {
    return applicationId + "-" + STATE + "-changelog";
  }

  public String results() {
    return applicationId + "-results";
  }

  /** Those that the agent writes, and creates when they are missing. */
  public List<String> own() {
    List<String> own = new ArrayList<>(List.of(facts(), state(), results(), advice));
    if (deadLetters != null) {
      own.add(deadLetters);
    }
    return own;
  }

  public List<String> all() {
    List<String> all = new ArrayList<>(inputs);
    all.addAll(own());
    return all;
  }

  private void check() {
    if (inputs.isEmpty()) {
      throw new BadInputException("No topic to read. Name one with --topics.");
    }
    requireLegal("an application id", applicationId);
    Set<String> seen = new HashSet<>();
    for (String topic : all()) {
      requireLegal("a topic's name", topic);
      if (!seen.add(topic)) {
        throw new BadInputException(
            "Topic "
                + topic
                + " has two uses. The input, advice, dead-letter and internal topics must differ.");
      }
    }
  }

  private static void requireLegal(String what, String name) {
    if (!LEGAL.matcher(name).matches()) {
      throw new BadInputException(
          "'%s' cannot be %s. Use 1 to 249 letters, digits, dots, hyphens and underscores."
              .formatted(Printable.brief(name), what));
    }
  }
}
