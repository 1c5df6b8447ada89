package dev.poolsight.agent.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.PropertyNamingStrategies.SnakeCaseStrategy;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.poolsight.agent.report.Json;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Holds openapi.yaml to the routes, to the records that become JSON, and to real answers. */
class OpenApiTest {
  private static final Map<Class<?>, String> SCALARS =
      Map.of(
          String.class,
          "string",
          boolean.class,
          "boolean",
          Boolean.class,
          "boolean",
          int.class,
          "integer",
          Integer.class,
          "integer",
          long.class,
          "integer",
          Long.class,
          "integer",
          double.class,
          "number",
          Double.class,
          "number",
          Float.class,
          "number");

  private final ObjectNode derived = Json.MAPPER.createObjectNode();

  @Test
  void itDescribesExactlyTheRoutes() throws Exception {
    assertThat(Api.description().path("paths").properties())
        .extracting(Map.Entry::getKey)
        .containsExactlyInAnyOrderElementsOf(new Routes(null, null, null, null).byPath().keySet());
  }

  @Test
  void itDescribesExactlyTheFieldsOfEveryRecord() throws Exception {
    List.of(Api.Services.class, FleetSummary.class, ServiceView.class, Routes.Problem.class)
        .forEach(this::schema);
    JsonNode written = Api.description().at("/components/schemas");
    written.findParents("description").forEach(node -> ((ObjectNode) node).remove("description"));

    for (Map.Entry<String, JsonNode> schema : derived.properties()) {
      assertThat(written.path(schema.getKey()))
          .as("%s in openapi.yaml should be %s", schema.getKey(), schema.getValue())
          .isEqualTo(schema.getValue());
    }
    assertThat(written.size()).isEqualTo(derived.size());
  }

  @Test
  void itDescribesExactlyTheParameters() throws Exception {
    try (TestServer server = new TestServer()) {
      for (String path : List.of("/api/v1/services", "/api/v1/fleet", "/api/v1/what-if")) {
        List<String> names = Api.description().path("paths").path(path).findValuesAsText("name");
        assertThat(server.json(path + "?unheard-of=1").path("error").asText())
            .endsWith("takes: " + (names.isEmpty() ? "none" : String.join(", ", names)) + ".");
      }
    }
  }

  @Test
  void realAnswersFitIt() throws Exception {
    try (TestServer server =
        new TestServer(TestServer.assessed("busy", 112, 200), TestServer.assessed("new", 50, 20))) {
      JsonNode description = server.json("/api/v1/openapi.json");
      for (String url :
          List.of(
              "/api/v1/services",
              "/api/v1/fleet",
              "/api/v1/what-if?service=new",
              "/api/v1/what-if?service=new&load=5",
              "/api/v1/what-if?service=busy&set=db=100000&replicas=100000&load=1e12",
              "/api/v1/what-if?service=nobody",
              "/api/v1/what-if")) {
        HttpResponse<String> response = server.get(url);
        JsonNode operation = description.path("paths").path(url.replaceFirst("\\?.*", ""));
        JsonNode outcome = operation.requiredAt("/get/responses/" + response.statusCode());
        if (outcome.has("$ref")) {
          outcome = description.at(outcome.path("$ref").asText().substring(1));
        }
        ObjectNode schema = outcome.requiredAt("/content/application~1json/schema").deepCopy();
        schema.set("$defs", description.at("/components/schemas"));

        assertThat(
                SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                    .getSchema(schema.toString().replace("#/components/schemas", "#/$defs"))
                    .validate(Json.MAPPER.readTree(response.body())))
            .as(url)
            .isEmpty();
      }
    }
  }

  private ObjectNode schema(Type type) {
    ObjectNode node = Json.MAPPER.createObjectNode();
    if (type instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      return generic.getRawType().equals(Map.class)
          ? node.put("type", "object").set("additionalProperties", schema(arguments[1]))
          : node.put("type", "array").set("items", schema(arguments[0]));
    }
    Class<?> plain = (Class<?>) type;
    if (SCALARS.containsKey(plain)) {
      return node.put("type", SCALARS.get(plain));
    }
    ObjectNode named = derived.putObject(plain.getSimpleName());
    if (plain.isEnum()) {
      named.put("type", "string").set("enum", Json.MAPPER.valueToTree(plain.getEnumConstants()));
    } else {
      describeFields(plain, named.put("type", "object"));
    }
    return node.put("$ref", "#/components/schemas/" + plain.getSimpleName());
  }

  private void describeFields(Class<?> type, ObjectNode schema) {
    ArrayNode required = Json.MAPPER.createArrayNode();
    for (RecordComponent component : type.getRecordComponents()) {
      String name = new SnakeCaseStrategy().translate(component.getName());
      schema.withObjectProperty("properties").set(name, schema(component.getGenericType()));
      if (!component.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
        schema.set("required", required.add(name));
      }
    }
  }
}
