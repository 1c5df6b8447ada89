package dev.poolsight.agent.recognise;

import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.config.EntryConfig;
import dev.poolsight.agent.config.Spelling;
import dev.poolsight.agent.recognise.Binding.Part;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** Checks one entry of the catalogue, and lists every spelling of each of its metrics. */
final class EntryCompiler {
  private static final Pattern WORD = Pattern.compile("[a-z][a-z0-9_]{0,39}");

  /** Base units that the Prometheus registry appends. Their order is stored, so only append. */
  private static final List<String> NOUNS =
      List.of("threads", "tasks", "connections", "objects", "requests", "ratio", "percent");

  /** Counters rank after the timer that gives the same fact. */
  private static final int COUNTER_RANK = 100;

  private static final int BARE_SPELLING = 15;

  private final EntryConfig config;
  private final Entry entry;
  private final BiConsumer<String, Binding> bindings;

  private EntryCompiler(EntryConfig config, int order, BiConsumer<String, Binding> bindings) {
    this.config = config;
    this.bindings = bindings;
    PoolNameTemplates names = new PoolNameTemplates();
    run("pool_names", () -> config.poolNames().forEach(names::add));
    Set<String> own = new HashSet<>();
    config.ownLabels().forEach(label -> own.add(label.replace('.', '_')));
    this.entry = new Entry(config, order, names, Set.copyOf(own));
  }

  /** Compiles an entry, and hands over each metric name that it reads with what to do with it. */
  static Entry compile(
      EntryConfig config, EntryConfig http, int order, BiConsumer<String, Binding> bindings) {
    if (!WORD.matcher(config.kind()).matches()
        || Set.of("cpu", "downstream").contains(config.kind())) {
      throw new BadInputException(
          "catalogue: a kind must be one lower-case word other than cpu and downstream.");
    }
    EntryCompiler compiler = new EntryCompiler(config, order, bindings);
    compiler.requestLabels(http);
    return compiler.compile();
  }

  /** A request timer whose entry is silent about its labels has those of HTTP. */
  private void requestLabels(EntryConfig http) {
    if (!config.timers().containsKey("request")) {
      return;
    }
    RequestLabels labels = entry.requestLabels;
    EntryConfig routed = config.routes().isEmpty() ? http : config;
    run("routes", () -> routed.routes().forEach(labels::addRoute));
    run(
        "methods",
        () -> (config.methods().isEmpty() ? routed : config).methods().forEach(labels::addMethod));
    run(
        "failures",
        () -> (config.failures().isEmpty() ? http : config).failures().forEach(labels::addFailure));
  }

  private Entry compile() {
    run("caller_names", () -> config.callerNames().forEach(entry.callerNames::add));
    config.timers().forEach((name, texts) -> run("timers." + name, () -> timer(name, texts)));
    config.gauges().forEach((name, texts) -> run("gauges." + name, () -> plain(name, texts, true)));
    config
        .counters()
        .forEach((name, texts) -> run("counters." + name, () -> plain(name, texts, false)));
    if (entry.facts.isEmpty()) {
      throw fault("gauges", "an entry needs gauges, counters or timers");
    }
    Set<String> used = new HashSet<>(Set.of(Facts.START_TIME));
    used.addAll(List.of(Facts.SETTING_RESERVED, Facts.SETTING_COPIES, Facts.SETTING_MINIMUM));
    used.add(config.kind()); // A fact named after its entry marks the library's presence.
    used.addAll(config.knownAs().keySet());
    used.addAll(config.sizeSettings().keySet());
    config.derive().forEach((fact, text) -> run("derive." + fact, () -> derive(fact, text, used)));
    config.timers().keySet().forEach(this::deriveSquares);
    if (entry.isConsumer()) {
      used.addAll(Facts.OF_CLIENT);
      Facts.OF_LISTENER.forEach(this::declare);
    }
    for (String fact : entry.facts) {
      if (Facts.MEASURE_NAMES.contains(fact)) {
        entry.outputs.add(new Entry.Output(Facts.measure(fact), entry.slot(fact)));
      } else if (!used.contains(fact) && WORD.matcher(fact).matches()) {
        String nearest = Spelling.nearest(fact, Facts.MEASURE_NAMES);
        throw fault(
            fact,
            "this is no known fact, and no formula uses it"
                + (nearest == null ? "" : "; the nearest is " + nearest));
      }
    }
    return entry;
  }

  private void plain(String fact, List<String> texts, boolean level) {
    if (Facts.MEASURE_NAMES.contains(requireWord(fact)) && Facts.measure(fact).isLevel() != level) {
      throw new IllegalArgumentException("this belongs under " + (level ? "counters" : "gauges"));
    }
    if (!level && config.gauges().containsKey(fact)) {
      throw new IllegalArgumentException("this is under gauges too");
    }
    Part part = fact.endsWith("_seconds") ? Part.TIME : Part.NUMBER;
    MetricMapping.Type type = level ? MetricMapping.Type.LEVEL : MetricMapping.Type.COUNTER;
    for (int i = 0; i < texts.size(); i++) {
      Selector selector = Selector.parse(texts.get(i));
      List<MetricMapping> source =
          List.of(source(fact, fact, texts.get(i), selector, type, COUNTER_RANK + i, 0));
      if (!level) {
        bind(fact, selector, part, part == Part.TIME, source, false, "_total", 0);
      }
      bind(fact, selector, part, part == Part.TIME, source, false, "", BARE_SPELLING + 1);
    }
  }

