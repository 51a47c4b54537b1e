package io.culvert.common.json;

import org.jspecify.annotations.Nullable;

/**
 * Reads the objects of one stream as {@link JsonObject#parse} would. Most have the {@link Layout}
 * of an earlier one, and comparing them with it takes a fraction of a parse.
 *
 * <p>Threads may share it: layouts are immutable, and a lost update only costs a parse.
 */
public final class ObjectReader {
  private static final int LAYOUTS = 4;
  private static final int MISSES_BETWEEN_LESSONS = 256;

  /** After this many misses in a row the stream has no usual layout, and few are compared. */
  private static final int PATIENCE = 16;

  private final @Nullable Layout[] layouts = new Layout[LAYOUTS];
  private int misses;
  private int missesInARow;

  /** Checks that the range is exactly one JSON object, or throws BadRecordException. */
  public JsonObject read(byte[] bytes, int start, int end) {
    if (missesInARow < PATIENCE || misses % PATIENCE == 1) {
      int close = Json.endBeforeSpace(bytes, start, end);
      for (Layout layout : layouts) {
        JsonObject object = layout == null ? null : layout.match(bytes, start, close);
        if (object != null) {
          if (missesInARow > 0) {
            missesInARow = 0;
          }
          return object;
        }
      }
    }
    return parse(bytes, start, end);
  }

  /** An object's members. */
  public JsonObject read(JsonValue object) {
    return read(object.bytes(), object.start(), object.end());
  }

  private JsonObject parse(byte[] bytes, int start, int end) {
    JsonObject object = JsonObject.parse(bytes, start, end);
    int miss = misses;
    misses = (miss + 1) % (LAYOUTS * MISSES_BETWEEN_LESSONS);
    missesInARow = Math.min(PATIENCE, missesInARow + 1);
    Layout lesson = miss % MISSES_BETWEEN_LESSONS == 0 ? Layout.of(object) : null;
    if (lesson != null) {
      layouts[miss / MISSES_BETWEEN_LESSONS] = lesson;
    }
    return object;
  }
}
