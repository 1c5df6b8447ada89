package dev.poolsight.agent.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.poolsight.agent.BadInputException;
import dev.poolsight.agent.report.Json;
import dev.poolsight.testkit.Prerequisites;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class SolveCommandTest {
  private static final String POOL =
      "{model: multi-server, arrival_rate: 4, servers: 4, service_rate: 1.5}";

  @TempDir Path folder;

  private record Run(int status, String out, String error) {
    JsonNode json() throws IOException {
      return Json.MAPPER.readTree(out);
    }
  }

  private static Run run(Path file, String... options) {
    StringWriter out = new StringWriter();
    StringBuilder error = new StringBuilder();
    List<String> arguments = new ArrayList<>(List.of(options));
    arguments.add(file.toString());
    int status =
        new CommandLine(new SolveCommand())
            .setOut(new PrintWriter(out))
            .setExecutionExceptionHandler(
                (fault, line, parsed) -> {
                  assertThat(fault).isInstanceOf(BadInputException.class);
                  error.append(fault.getMessage());
                  return 2;
                })
            .execute(arguments.toArray(String[]::new));
    return new Run(status, out.toString(), error.toString());
  }

  private Run solve(String text, String... options) throws IOException {
    return run(Files.writeString(folder.resolve("model.yaml"), text), options);
  }

  private static Path example(String name) {
    return Prerequisites.projectRoot().resolve("examples/models").resolve(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"nested", "tandem", "multi-server", "heterogeneous", "unreliable"})
  void matchesEveryReferenceCase(String name) throws IOException {
    JsonNode cases =
        Json.MAPPER.readTree(Prerequisites.shared("reference/" + name + ".json").toFile());
    ArrayNode inputs = Json.MAPPER.createArrayNode();
    cases.forEach(each -> inputs.add(each.get("input")));

    JsonNode results = solve(inputs.toString(), "--json").json();

    assertThat(results).isNotEmpty().hasSize(cases.size());
    for (int i = 0; i < cases.size(); i++) {
      assertMatches(name + "[" + i + "]", cases.get(i).get("expect"), results.get(i));
    }
  }

  private static void assertMatches(String path, JsonNode expected, JsonNode actual) {
    assertThat(actual.getNodeType()).as(path).isEqualTo(expected.getNodeType());
    if (expected.isObject()) {
      for (Map.Entry<String, JsonNode> entry : expected.properties()) {
        assertMatches(path + "." + entry.getKey(), entry.getValue(), actual.path(entry.getKey()));
      }
    } else if (expected.isArray()) {
      assertThat(actual).as(path).hasSize(expected.size());
      for (int i = 0; i < expected.size(); i++) {
        assertMatches(path + "[" + i + "]", expected.get(i), actual.get(i));
      }
    } else if (expected.isNumber()) {
      double tolerance = 1e-4 * (path.endsWith("elasticity") ? 1 : expected.asDouble());
      assertThat(actual.asDouble()).as(path).isCloseTo(expected.asDouble(), within(tolerance));
    } else {
      assertThat(actual).as(path).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nested.yaml        | Saturates at 250 per second. The bottleneck, whose speed matters most, is database.
          tandem.yaml        | Completes 66.667 of 150 per second; unstable: encode.
          multi-server.yaml  | 66.873% of arrivals find every server busy
          heterogeneous.json | The Gini index of the rates is 0.22222.
          unreliable.yaml    | Completes 342.58 per second at a cost of 1800.
          """)
  void wordsEachExample(String file, String sentence) {
    Run run = run(example(file));

    assertThat(run.status()).isZero();
    assertThat(run.out()).contains(sentence).doesNotContain("NaN", "Infinity", "null");
  }

  @Test
  void overloadIsAResultWithoutWaits() throws IOException {
    Run run =
        solve(
            """
            - {model: multi-server, arrival_rate: 6, servers: 4, service_rate: 1.5, wait_target: 1}
            - {model: heterogeneous, arrival_rate: 0.6, server_rates: [0.1, 0.2, 0.3]}
            """,
            "--json");

    assertThat(run.status()).isZero();
    assertThat(run.json().findValuesAsText("stable")).containsOnly("false");
    assertThat(run.json().findValuesAsText("summary")).allMatch(text -> text.contains("unstable"));
    assertThat(run.json().findValues("mean_wait")).isEmpty();
    assertThat(run.json().at("/0/smallest_size").asInt()).isEqualTo(5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                                                          | holds no model
          []                                                          | the list of models is empty
          hello                                                       | a model must be a mapping
          {model: nested                                              | line 1: the file ends inside a quote or a bracket
          {"model": "nested", "model": "tandem"}                      | line 1: model is given twice
          &a {<<: *a}                                                 | model is missing
          &a [*a]                                                     | above the limit
          {model: mm1}                                                | model must be one of nested, tandem
          {model: nested}                                             | layers is missing
          {model: nested, method: fast, layers: [{}]}                 | method must be one of auto, recursion, exact
          {model: nested, layers: [{size: 2, service_time: -1}]}      | layers[0].service_time must be from 0
          {model: nested, layers: [{size: 2, service_time: .nan}]}    | layers[0].service_time must be a finite number
          {model: nested, layers: [{size: 2, service_time: 5ms}]}     | layers[0].service_time must be a finite number
          {model: nested, layers: [{size: 2, service_time: 0}]}       | service_time must be above 0 in at least one
          {model: nested, layers: [{size: 2}]}                        | layers[0].service_time is missing
          {model: nested, layers: [{size: 2.5, service_time: 1}]}     | layers[0].size must be a whole number
          {model: nested, layers: [{size: 1e10, service_time: 1}]}    | layers[0].size is 1e10, above the limit of 100000
          {model: nested, layers: [{sise: 2, service_time: 1}]}       | layers[0].sise is an unknown key
          {model: nested, layers: [{name: a}, {name: a}]}             | layers[1].name repeats 'a'
          {model: nested, layers: [{size: 1, service_time: 1, parent: x}]} | layers[0].parent must be the name of an earlier
          {model: nested, method: exact, layers: [{size: 9000, service_time: 1}, {size: 900, service_time: 1}, {size: 9, service_time: 1}]} | than the limit of 20000
          {model: tandem, arrival_rate: 1, cores: 0, stages: [{size: 1, service_time: 1}]} | cores must be positive
          {model: tandem, arrival_rate: -1, stages: [{size: 1, service_time: 1}]} | arrival_rate must be from 0
          {model: multi-server, arrival_rate: 1, servers: 1, service_time: 1, buffer: -1} | buffer must be a whole number of at least 0
          {model: multi-server, arrival_rate: 1, servers: 2, service_time: 1, service_rate: 1} | give only one
          {model: multi-server, arrival_rate: 1, servers: 2, service_time: 1, wait_percentile: 0.99} | wait_percentile must be a percentage
          {model: multi-server, arrival_rate: 1, servers: 2, service_time: 1, wait_target: 0} | wait_target must be positive
          {model: heterogeneous, arrival_rate: 1, server_rates: [1, 0]} | server_rates[1] must be positive
          {model: unreliable, jobs: 2, servers: [{visits: 1}]}        | servers[0].service_rate is missing
          {model: unreliable, jobs: 2, servers: [{visits: 1, mttf: 1}]} | servers[0].mttr is missing
          {model: unreliable, jobs: 2, servers: [{visits: 1}], goal: min-cost, throughput: 1} | servers[0].unit_cost is missing
          {model: unreliable, jobs: 2, servers: [{visits: 1}], throughput: 1} | throughput has no use unless goal is
          {model: unreliable, jobs: 2, servers: [{}, {}], routing: [[0, 0.9], [1, 0]]} | routing[0] must add up to 1
          {model: unreliable, jobs: 2, servers: [{}, {}], routing: [[0, 1], [0, 1]]} | routing has no path from server 1
          {model: unreliable, jobs: 2, servers: [{}, {visits: 3}], routing: [[0, 1], [1, 0]]} | servers[1].visits must be 1, as routing gives
          """)
  void namesWhatIsWrongInOneLine(String text, String message) throws IOException {
    Run run = solve(text, "--json");

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.error()).contains("model.yaml: ", message).hasLineCount(1);
  }

  @Test
  void anImpossibleGoalGetsTheFeasibleBound() throws IOException {
    String network =
        """
        model: unreliable
        method: mva
        jobs: 10
        routing: [[0,.2,0,.5,.3], [1,0,0,0,0], [1,0,0,0,0], [0,0,1,0,0], [1,0,0,0,0]]
        servers:
          - &first {mttf: 10, mttr: 8, unit_cost: 10}
          - {<<: *first, unit_cost: 20}
          - {<<: *first, unit_cost: 15}
          - {<<: *first, unit_cost: 8}
          - {<<: *first, name: last}
        """;

    assertThat(solve(network + "goal: min-cost\nthroughput: 0.7").error())
        .contains("throughput must be below 0.625");
    assertThat(
            solve(network + "goal: min-response\nserver: last\nthroughput: .5\nbudget: 99").error())
        .contains("budget must be at least 177.205");
    assertThat(solve(network + "goal: min-cost\nthroughput: .5\nbudget: 99").error())
        .contains("budget must be at least 177.2");
  }

  @Test
  void aBadModelDoesNotCostTheOthersTheirAnswers() throws IOException {
    Run run = solve("[{model: nested}, " + POOL + "]", "--json");

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.error()).contains("model 1: layers is missing");
    assertThat(run.json().at("/0/error").asText()).contains("layers is missing");
    assertThat(run.json().at("/1/mean_wait").asDouble()).isCloseTo(0.189209, within(1e-6));
  }

  @Test
  void readsFilesAsPeopleWriteThem() throws IOException {
    String text =
        "model: Multi_Server\r\narrival_rate: 1.8e2\r\nservers: 010\r\nservice_time: '5e-2'\r\n";
    Path file = Files.write(folder.resolve("saved.txt"), text.getBytes(UTF_16));

    assertThat(run(file, "--json").json().path("load").asDouble()).isCloseTo(0.9, within(1e-12));
    assertThat(solve(POOL + "\n---\n" + POOL + "\n---\n", "--json").json()).hasSize(2);
  }

  @Test
  void namesWhatCameAlongWithPastedText() throws IOException {
    assertThat(solve("{\n\"model\": \"nested\", // the kind\n\"layers\": []}").error())
        .contains("line 2: JSON and YAML have no // comments");
    assertThat(solve("/* a pool */\n{\"model\": \"nested\"}").error())
        .contains("line 1: JSON and YAML have no /* comments");

    assertThat(solve("```yaml\n" + POOL + "\n```\n").error())
        .contains("line 1: this is a Markdown code fence");
  }

  @Test
  void aNoBreakSpaceIsASpaceAsInAConfigFile() throws IOException {
    String typed = "model: nested\nlayers:\n  - {size: 4, service_time: 0.5}";

    assertThat(solve(typed.replace(' ', '\u00a0')).out()).contains("Saturates at 8 per second");
  }

  @Test
  void namesAndCommentsMayHoldThoseCharacters() throws IOException {
    String layers =
        "[{name: /api/*, size: 2, service_time: 1}, {name: 'a, // b', size: 1, service_time: 1}]";

    Run run = solve("{model: nested, name: main\u00a0pool, layers: " + layers + "} #\u00a0note");

    assertThat(run.error()).isEmpty();
    assertThat(run.out()).contains("/api/*", "a, // b");
  }

  @Test
  void namesCannotControlTheTerminal() throws IOException {
    Run run =
        solve(
            "{model: nested, name: \"\\e[2J\", layers: [{name: \"a\\e[1m\", size: 1, service_time: 1}]}");

    assertThat(run.out()).contains("a\\u001b[1m").doesNotContain("\033");
  }

  @Test
  void sweepsTheLoad() throws IOException {
    JsonNode points =
        run(example("tandem.yaml"), "--json", "--sweep", "arrival_rate=50:250:100")
            .json()
            .get("points");

    assertThat(points.findValuesAsText("value")).containsExactly("50.0", "150.0", "250.0");
    assertThat(points.at("/0/throughput").asDouble()).isEqualTo(50);
    assertThat(points.at("/2/throughput").asDouble()).isCloseTo(200 / 6.0, withinPercentage(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"database.size=2:3", "layers[1].size=2,3"})
  void sweepsASizeByNameOrPath(String sweep) {
    assertThat(run(example("nested.yaml"), "--sweep", sweep).out())
        .containsPattern("\n  2 +50 +database +recursion\n  3 +75 +database");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          servers             | needs FIELD=
          servers=1:x         | needs finite numbers
          servers=5:1         | FROM below TO
          servers=1:5:0       | STEP above 0
          servers=1:1e9       | limit of 1000
          pool.size=1:3       | which this model lacks
          colour=1:3          | colour is an unknown key
          servers=0:3         | at servers=0, servers must be a whole number of at least 1
          """)
  void namesWhatIsWrongWithASweep(String sweep, String message) throws IOException {
    assertThat(solve(POOL, "--sweep", sweep).error()).contains(message);
  }
}
