package io.culvert.common.event;

import io.culvert.common.BadRecordException;
import io.culvert.common.json.JsonObject;
import io.culvert.common.json.JsonValue;
import io.culvert.common.settings.SettingException;
import io.culvert.common.template.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The {@code fields.NAME=TEMPLATE} settings. Each template sees the event as it arrived. */
final class AddedFields {
  private record Addition(List<String> names, Template template) {
    boolean isGivenBy(Event scope) {
      return template.parts().stream()
          .allMatch(
              part -> !(part instanceof Template.Inserted inserted) || inserted.isGivenBy(scope));
    }
  }

  private final List<Addition> additions = new ArrayList<>();

  AddedFields(Map<String, Template> templates) {
    templates.forEach((name, template) -> additions.add(new Addition(namesOf(name), template)));
  }

  boolean isEmpty() {
    return additions.isEmpty();
  }

  Event to(Event event, Event scope) {
    return additions.isEmpty() ? event : add(additions, event, scope);
  }

  /** Leaves out a template that would fail, or use its fallback and so perhaps name another row. */
  Event availableTo(Event event, Event scope) {
    return add(
        additions.stream().filter(addition -> addition.isGivenBy(scope)).toList(), event, scope);
  }

  private static Event add(List<Addition> chosen, Event event, Event scope) {
    JsonObject fields = event.fields();
    for (Addition addition : chosen) {
      fields = put(fields, addition.names(), addition.template().value(scope));
    }
    return event.withFields(fields);
  }

  private static JsonObject put(JsonObject object, List<String> names, JsonValue value) {
    String name = names.get(0);
    if (names.size() == 1) {
      return object.with(name, value);
    }
    JsonValue parent = object.get(name);
    boolean absent = parent == null || parent.is(JsonValue.Kind.NULL);
    if (parent != null && !absent && !parent.is(JsonValue.Kind.OBJECT)) {
      throw BadRecordException.unroutable(
          "a fields.* setting adds a member to '" + name + "', which is not an object here");
    }
    JsonObject members = parent == null || absent ? JsonObject.EMPTY : parent.members();
    return object.with(name, put(members, names.subList(1, names.size()), value).asValue());
  }

  private static List<String> namesOf(String path) {
    String key = EventSettings.FIELDS.name() + path;
    List<String> names = new ArrayList<>();
    try {
      FieldPath.parse(path).steps().forEach(step -> names.add(step.name()));
    } catch (IllegalArgumentException e) {
      throw new SettingException(key, String.valueOf(e.getMessage()));
    }
    if (names.isEmpty() || names.contains(null)) {
      throw new SettingException(key, "must name a field, not an array element or the whole event");
    }
    return names;
  }
}
