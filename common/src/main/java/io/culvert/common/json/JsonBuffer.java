package io.culvert.common.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.culvert.common.bytes.ByteSearch;
import java.util.Arrays;

/**
 * A growable, reusable buffer for text that is spliced from encoded JSON, which a generator would
 * decode and encode again: more JSON, or a sink's own format. The caller keeps the result well
 * formed.
 */
public final class JsonBuffer {
  private static final int LONGEST_LONG = 20;

  private byte[] bytes;
  private int length;

  public JsonBuffer(int capacity) {
    bytes = new byte[Math.max(capacity, 16)];
  }

  public int length() {
    return length;
  }

  /** The buffer itself, valid up to {@link #length} and until the next write. */
  public byte[] array() {
    return bytes;
  }

  /** Forgets everything after the first bytes. */
  public void truncate(int newLength) {
    length = newLength;
  }

  /** Appends one ASCII character, or one byte. */
  @CanIgnoreReturnValue
  public JsonBuffer append(char ascii) {
    reserve(1);
    bytes[length++] = (byte) ascii;
    return this;
  }

  /** Appends text as UTF-8, with no quotes or escapes. */
  @CanIgnoreReturnValue
  public JsonBuffer append(String text) {
    return append(text.getBytes(UTF_8));
  }

  @CanIgnoreReturnValue
  public JsonBuffer append(byte[] source) {
    return append(source, 0, source.length);
  }

  @CanIgnoreReturnValue
  public JsonBuffer append(byte[] source, int start, int end) {
    reserve(end - start);
    System.arraycopy(source, start, bytes, length, end - start);
    length += end - start;
    return this;
  }

  @CanIgnoreReturnValue
  public JsonBuffer raw(JsonValue value) {
    return append(value.bytes(), value.start(), value.end());
  }

  /** Appends a value without the white space between its tokens. */
  @CanIgnoreReturnValue
  public JsonBuffer compact(JsonValue value) {
    byte[] source = value.bytes();
    int end = value.end();
    int copied = value.start();
    for (int i = copied; i < end; i++) {
      if (source[i] == '"') {
        i = ByteSearch.notPlainText(source, i + 1, end);
        while (source[i] != '"') {
          i = ByteSearch.notPlainText(source, source[i] == '\\' ? i + 2 : i + 1, end);
        }
      } else if (source[i] <= ' ') {
        append(source, copied, i);
        copied = i + 1;
      }
    }
    return append(source, copied, end);
  }

  /** Appends a quoted and escaped string. Half a surrogate pair becomes U+FFFD. */
  @CanIgnoreReturnValue
  public JsonBuffer string(String text) {
    byte[] utf8 = text.getBytes(UTF_8);
    // Half a surrogate pair has become a question mark, which only the text itself tells.
    boolean isPlain =
        ByteSearch.notPlainText(utf8, 0, utf8.length) == utf8.length && Unicode.isWellFormed(text);
    return append('"')
        .append(
            isPlain ? utf8 : JsonStringEncoder.getInstance().quoteAsUTF8(Unicode.wellFormed(text)))
        .append('"');
  }

  /** As above for UTF-8, in which invalid bytes become U+FFFD. The usual line is not decoded. */
  @CanIgnoreReturnValue
  public JsonBuffer string(byte[] utf8, int start, int end) {
    int before = length;
    int copied = start;
    append('"');
    for (int at = ByteSearch.notPlainText(utf8, start, end);
        at < end;
        at = ByteSearch.notPlainText(utf8, at + 1, end)) {
      char special = (char) utf8[at];
      if (special != '"' && special != '\\' && special != '\t') {
        truncate(before);
        return string(new String(utf8, start, end - start, UTF_8));
      }
      append(utf8, copied, at).append('\\').append(special == '\t' ? 't' : special);
      copied = at + 1;
    }
    return append(utf8, copied, end).append('"');
  }

  @CanIgnoreReturnValue
  public JsonBuffer number(long number) {
    reserve(LONGEST_LONG);
    length = NumberOutput.outputLong(number, bytes, length);
    return this;
  }

  /** Appends a comma unless an object or array was just opened. */
  @CanIgnoreReturnValue
  public JsonBuffer separator() {
    byte last = bytes[length - 1];
    return last == '{' || last == '[' ? this : append(',');
  }

  /** Starts a member: a comma if one is due, the name and a colon. */
  @CanIgnoreReturnValue
  public JsonBuffer name(String name) {
    return separator().string(name).append(':');
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, length);
  }

  /** A view of the one value written, unchecked. The buffer must not be written to afterwards. */
  public JsonValue toValue() {
    return new JsonValue(bytes, 0, length);
  }

  @Override
  public String toString() {
    return new String(bytes, 0, length, UTF_8);
  }

  private void reserve(int more) {
    if (more > bytes.length - length) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(length, more), 2 * bytes.length));
    }
  }
}
