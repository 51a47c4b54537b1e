package io.culvert.common.event;

import io.culvert.common.json.JsonBuffer;
import io.culvert.common.json.JsonObject;
import io.culvert.common.json.JsonValue;
import io.culvert.common.settings.SettingValues;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Applies {@code encoding.except_fields}, {@code only_fields} and {@code timestamp_format}, after
 * any template has seen the whole event. Safe for any number of threads.
 */
public final class EventShaper {
  /** The paths that bear on one value, and what it was converted from. */
  private record Place(PathSet only, PathSet except, PathSet time, ConnectValue origin) {
    Place member(String name) {
      return new Place(
          only.member(name), except.member(name), time.member(name), origin.member(name));
    }

    Place element(int index, int length) {
      return new Place(
          only.element(index, length),
          except.element(index, length),
          time.isWhole() ? PathSet.NOTHING : time.element(index, length),
          origin.element(index));
    }

    boolean isLeftOut() {
      return only.isEmpty() || except.isWhole();
    }
  }

  private final PathSet only;
  private final PathSet except;
  private final PathSet timeField;
  private final @Nullable TimestampFormat format;
  private final TimeReader times;

  public EventShaper(SettingValues values) {
    only = values.find(EventSettings.ONLY_FIELDS).map(PathSet::of).orElse(PathSet.EVERYTHING);
    except = values.find(EventSettings.EXCEPT_FIELDS).map(PathSet::of).orElse(PathSet.NOTHING);
    format = values.find(EventSettings.TIMESTAMP_FORMAT).orElse(null);
    times = EventSettings.times(values);
    timeField = format == null ? PathSet.NOTHING : PathSet.of(List.of(times.field()));
  }

  /** Whether the settings leave every event as it is. */
  public boolean changesNothing() {
    return only.isWhole() && except.isEmpty() && format == null;
  }

  public JsonObject apply(Event event) {
    JsonObject fields = event.fields();
    if (changesNothing()) {
      return fields;
    }
    JsonBuffer out = new JsonBuffer(fields.asValue().length());
    writeObject(
        fields,
        new Place(only, except, timeField, format == null ? ConnectValue.NONE : event.origin()),
        out);
    return out.toValue().members();
  }

  /** Returns whether the value is to stay: false if {@code only_fields} found nothing in it. */
  private boolean write(JsonValue value, Place place, JsonBuffer out) {
    boolean untouchedBelow =
        place.only().isWhole()
            && place.except().isEmpty()
            && (place.time().isEmpty() || place.time().isWhole())
            && place.origin().value() == null;
    if (value.is(JsonValue.Kind.OBJECT) && !untouchedBelow) {
      return writeObject(value.members(), place, out);
    }
    if (value.is(JsonValue.Kind.ARRAY) && !untouchedBelow) {
      return writeArray(value.elements(), place, out);
    }
    Instant time =
        place.time().isWhole() || place.origin().isTimestamp() ? times.read(value) : null;
    if (format != null && time != null) {
      format.write(time, out);
    } else {
      out.raw(value);
    }
    return place.only().isWhole();
  }

  private boolean writeObject(JsonObject object, Place place, JsonBuffer out) {
    int empty = out.append('{').length();
    for (int i = 0; i < object.size(); i++) {
      Place member = place.member(object.name(i));
      int before = out.length();
      if (!member.isLeftOut() && !write(object.value(i), member, out.name(object.name(i)))) {
        out.truncate(before);
      }
    }
    return out.append('}').length() > empty + 1 || place.only().isWhole();
  }

  private boolean writeArray(List<JsonValue> elements, Place place, JsonBuffer out) {
    int empty = out.append('[').length();
    for (int i = 0; i < elements.size(); i++) {
      Place element = place.element(i, elements.size());
      int before = out.length();
      if (!element.isLeftOut() && !write(elements.get(i), element, out.separator())) {
        out.truncate(before);
      }
    }
    return out.append(']').length() > empty + 1 || place.only().isWhole();
  }
}
