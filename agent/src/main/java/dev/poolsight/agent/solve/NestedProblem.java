package dev.poolsight.agent.solve;

import static dev.poolsight.agent.solve.ModelResult.put;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.poolsight.analyzer.nested.Layer;
import dev.poolsight.analyzer.nested.LayerResult;
import dev.poolsight.analyzer.nested.NestedPools;
import dev.poolsight.analyzer.nested.NestedResult;
import java.util.ArrayList;
import java.util.List;

/** {@code model: nested}. */
final class NestedProblem {
  private NestedProblem() {}

  static ModelResult solve(ModelField model) {
    model.allow("model", "name", "method", "layers");
    NestedPools.Method method = model.get("method").choice(NestedPools.Method.AUTO);
    List<ModelField> entries = model.get("layers").entries(NestedPools.MAX_LAYERS);
    List<String> names = ModelField.names(entries);
    Layer top = tree(entries, names);
    NestedResult result = model.checked(() -> NestedPools.solve(top, method));

    ModelResult answer =
        new ModelResult(
            "nested",
            "Saturates at %s per second. The bottleneck, whose speed matters most, is %s.",
            result.saturationThroughputPerSecond(),
            result.bottleneck().name());
    ObjectNode json = answer.json;
    json.put("method", ModelResult.word(result.method()));
    json.put("saturation_throughput", result.saturationThroughputPerSecond());
    json.put("bottleneck", result.bottleneck().name());
    json.put("bottleneck_by_eff", result.bottleneckByEff().name());
    json.put("bottleneck_by_slowest_server", result.bottleneckBySlowestServer().name());
    result.bottleneckByBStrength().ifPresent(l -> json.put("bottleneck_by_bstrength", l.name()));
    ArrayNode layers = json.putArray("layers");
    names.forEach(name -> describe(result.layer(name), layers.addObject()));

    answer.show(
        TextTable.of(
            layers,
            "name=layer",
            "effective_size=size",
            "visits_per_request=visits",
            "normal_utilisation=taken",
            "effective_utilisation=working",
            "elasticity=elasticity",
            "eff_score=Eff",
            "slowest_server_score=alone /s",
            "bstrength=BStrength"));
    answer.say(
        "Method: %s. Eff names %s; the slowest-server rule names %s.",
        ModelResult.word(result.method()),
        result.bottleneckByEff().name(),
        result.bottleneckBySlowestServer().name());
    answer.highlight("saturation /s", "/saturation_throughput");
    answer.highlight("bottleneck", "/bottleneck");
    answer.highlight("method", "/method");
    return answer;
  }

  private static Layer tree(List<ModelField> entries, List<String> names) {
    List<Layer> layers = new ArrayList<>();
    int[] parents = new int[entries.size()];
    for (int i = 0; i < parents.length; i++) {
      ModelField entry = entries.get(i);
      entry.allow("name", "size", "service_time", "service_rate", "visits", "parent");
      int size =
          i == 0 ? entry.get("size").whole(1, NestedPools.MAX_SIZE) : entry.get("size").size();
      double visits = entry.get("visits").number(1);
      if (i == 0 && visits != 1) {
        throw entry.get("visits").isNot("1 for the top layer");
      }
      layers.add(
          entry.checked(
              () -> Layer.of(entry.name(), size, entry.serviceSeconds()).withVisits(visits)));
      ModelField parent = entry.get("parent");
      parents[i] = parent.isGiven() ? names.subList(0, i).indexOf(parent.text()) : i - 1;
      if (parent.isGiven() && parents[i] < 0) {
        throw parent.isNot("the name of an earlier layer");
      }
    }
    // Children come after their parents, so each is complete by the time it is attached.
    for (int i = parents.length - 1; i > 0; i--) {
      Layer parent = layers.get(parents[i]);
      List<Layer> children = new ArrayList<>(parent.children());
      children.add(0, layers.get(i));
      layers.set(parents[i], parent.withChildren(children));
    }
    return layers.get(0);
  }

  private static void describe(LayerResult layer, ObjectNode json) {
    json.put("name", layer.name());
    json.put("effective_size", layer.effectiveSize());
    json.put("visits_per_request", layer.visitsPerRequest());
    json.put("normal_utilisation", layer.normalUtilisation());
    json.put("effective_utilisation", layer.effectiveUtilisation());
    json.put("elasticity", Math.rint(layer.elasticity() * 1e6) / 1e6);
    put(json, "eff_score", layer.effScore());
    put(json, "slowest_server_score", layer.slowestServerScore());
    layer.bStrength().ifPresent(strength -> put(json, "bstrength", strength));
  }
}
