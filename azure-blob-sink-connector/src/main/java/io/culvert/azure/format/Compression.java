package io.culvert.azure.format;

import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import com.github.luben.zstd.util.Native;
import io.culvert.common.BadRecordException;
import io.culvert.common.settings.SettingException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;

/** The values of {@code compression}. */
enum Compression {
  /** The fastest level at which libdeflate makes logs no more than a tenth larger than zlib's 6. */
  GZIP(".gz", 4, 9),
  ZSTD(".zst", 3, 21),
  NONE("", 0, 0);

  private final String extension;
  private final int defaultLevel;
  private final int bestLevel;

  Compression(String extension, int defaultLevel, int bestLevel) {
    this.extension = extension;
    this.defaultLevel = defaultLevel;
    this.bestLevel = bestLevel;
  }

  String extension() {
    return extension;
  }

  /** Its name in Content-Encoding, and after {@code application/} in Content-Type. */
  String token() {
    return name().toLowerCase(Locale.ROOT);
  }

  int level(String text) {
    String name = text.toLowerCase(Locale.ROOT);
    int level =
        switch (name) {
          case "none" -> 0;
          case "fast" -> 1;
          case "default" -> defaultLevel;
          case "best" -> bestLevel;
          default -> name.matches("\\d{1,2}") ? Integer.parseInt(name) : Integer.MAX_VALUE;
        };
    if (level > bestLevel) {
      throw new SettingException(
          FormatSettings.LEVEL,
          this == NONE
              ? "has no meaning with compression=none. Remove one of the two"
              : "must be none, fast, default, best or a number from 0 to "
                  + bestLevel
                  + " for "
                  + token()
                  + ", not '"
                  + text
                  + "'");
    }
    return level;
  }

  void requireAvailable() {
    try {
      if (this == ZSTD) {
        Native.load();
      }
    } catch (LinkageError e) {
      throw new SettingException(
          FormatSettings.COMPRESSION,
          "zstd's native library does not load on this worker. Use gzip, or check the platform and that java.io.tmpdir allows execution ("
              + BadRecordException.excerpt(e.toString())
              + ")");
    }
  }

  /**
   * A stream for up to {@code mostBytes}, which has written all to {@code out} once it is closed.
   */
  OutputStream open(OutputStream out, int level, long mostBytes) throws IOException {
    return switch (this) {
      case GZIP -> Gzip.open(out, level, mostBytes);
      // To zstd, level 0 means its default; it has no level that only stores.
      case ZSTD -> new ZstdOutputStreamNoFinalizer(out, Math.max(1, level)).setChecksum(true);
      case NONE -> out;
    };
  }
}
