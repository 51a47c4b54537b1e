package io.culvert.common.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.culvert.common.bytes.ByteSearch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What an object that the parser has read shares with others like it: every byte but those of its
 * scalars. Text that repeats those bytes around valid scalars is valid too, and has the same
 * members.
 */
final class Layout {
  private static final int LONGEST_FRAME = 8 * 1024;

  /** The text before each scalar, and after the last. */
  private final byte[][] pieces;

  private final String[] names;
  private final boolean compact;

  /** Where each member starts and ends: in which piece, and how far into it. */
  private final int[] boundPieces;

  private final int[] boundOffsets;

  private Layout(JsonObject sample, List<int[]> spans) {
    byte[] bytes = sample.asValue().bytes();
    pieces =
        spans.stream()
            .map(span -> Arrays.copyOfRange(bytes, span[0], span[1]))
            .toArray(byte[][]::new);
    names = IntStream.range(0, sample.size()).mapToObj(sample::name).toArray(String[]::new);
    compact = sample.compact().length() == sample.asValue().length();
    boundPieces = new int[2 * names.length];
    boundOffsets = new int[2 * names.length];
    for (int bound = 0, piece = 0; bound < boundPieces.length; bound++) {
      JsonValue value = sample.value(bound / 2);
      int at = bound % 2 == 0 ? value.start() : value.end();
      while (at > spans.get(piece)[1]) {
        piece++;
      }
      boundPieces[bound] = piece;
      boundOffsets[bound] = at - spans.get(piece)[0];
    }
  }

  /** Null if the object is too large to remember, or has a scalar that only the parser reads. */
  static @Nullable Layout of(JsonObject sample) {
    JsonValue whole = sample.asValue();
    List<int[]> spans = new ArrayList<>();
    int from = whole.start();
    int frame = 0;
    try (JsonParser parser = whole.parser()) {
      for (JsonToken token = parser.nextToken();
          token != null && frame <= LONGEST_FRAME;
          token = parser.nextToken()) {
        if (token.isScalarValue()) {
          int start = whole.start() + Json.tokenOffset(parser);
          spans.add(new int[] {from, start});
          frame += start - from;
          from = Scalars.endOf(whole.bytes(), start, whole.end());
          if (from == Scalars.NONE) {
            return null;
          }
        }
      }
    } catch (IOException e) {
      throw Json.invalid(e);
    }
    spans.add(new int[] {from, whole.end()});
    return frame + whole.end() - from > LONGEST_FRAME ? null : new Layout(sample, spans);
  }

  /** The object, if the range is exactly one of this layout. */
  @Nullable JsonObject match(byte[] bytes, int start, int end) {
    int[] bounds = new int[boundPieces.length];
    int bound = 0;
    int at = start;
    for (int i = 0; i < pieces.length; i++) {
      at = i == 0 ? at : Scalars.endOf(bytes, at, end);
      byte[] piece = pieces[i];
      if (at == Scalars.NONE || !ByteSearch.startsWith(bytes, at, end, piece)) {
        return null;
      }
      for (; bound < bounds.length && boundPieces[bound] == i; bound++) {
        bounds[bound] = at + boundOffsets[bound];
      }
      at += piece.length;
    }
    return at == end
        ? new JsonObject(new JsonValue(bytes, start, end), names, bounds, names.length, compact)
        : null;
  }
}
