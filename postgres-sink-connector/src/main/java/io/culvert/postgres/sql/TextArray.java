package io.culvert.postgres.sql;

import java.nio.ByteBuffer;
import org.postgresql.core.Oid;

/** A {@code text[]} parameter in its binary form, which needs no String for each element. */
public final class TextArray {
  private static final int DIMENSIONS = 1;
  private static final int MAY_HAVE_NULLS = 1;
  private static final int FIRST_INDEX = 1;
  private static final int HEADER_INTS = 5;
  private static final int NULL_LENGTH = -1;

  private final ByteBuffer buffer;

  /** For exactly this many elements, of this much UTF-8 together. */
  public TextArray(int elements, int textBytes) {
    buffer = ByteBuffer.allocate((HEADER_INTS + elements) * Integer.BYTES + textBytes);
    buffer
        .putInt(DIMENSIONS)
        .putInt(MAY_HAVE_NULLS)
        .putInt(Oid.TEXT)
        .putInt(elements)
        .putInt(FIRST_INDEX);
  }

  public void add(byte[] utf8, int start, int end) {
    buffer.putInt(end - start).put(utf8, start, end - start);
  }

  public void addNull() {
    buffer.putInt(NULL_LENGTH);
  }

  byte[] bytes() {
    return buffer.array();
  }
}
