package io.culvert.azure.format;

import io.culvert.common.bytes.ByteChunks;
import io.culvert.common.json.JsonValue;

/** One event as it stands in a file. Where it can be, it is a view of the record's own bytes. */
public final class Row {
  private final byte[] bytes;
  private final int start;
  private final int end;

  private Row(byte[] bytes, int start, int end) {
    this.bytes = bytes;
    this.start = start;
    this.end = end;
  }

  static Row of(JsonValue json) {
    return new Row(json.bytes(), json.start(), json.end());
  }

  static Row of(byte[] bytes) {
    return new Row(bytes, 0, bytes.length);
  }

  public int length() {
    return end - start;
  }

  void appendTo(ByteChunks out) {
    out.append(bytes, start, end);
  }
}
