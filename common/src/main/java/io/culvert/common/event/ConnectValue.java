package io.culvert.common.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/** A value as a converter gave it, with its schema if it has one. */
public record ConnectValue(@Nullable Object value, @Nullable Schema schema) {
  public static final ConnectValue NONE = new ConnectValue(null, null);

  public ConnectValue {
    if (value instanceof Struct struct) {
      schema = struct.schema();
    }
  }

  public static ConnectValue valueOf(SinkRecord record) {
    return new ConnectValue(record.value(), record.valueSchema());
  }

  public static ConnectValue keyOf(SinkRecord record) {
    return new ConnectValue(record.key(), record.keySchema());
  }

  /** A struct's field or a map's entry; {@link #NONE} if there is none. */
  public ConnectValue member(String name) {

    if (value instanceof Struct struct) {
      Field field = struct.schema().field(name);
      return field == null
          ? NONE
          : new ConnectValue(struct.getWithoutDefault(name), field.schema());
    }
    return value instanceof Map<?, ?> map ? new ConnectValue(map.get(name), itemSchema()) : NONE;
  }

  public ConnectValue element(int index) {
    return value instanceof List<?> list && index < list.size()
        ? new ConnectValue(list.get(index), itemSchema())
        : NONE;
  }

  /** Whether this is a struct or a map, and so an object with no need for decoding. */
  public boolean isStructured() {
    return value instanceof Struct || value instanceof Map;
  }

  /** Whether its JSON form is base64. */
  public boolean isBinary() {
    return (value instanceof byte[] || value instanceof ByteBuffer)
        && !LogicalTypes.BITS.equals(logicalName());
  }

  /** Whether it is a logical timestamp, with or without a zone. */
  public boolean isTimestamp() {
    return LogicalTypes.isTimestamp(value, logicalName());
  }

  /** The schema's name, or the empty text. */
  public String logicalName() {
    return schema == null || schema.name() == null ? "" : schema.name();
  }

  /** Text as UTF-8 and bytes as they are; null for anything else. */
  public byte @Nullable [] bytes() {
    if (value instanceof ByteBuffer buffer) {
      byte[] copy = new byte[buffer.remaining()];
      buffer.duplicate().get(copy);
      return copy;
    }
    if (value instanceof String text) {
      return text.getBytes(UTF_8);
    }
    return value instanceof byte[] bytes ? bytes : null;
  }

  @Nullable Schema itemSchema() {
    boolean hasItems =
        schema != null && (schema.type() == Schema.Type.MAP || schema.type() == Schema.Type.ARRAY);
    return schema != null && hasItems ? schema.valueSchema() : null;
  }
}
