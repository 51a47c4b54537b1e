package io.culvert.azure.format;

import io.culvert.common.bytes.ByteChunks;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** A file that is being filled with rows. */
public final class Content {
  private final Framing framing;
  private final Compression compression;
  private final int level;
  private final byte[] separator;
  private final ByteChunks bytes = new ByteChunks();
  private boolean isEmpty = true;

  Content(Framing framing, Compression compression, int level) {
    this.framing = framing;
    this.compression = compression;
    this.level = level;
    separator = framing.separator();
  }

  /** Returns what the row costs the heap. The encoded file takes its place, and is no larger. */
  public long add(Row row) {
    byte[] before = isEmpty ? framing.opening() : separator;
    isEmpty = false;
    bytes.append(before, 0, before.length);
    row.appendTo(bytes);
    return ByteChunks.heapBytes(before.length + (long) row.length());
  }

  /** The finished file, compressed and cut into blocks. */
  public List<byte[]> toBlocks(int blockBytes) {
    byte[] closing = framing.closing();
    Blocks blocks = new Blocks(blockBytes);
    try (OutputStream out = compression.open(blocks, level, bytes.length() + closing.length)) {
      bytes.writeTo(out);
      out.write(closing);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return blocks.toList();
  }
}
