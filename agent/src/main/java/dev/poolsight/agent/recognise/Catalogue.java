package dev.poolsight.agent.recognise;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.Config;
import dev.poolsight.agent.config.ConfigLoader;
import dev.poolsight.agent.config.EntryConfig;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Which metrics mean what: the user's entries, then the built-in ones. Safe to share. */
public final class Catalogue {
  private static final List<EntryConfig> BUILT_IN = readBuiltIn();
  private static final EntryConfig HTTP =
      BUILT_IN.stream().filter(entry -> entry.kind().equals("requests")).findFirst().orElseThrow();
  private static final Catalogue DEFAULT = new Catalogue(List.of());

  private final List<Entry> entries = new ArrayList<>();
  private final Map<String, List<Binding>> byName = new HashMap<>();
  private final Map<String, List<Binding>> afterPrefix = new HashMap<>();
  private final Map<Integer, MetricMapping> sources = new HashMap<>();

  /** For each stem that may follow a prefix, an underscore and its first word. */
  private final List<String> prefixEnds = new ArrayList<>();

  private final int[] containerSourceIds;

  private Catalogue(List<EntryConfig> own) {
    List<EntryConfig> all = new ArrayList<>(own);
    BUILT_IN.stream()
        .filter(builtIn -> own.stream().noneMatch(entry -> entry.kind().equals(builtIn.kind())))
        .forEach(all::add);
    List<String> kinds = all.stream().map(EntryConfig::kind).toList();
    for (EntryConfig config : all) {
      if (!kinds.containsAll(config.knownAs().values())) {
        throw new BadInputException(
            "catalogue entry " + config.kind() + ", known_as: name kinds of the catalogue.");
      }
      entries.add(EntryCompiler.compile(config, HTTP, entries.size(), this::bind));
      if (!kinds.containsAll(config.yieldsTo()) || config.yieldsTo().contains(config.kind())) {
        throw new BadInputException(
            "catalogue entry " + config.kind() + ", yields_to: name other kinds of the catalogue.");
      }
    }
    containerSourceIds =
        sources.values().stream()
            .filter(source -> source.entry().isScrapedApart())
            .mapToInt(MetricMapping::id)
            .sorted()
            .toArray();
  }

  /** Checks the config's own entries, and throws {@link BadInputException} for a faulty one. */
  public static Catalogue of(Config config) {
    return config.catalogue().isEmpty() ? DEFAULT : new Catalogue(config.catalogue());
  }

  public List<Entry> entries() {
    return List.copyOf(entries);
  }

  /** Null for an id that was stored under another catalogue. */
  public @Nullable MetricMapping source(int id) {
    return sources.get(id);
  }

  /** Whether the id is that of a container's metric, or of a mesh's. */
  public boolean isOfContainer(int sourceId) {
    return Arrays.binarySearch(containerSourceIds, sourceId) >= 0;
  }

  /** The stems that the names of all recognised metrics start with or, after a prefix, contain. */
  public Set<String> stems() {
    Set<String> stems = new TreeSet<>();
    sources.values().forEach(source -> stems.add(source.metric()));
    return stems;
  }

  /** Whether samples of this name can be of use. */
  public boolean wants(String name) {
    return byName.containsKey(name) || !prefixed(name).isEmpty();
  }

  List<Binding> exact(String name) {
    return byName.getOrDefault(name, List.of());
  }

  List<Binding> prefixed(String name) {
    for (String end : prefixEnds) {
      int at = name.lastIndexOf(end);
      List<Binding> found = at < 0 ? null : afterPrefix.get(name.substring(at + 1));
      if (found != null) {
        return found;
      }
    }
    return List.of();
  }

  private void bind(String name, Binding binding) {
    byName.computeIfAbsent(name, unused -> new ArrayList<>(1)).add(binding);
    if (binding.selector().anyPrefix()) {
      afterPrefix.computeIfAbsent(name, unused -> new ArrayList<>(1)).add(binding);
      String end = "_" + name.split("_", 2)[0];
      if (!prefixEnds.contains(end)) {
        prefixEnds.add(end);
      }
    }
    for (MetricMapping source : binding.sources()) {
      MetricMapping earlier = sources.putIfAbsent(source.id(), source);
      if (earlier != null && !earlier.equals(source)) {
        throw new BadInputException(
            "catalogue entry " + source.entry().kind() + " lists " + source.metric() + " twice.");
      }
    }
  }

  private static List<EntryConfig> readBuiltIn() {
    try (InputStream yaml =
        Objects.requireNonNull(Catalogue.class.getResourceAsStream("catalogue.yaml"))) {
      return ConfigLoader.parse(new String(yaml.readAllBytes(), StandardCharsets.UTF_8))
          .catalogue();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
