package io.culvert.postgres.evolve;

import io.culvert.common.event.LogicalTypes;
import io.culvert.common.event.TimeReader;
import io.culvert.common.json.JsonValue;
import io.culvert.postgres.row.Field;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.connect.data.Schema;
import org.jspecify.annotations.Nullable;

/** Chooses a new column's type from a Connect schema, or else from JSON values. */
final class TypeInference {
  private static final String CONNECT = LogicalTypes.CONNECT;
  private static final String TIME = LogicalTypes.DEBEZIUM;
  private static final String DATA = "io.debezium.data.";
  private static final Set<String> NUMBERS =
      Set.of("smallint", "integer", "bigint", "real", "double precision", "numeric");
  private static final int LONGEST_BIGINT = 20;

  private final TimeReader times;

  TypeInference(TimeReader times) {
    this.times = times;
  }

  /** Nothing for a null with no schema, which could be anything. */
  Optional<String> typeOf(String name, Field field) {
    JsonValue value = field.value();
    Schema schema = field.origin().schema();
    String logical = logicalType(field.origin().logicalName());
    if (logical != null) {
      return Optional.of(logical);
    }
    boolean isEventTime =
        times.field().topLevelName().filter(name::equals).isPresent() && times.read(value) != null;
    if (isEventTime || field.origin().isTimestamp()) {
      return Optional.of("timestamptz");
    }
    if (field.origin().isBinary()) {
      return Optional.of(value.is(JsonValue.Kind.STRING) && schema != null ? "bytea" : "text");
    }
    if (schema != null) {
      return Optional.of(schemaType(schema.type()));
    }
    return switch (value.kind()) {
      case NULL -> Optional.empty();
      case BOOLEAN -> Optional.of("boolean");
      case STRING -> Optional.of("text");
      case NUMBER -> Optional.of(fitsBigint(value) ? "bigint" : "numeric");
      case OBJECT, ARRAY -> Optional.of("jsonb");
    };
  }

  /** A type that holds the values of both. */
  static String widest(String one, String other) {
    if (one.equals(other)) {
      return one;
    }
    List<String> both = List.of(one, other);
    if (both.contains("timestamptz")) {
      // One unreadable time must not cost the column its type.
      return "timestamptz";
    }
    return NUMBERS.containsAll(both) ? "numeric" : both.contains("jsonb") ? "jsonb" : "text";
  }

  private static boolean fitsBigint(JsonValue number) {
    return number.isInteger()
        && number.length() <= LONGEST_BIGINT
        && new BigInteger(number.toString()).bitLength() < Long.SIZE;
  }

  private static @Nullable String logicalType(String name) {
    return switch (name) {
      case CONNECT + "Decimal", LogicalTypes.VARIABLE_DECIMAL -> "numeric";
      case CONNECT + "Date", TIME + "Date", TIME + "IsoDate" -> "date";
      case CONNECT + "Time",
          TIME + "Time",
          TIME + "MicroTime",
          TIME + "NanoTime",
          TIME + "IsoTime" ->
          "time";
      case CONNECT + "Timestamp", TIME + "ZonedTimestamp" -> "timestamptz";
      case TIME + "Timestamp",
          TIME + "MicroTimestamp",
          TIME + "NanoTimestamp",
          TIME + "IsoTimestamp" ->
          "timestamp";
      case TIME + "ZonedTime" -> "timetz";
      case TIME + "MicroDuration", TIME + "NanoDuration", TIME + "Interval" -> "interval";
      case LogicalTypes.JSON -> "jsonb";
      case DATA + "Uuid" -> "uuid";
      case LogicalTypes.BITS -> "bit varying";
      default -> null;
    };
  }

  private static String schemaType(Schema.Type type) {
    return switch (type) {
      case INT8, INT16 -> "smallint";
      case INT32 -> "integer";
      case INT64 -> "bigint";
      case FLOAT32 -> "real";
      case FLOAT64 -> "double precision";
      case BOOLEAN -> "boolean";
      case STRING -> "text";
      case BYTES -> "bytea";
      case ARRAY, MAP, STRUCT -> "jsonb";
    };
  }
}
