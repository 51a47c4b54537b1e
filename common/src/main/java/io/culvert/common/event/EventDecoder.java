package io.culvert.common.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.culvert.common.BadRecordException;
import io.culvert.common.json.JsonObject;
import io.culvert.common.json.JsonValue;
import io.culvert.common.json.ObjectReader;
import io.culvert.common.settings.SettingValues;
import java.util.Locale;
import java.util.Set;
import org.apache.kafka.connect.sink.SinkRecord;

/** Turns records into events and adds the {@code fields.*}. Safe for any number of threads. */
public final class EventDecoder {
  private static final Set<String> ENVELOPES = Set.of("log", "metric", "trace");

  private final DecodingCodec codec;
  private final TimeReader times;
  private final AddedFields added;
  private final ObjectReader objects = new ObjectReader();
  private final ObjectReader enveloped = new ObjectReader();

  public EventDecoder(SettingValues values) {
    codec = values.get(EventSettings.CODEC);
    times = EventSettings.times(values);
    added = new AddedFields(values.family(EventSettings.FIELDS));
  }

  /** Throws BadRecordException if the value is no event. */
  public Event decode(SinkRecord record) {
    ConnectValue origin = ConnectValue.valueOf(record);
    JsonObject fields = read(origin);
    Event event =
        codec == DecodingCodec.NATIVE_JSON
            ? unwrap(record, fields, origin)
            : eventOf(record, fields, origin);
    return added.to(event, event);
  }

  /** The event of just these fields, for a sink that opens an envelope of its own. */
  public Event eventOf(SinkRecord record, JsonObject fields, ConnectValue origin) {
    return new Event(record, fields, origin, null, times);
  }

  /** An event with no fields at all, for a record whose value is not to be read. */
  public Event blank(SinkRecord record) {
    return eventOf(record, JsonObject.EMPTY, ConnectValue.NONE);
  }

  public boolean addsFields() {
    return !added.isEmpty();
  }

  /** Adds the {@code fields.*} to one event, with templates that read another. */
  public Event addFields(Event event, Event scope) {
    return added.to(event, scope);
  }

  /** As above, leaving out those that cannot be made: a delete has little more than its key. */
  public Event addAvailableFields(Event event, Event scope) {
    return added.availableTo(event, scope);
  }

  /** The value as an object, before any envelope is opened or field added. */
  public JsonObject read(ConnectValue value) {
    byte[] bytes = value.bytes();
    if (bytes != null) {
      return readText(ValueText.withoutMark(bytes));
    }
    JsonValue json = ConnectJson.of(value);
    if (json.is(JsonValue.Kind.OBJECT)) {
      return objects.read(json);
    }
    if (codec == DecodingCodec.BYTES
        || (codec == DecodingCodec.AUTO && !json.is(JsonValue.Kind.ARRAY))) {
      return message(json.text());
    }
    throw BadRecordException.unreadable(
        "the value is a JSON "
            + json.kind().name().toLowerCase(Locale.ROOT)
            + ", and an event is an object. Send one object in each record");
  }

  private Event unwrap(SinkRecord record, JsonObject outer, ConnectValue origin) {
    if (outer.size() != 1
        || !ENVELOPES.contains(outer.name(0))
        || !outer.value(0).is(JsonValue.Kind.OBJECT)) {
      throw BadRecordException.unreadable(
          "decoding.codec=native_json expects {\"log\":{...}}, {\"metric\":{...}} or"
              + " {\"trace\":{...}}. For plain JSON set decoding.codec=auto");
    }
    String envelope = outer.name(0);
    return new Event(
        record, enveloped.read(outer.value(0)), origin.member(envelope), envelope, times);
  }

  private JsonObject readText(byte[] text) {
    if (codec == DecodingCodec.BYTES) {
      return message(new String(text, UTF_8));
    }
    if (ValueText.opensAnObject(text)) {
      return objects.read(text, 0, text.length);
    }
    if (ConverterMistakes.isSchemaRegistryPayload(text)) {
      throw BadRecordException.unreadable(ConverterMistakes.SCHEMA_REGISTRY);
    }
    if (codec == DecodingCodec.AUTO) {
      return message(ValueText.decode(text, UTF_8));
    }
    throw BadRecordException.unreadable(
        "the value is not a JSON object. To take other text as a message, set decoding.codec=auto");
  }

  private static JsonObject message(String text) {
    return JsonObject.EMPTY.with("message", JsonValue.of(text));
  }
}
