package io.culvert.common.sink;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Keeps one open batch for each key and seals it by count, bytes, age or memory pressure. */
final class Batcher<K, T> {
  record Limits(long bytes, long events, long ageNanos) {}

  private final Limits limits;
  private final Function<K, Payload<T>> payloads;
  private final Consumer<Batch<K, T>> onSealed;

  /** Oldest first. */
  private final Map<K, Batch<K, T>> open = new LinkedHashMap<>();

  private long heapBytes;

  Batcher(Limits limits, Function<K, Payload<T>> payloads, Consumer<Batch<K, T>> onSealed) {
    this.payloads = payloads;
    this.limits = limits;
    this.onSealed = onSealed;
  }

  void add(K key, T item, long bytes, Partition from, long offset, long now) {
    Batch<K, T> batch = open.get(key);
    if (batch != null && bytes > limits.bytes() - batch.bytes()) {
      seal(batch);
      batch = null;
    }
    if (batch == null) {
      batch = new Batch<>(key, payloads.apply(key), now);
      open.put(key, batch);
      heapBytes += batch.heapBytes();
    }
    heapBytes += batch.add(item, bytes, from, offset);
    if (batch.events() >= limits.events() || batch.bytes() >= limits.bytes()) {
      seal(batch);
    }
  }

  void sealExpired(long now) {
    while (nextExpiry() <= now) {
      seal(open.values().iterator().next());
    }
  }

  /** Seals the largest batches until the open ones hold no more than this. */
  void shrinkTo(long mostHeapBytes) {
    List<Batch<K, T>> largestFirst = new ArrayList<>(open.values());
    largestFirst.sort(Comparator.comparingLong(batch -> -batch.heapBytes()));
    for (int i = 0; i < largestFirst.size() && heapBytes > mostHeapBytes; i++) {
      seal(largestFirst.get(i));
    }
  }

  /** Removes and returns the batches whose partitions are all closed. */
  List<Batch<K, T>> dropOrphans() {
    List<Batch<K, T>> orphans = open.values().stream().filter(Batch::isOrphaned).toList();
    orphans.forEach(this::remove);
    return orphans;
  }

  /** When the oldest batch is due; {@code Long.MAX_VALUE} if there is none. */
  long nextExpiry() {
    return open.isEmpty()
        ? Long.MAX_VALUE
        : open.values().iterator().next().openedAt() + limits.ageNanos();
  }

  long heapBytes() {
    return heapBytes;
  }

  Collection<Batch<K, T>> batches() {
    return open.values();
  }

  private void seal(Batch<K, T> batch) {
    remove(batch);
    onSealed.accept(batch);
  }

  private void remove(Batch<K, T> batch) {
    open.remove(batch.key());
    heapBytes -= batch.heapBytes();
  }
}
