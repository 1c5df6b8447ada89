package dev.poolsight.agent.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.poolsight.agent.report.Json;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One run of the command line. */
record Invocation(int status, String out, String err) {
  static Invocation of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            new PrintWriter(out),
            new PrintWriter(err),
            Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Invocation(status, out.toString(), err.toString());
  }

  /** The only service in the JSON that analyze prints. */
  static JsonNode analyzed(Object... arguments) throws IOException {
    List<Object> all = new ArrayList<>(List.of("analyze", "--json"));
    all.addAll(List.of(arguments));
    Invocation run = of(all.toArray());
    assertThat(run.status).as(run.err).isZero();
    JsonNode services = Json.MAPPER.readTree(run.out).get("services");
    assertThat(services).hasSize(1);
    return services.get(0);
  }
}
