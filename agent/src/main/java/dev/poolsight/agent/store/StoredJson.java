package dev.poolsight.agent.store;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import dev.poolsight.agent.report.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** JSON for stored records, in which every component that is not {@code @Nullable} is required. */
final class StoredJson {
  private static final ObjectMapper MAPPER =
      Json.MAPPER.copy().setAnnotationIntrospector(new RequiredUnlessNullable());

  private StoredJson() {}

  static byte[] write(Record stored) {
    try {
      return MAPPER
          .writer()
          .with(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .writeValueAsBytes(stored);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static <T extends Record> T read(byte[] json, Class<T> type) {
    try {
      T stored = MAPPER.readValue(json, type);
      if (stored == null) {
        throw new IllegalArgumentException("The stored JSON is null.");
      }
      return stored;
    } catch (IOException e) {
      throw new IllegalArgumentException("The stored JSON is damaged: " + e.getMessage(), e);
    }
  }

  static <A, B> List<B> each(List<A> values, Function<A, B> mapper) {
    return values.stream().map(mapper).toList();
  }

  static <A, B> @Nullable B ifPresent(@Nullable A value, Function<A, B> mapper) {
    return value == null ? null : mapper.apply(value);
  }

  private static final class RequiredUnlessNullable extends JacksonAnnotationIntrospector {
    private static final long serialVersionUID = 1;

    @Override
    public JsonSetter.Value findSetterInfo(Annotated member) {
      if (member instanceof AnnotatedParameter p && p.getDeclaringClass().isRecord()) {
        var type = p.getDeclaringClass().getRecordComponents()[p.getIndex()].getAnnotatedType();
        Nulls absent = type.isAnnotationPresent(Nullable.class) ? Nulls.SET : Nulls.FAIL;
        return JsonSetter.Value.forValueNulls(absent, Nulls.FAIL);
      }
      return super.findSetterInfo(member);
    }
  }
}