  private void timer(String timer, List<String> texts) {
    List<String> facts = Facts.TIMERS.get(timer);
    if (facts == null) {
      throw new IllegalArgumentException(
          "a timer is one of " + String.join(", ", new TreeSet<>(Facts.TIMERS.keySet())));
    }
    boolean byOutcome = facts.size() > 2;
    for (int rank = 0; rank < texts.size(); rank++) {
      String text = texts.get(rank);
      Selector selector = Selector.parse(text);
      for (int half = 0; half < 2; half++) {
        List<MetricMapping> sources = new ArrayList<>();
        for (int f = half; f < facts.size(); f += 2) {
          int partner = id(facts.get(f ^ 1), text);
          sources.add(
              source(
                  facts.get(f),
                  facts.get(half),
                  text,
                  selector,
                  MetricMapping.Type.COUNTER,
                  rank,
                  partner));
        }
        Part part = half == 0 ? Part.NUMBER : Part.TIME;
        String ending = half == 0 ? "_count" : "_sum";
        bind(facts.get(half), selector, part, true, sources, byOutcome, ending, 0);
      }
      if (Facts.SQUARES.containsKey(timer) && !entry.isCall()) {
        List<MetricMapping> moments = new ArrayList<>();
        for (String moment : HistogramMoments.NAMES) {
          moments.add(
              source(
                  timer + moment,
                  timer + moment,
                  text,
                  selector,
                  MetricMapping.Type.MOMENT,
                  rank,
                  0));
        }
        bind(timer, selector, Part.BUCKET, true, moments, byOutcome, "_bucket", 0);
      }
    }
  }

  /** Binds the stem with each unit or noun after it, and with none, before the ending. */
  private void bind(
      String fact,
      Selector selector,
      Part part,
      boolean timed,
      List<MetricMapping> sources,
      boolean byOutcome,
      String ending,
      int firstSpelling) {
    List<String> suffixes = timed ? TimeUnits.SUFFIXES : NOUNS;
    for (int i = 0; i <= suffixes.size(); i++) {
      boolean bare = i == suffixes.size();
      String name = selector.stem() + (bare ? "" : "_" + suffixes.get(i));
      String lastWord = name.substring(name.lastIndexOf('_') + 1);
      double unit =
          TimeUnits.SUFFIXES.contains(lastWord) ? TimeUnits.perSecond(lastWord) : Double.NaN;
      if (bare && name.endsWith("_total")) {
        unit = unitBeforeTotal(name);
      }
      int spelling = firstSpelling + (bare ? BARE_SPELLING : i);
      bindings.accept(
          name + ending,
          new Binding(entry, fact, selector, part, sources, byOutcome, spelling, unit));
    }
  }

  /** Users copy names from a scrape, as in {@code job_busy_seconds_total}. */
  private static double unitBeforeTotal(String name) {
    return TimeUnits.SUFFIXES.stream()
        .filter(unit -> name.endsWith("_" + unit + "_total"))
        .mapToDouble(TimeUnits::perSecond)
        .findFirst()
        .orElse(Double.NaN);
  }

  private MetricMapping source(
      String fact,
      String group,
      String text,
      Selector selector,
      MetricMapping.Type type,
      int rank,
      int partnerId) {
    int slot = declare(fact);
    entry.groups.set(slot, declare(group));
    return new MetricMapping(
        id(fact, text), entry, fact, selector.stem(), type, slot, declare(group), rank, partnerId);
  }

  private int id(String fact, String selector) {
    CRC32 crc = new CRC32();
    crc.update((config.kind() + " " + fact + " " + selector).getBytes(StandardCharsets.UTF_8));
    return (int) crc.getValue();
  }

  private int declare(String fact) {
    if (!entry.facts.contains(fact)) {
      entry.groups.add(entry.facts.size());
      entry.facts.add(fact);
    }
    return entry.slot(fact);
  }

  private void derive(String fact, String text, Set<String> used) {
    Formula formula = FormulaParser.parse(text, entry.facts, used);
    entry.derived.add(new Entry.Derived(declare(requireWord(fact)), formula));
  }

  private void deriveSquares(String timer) {
    String squares = Facts.SQUARES.get(timer);
    List<String> pair = Facts.TIMERS.getOrDefault(timer, List.of());
    if (squares == null
        || entry.isCall()
        || config.timers().getOrDefault(timer, List.of()).isEmpty()) {
      return;
    }
    int[] slots =
        Stream.concat(
                pair.stream().limit(2), HistogramMoments.NAMES.stream().map(name -> timer + name))
            .mapToInt(entry::slot)
            .toArray();
    Formula formula =
        (own, replica) -> {
          if (!own.has(slots[2])) {
            return own.constant(Double.NaN);
          }
          double[] result = new double[own.length()];
          for (int i = 0; i < result.length; i++) {
            result[i] =
                HistogramMoments.sumOfSquares(
                    own.get(slots[0])[i],
                    own.get(slots[1])[i],
                    own.get(slots[2])[i],
                    own.get(slots[3])[i],
                    own.get(slots[4])[i]);
          }
          return result;
        };
    entry.derived.add(new Entry.Derived(declare(squares), formula));
  }

  private static String requireWord(String fact) {
    if (!WORD.matcher(fact).matches()) {
      throw new IllegalArgumentException("a fact's name must be one lower-case word");
    }
    return fact;
  }

  private void run(String key, Runnable step) {
    try {
      step.run();
    } catch (IllegalArgumentException e) {
      throw fault(key, String.valueOf(e.getMessage()));
    }
  }

  private BadInputException fault(String key, String problem) {
    return new BadInputException(
        "catalogue entry "
            + config.kind()
            + ", "
            + key.replaceAll("\\p{Cntrl}", "?")
            + ": "
            + problem
            + ".");
  }
}
