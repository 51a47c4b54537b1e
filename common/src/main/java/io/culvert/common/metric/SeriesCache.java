package io.culvert.common.metric;

import io.culvert.common.json.JsonBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Finds a sample's series by the bytes of its name and tags, without decoding them. */
final class SeriesCache<S> {
  /** A series' identity, and the form in which the sink writes it. */
  record Entry<S>(SeriesId id, S encoded) {}

  /** A view of bytes. Being comparable keeps lookups quick even if many hashes are equal. */
  private static final class Key implements Comparable<Key> {
    private final byte[] bytes;
    private final int length;
    private final int hash;

    Key(byte[] bytes, int length) {
      this.bytes = bytes;
      this.length = length;
      // The processor has an instruction for this one.
      CRC32C checksum = new CRC32C();
      checksum.update(bytes, 0, length);
      hash = (int) checksum.getValue();
    }

    @Override
    public int compareTo(Key other) {
      return Arrays.compare(bytes, 0, length, other.bytes, 0, other.length);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Key key && Arrays.equals(bytes, 0, length, key.bytes, 0, key.length);
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }

  /** An entry, and the one that was asked for after it last time. */
  private static final class Link<S> {
    final byte[] spelling;
    final Entry<S> entry;
    @Nullable Link<S> next;

    Link(byte[] spelling, Entry<S> entry) {
      this.spelling = spelling;
      this.entry = entry;
    }
  }

  private static final long BUDGET_BYTES = 32 << 20;
  private static final long ENTRY_OVERHEAD = 500;

  /** The key and the sink's forms of it. */
  private static final long COPIES = 3;

  private final String defaultNamespace;
  private final Function<Series, S> encoder;
  private final Map<Key, Link<S>> links = new HashMap<>();
  private final JsonBuffer spelling = new JsonBuffer(256);
  private @Nullable Link<S> last;
  private long heldBytes;

  SeriesCache(String defaultNamespace, Function<Series, S> encoder) {
    this.defaultNamespace = defaultNamespace;
    this.encoder = encoder;
  }

  Entry<S> get(Metric metric, Part part) {
    spell(metric, part);
    // A scrape gives its series in the same order each time, which saves the lookup.
    Link<S> link = last == null ? null : last.next;
    if (link == null
        || !Arrays.equals(
            link.spelling, 0, link.spelling.length, spelling.array(), 0, spelling.length())) {
      link = links.get(new Key(spelling.array(), spelling.length()));
      link = link != null ? link : add(Series.of(metric, part, defaultNamespace));
      if (last != null) {
        last.next = link;
      }
    }
    last = link;
    return link.entry;
  }

  private Link<S> add(Series series) {
    Link<S> link =
        new Link<>(spelling.toBytes(), new Entry<>(SeriesId.of(series), encoder.apply(series)));
    // Series come round in turn, so evicting the least recent would hit no more often than this.
    if (heldBytes > BUDGET_BYTES) {
      links.clear();
      heldBytes = 0;
    }
    links.put(new Key(link.spelling, link.spelling.length), link);
    heldBytes += ENTRY_OVERHEAD + COPIES * link.spelling.length;
    return link;
  }

  private void spell(Metric metric, Part part) {
    spelling.truncate(0);
    spelling.append(part.type() == MetricType.COUNTER ? 'c' : 'g');
    spelling.raw(metric.name()).raw(metric.namespace()).append(',').raw(metric.tags());
    if (!part.suffix().isEmpty()) {
      spelling.string(part.suffix()).string(part.tagValue());
    }
  }
}
