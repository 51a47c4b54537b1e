package io.culvert.common.sink;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Items of one key, and the offsets that may not be committed until they are delivered. */
final class Batch<K, T> {
  /** The batch's own objects, which add up when there are many keys or tiny batches. */
  private static final long OVERHEAD = 512;

  private final K key;
  private final long openedAt;
  private final Map<Partition, Long> firstOffsets = new HashMap<>(4);
  private @Nullable Partition lastPartition;
  private @Nullable Payload<T> payload;
  private int events;
  private long bytes;
  private long heapBytes = OVERHEAD;

  Batch(K key, Payload<T> payload, long openedAt) {
    this.payload = payload;
    this.key = key;
    this.openedAt = openedAt;
  }

  /** Returns what the item costs the heap. */
  long add(T item, long itemBytes, Partition partition, long offset) {
    long itemHeapBytes = requireNonNull(payload).add(item, itemBytes);
    events++;
    bytes += itemBytes;
    heapBytes += itemHeapBytes;
    if (partition != lastPartition) {
      firstOffsets.merge(partition, offset, Math::min);
      lastPartition = partition;
    }
    return itemHeapBytes;
  }

  /** Lets go of the payload, so that what the request does not need can be collected. */
  Request encode() {
    Payload<T> taken = requireNonNull(payload);
    payload = null;
    return taken.encode();
  }

  /** Lowers what the items cost the heap to this at most, and returns by how much. */
  long shrinkTo(long itemsHeapBytes) {
    long freed = Math.max(0, heapBytes - OVERHEAD - itemsHeapBytes);
    heapBytes -= freed;
    return freed;
  }

  K key() {
    return key;
  }

  long openedAt() {
    return openedAt;
  }

  int events() {
    return events;
  }

  long bytes() {
    return bytes;
  }

  long heapBytes() {
    return heapBytes;
  }

  Map<Partition, Long> firstOffsets() {
    return firstOffsets;
  }

  /** Whether all of its records will be read again, by this task or another. */
  boolean isOrphaned() {
    return firstOffsets.keySet().stream().allMatch(Partition::isClosed);
  }
}
