package dev.poolsight.agent.decode;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.poolsight.agent.decode.prometheus.QueryResponse;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QueryResponseTest {
  private static Collected read(String series) {
    Collected sink = new Collected(name -> true);
    String body =
        "{'status':'success','stats':{},'data':{'resultType':'matrix','result':[%s]}}"
            .formatted(series);
    QueryResponse.parse(body.replace('\'', '"').getBytes(UTF_8)).samplesAfter(1_000, sink);
    return sink;
  }

  @Test
  void samplesAfterTheTimeComeOldestFirst() {
    Collected got =
        read(
            """
        {'metric':{'__name__':'a','job':'x'},'values':[[1,'1'],[2.5,'2'],[4,'+Inf']]},
        {'metric':{'__name__':'h'},'histograms':[[3,{'count':'4','sum':'2','buckets':[[0,'1','2','4']]}]]}
        """);

    assertThat(got.samples)
        .extracting(Sample::name, Sample::timeMillis, Sample::value, Sample::labels)
        .containsExactly(
            tuple("a", 2500L, 2.0, Map.of("job", "x")),
            tuple("h_count", 3000L, 4.0, Map.of()),
            tuple("h_sum", 3000L, 2.0, Map.of()),
            tuple("a", 4000L, Double.POSITIVE_INFINITY, Map.of("job", "x")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "null",
        "{}",
        "{'metric':null,'values':null}",
        "{'values':[null]}",
        "{'metric':{'a':null}}"
      })
  void anEmptySeriesGivesNothing(String series) {
    assertThat(read(series).samples).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "5",
        "{'values':[[2]]}",
        "{'values':[[2,'x']]}",
        "{'histograms':[[2]]}",
        "{'histograms':[[2,null]]}"
      })
  void aMalformedSeriesIsNotOfThisApi(String series) {
    assertThatThrownBy(() -> read(series)).isInstanceOf(UndecodableException.class);
  }
}
