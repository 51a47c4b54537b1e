package io.culvert.exec.delivery;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** At least what JsonConverter writes for a value. It is the wordiest of the usual converters. */
final class ConvertedSize {
  private static final int ESCAPE_BYTES = 6;

  private ConvertedSize() {}

  static long of(@Nullable Object value) {
    long size = 2;
    if (value instanceof Map<?, ?> map) {
      for (Map.Entry<?, ?> member : map.entrySet()) {
        size += of(member.getKey()) + of(member.getValue()) + 2;
      }
    } else if (value instanceof List<?> items) {
      for (Object item : items) {
        size += of(item) + 1;
      }
    } else if (value instanceof String text) {
      size += text.chars().mapToLong(c -> of((char) c)).sum();
    } else {
      size = String.valueOf(value).length();
    }
    return size;
  }

  private static int of(char c) {
    if ("\"\\\n\r\t".indexOf(c) >= 0) {
      return 2;
    }
    if (c < ' ' || Character.isSurrogate(c)) {
      return ESCAPE_BYTES;
    }
    return c < 0x80 ? 1 : c < 0x800 ? 2 : 3;
  }
}
