package dev.poolsight.benchmarks.scorecard;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.poolsight.agent.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * What {@code poolsight analyze --json} printed, run in this process.
 *
 * @param document missing if the command failed
 * @param failure its exit status and first words, or empty
 */
public record Analyzed(JsonNode document, String failure) {
  static final ObjectMapper JSON = new ObjectMapper();

  public static Analyzed run(List<String> arguments) throws JsonProcessingException {
    List<String> line = new ArrayList<>(List.of("analyze", "--json"));
    line.addAll(arguments);
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), line.toArray(String[]::new));
    if (status == 0) {
      return new Analyzed(JSON.readTree(out.toString()), "");
    }
    String words = String.join(" ", err.toString().lines().limit(2).toList());
    return new Analyzed(MissingNode.getInstance(), "exit " + status + ": " + words);
  }

  /** The service of this name, or else the only one. */
  public JsonNode service(String name) {
    JsonNode services = document.path("services");
    for (JsonNode service : services) {
      if (service.path("service").asText().equals(name)) {
        return service;
      }
    }
    return services.size() == 1 ? services.get(0) : MissingNode.getInstance();
  }
}
