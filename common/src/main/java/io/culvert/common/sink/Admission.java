package io.culvert.common.sink;

import static java.util.Objects.requireNonNull;

import io.culvert.common.BadRecordException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/**
 * Lets records into batches while there is memory for them. The rest of a poll, which the worker
 * has in memory anyway, waits here while consumption is paused.
 */
final class Admission<K, T> implements Intake<K, T> {
  private record Waiting(SinkRecord record, Partition partition) {}

  private final Destination<K, T> destination;
  private final Batcher<K, T> batcher;
  private final Outbox<K, T> outbox;
  private final DeadLetters deadLetters;
  private final SinkMetrics metrics;
  private final long cap;
  private final Deque<Waiting> waiting = new ArrayDeque<>();

  private @Nullable Waiting current;
  private long currentBytes;
  private long now;
  private long addedItems;
  private long addedBytes;

  Admission(
      Destination<K, T> destination,
      Batcher<K, T> batcher,
      Outbox<K, T> outbox,
      DeadLetters deadLetters,
      SinkMetrics metrics,
      long cap) {
    this.destination = destination;
    this.batcher = batcher;
    this.outbox = outbox;
    this.deadLetters = deadLetters;
    this.metrics = metrics;
    this.cap = cap;
  }

  void offer(SinkRecord record, Partition partition) {
    waiting.add(new Waiting(record, partition));
  }

  /** Returns whether any record was settled on the spot, by skipping or reporting it. */
  boolean admit(long time) {
    now = time;
    addedItems = 0;
    addedBytes = 0;
    long records = 0;
    long bytes = 0;
    boolean settledAny = false;
    while (!waiting.isEmpty() && heldBytes() < cap) {
      Waiting next = waiting.element();
      long itemsBefore = addedItems;
      accept(next);
      // Only now: a record that fails the task must go on holding its offset back.
      waiting.remove();
      settledAny |= addedItems == itemsBefore;
      records++;
      bytes += currentBytes;
    }
    current = null;
    deadLetters.confirm();
    if (records > 0) {
      metrics.received(records, bytes);
      metrics.buffered(addedItems, addedBytes);
    }
    // Sealing helps only if open batches are the greater part; otherwise deliveries will make room.
    if (heldBytes() >= cap - cap / 4 && batcher.heapBytes() > cap / 2) {
      batcher.shrinkTo(cap / 8 * 3);
    }
    return settledAny;
  }

  long heldBytes() {
    return batcher.heapBytes() + outbox.heapBytes();
  }

  boolean isFull() {
    return !waiting.isEmpty() || heldBytes() >= cap;
  }

  void dropOrphans() {
    waiting.removeIf(entry -> entry.partition().isClosed());
  }

  /** Each partition's first offset that is still waiting, in a batch or on its way. */
  Map<Partition, Long> firstUndelivered() {
    Map<Partition, Long> first = new HashMap<>();
    BiConsumer<Partition, Long> hold =
        (partition, offset) -> first.merge(partition, offset, Math::min);
    waiting.forEach(entry -> hold.accept(entry.partition(), entry.record().originalKafkaOffset()));
    batcher.batches().forEach(batch -> batch.firstOffsets().forEach(hold));
    outbox.batches().forEach(batch -> batch.firstOffsets().forEach(hold));
    return first;
  }

  @Override
  public TopicPartition partition() {
    return requireNonNull(current).partition().id();
  }

  @Override
  public long recordBytes() {
    return currentBytes;
  }

  @Override
  public void add(K key, T item, long bytes) {
    Waiting from = requireNonNull(current);
    batcher.add(key, item, bytes, from.partition(), from.record().originalKafkaOffset(), now);
    addedItems++;
    addedBytes += bytes;
  }

  @Override
  public void discard() {
    metrics.skipped();
  }

  private void accept(Waiting next) {
    current = next;
    currentBytes = RecordSize.bytes(next.record());
    if (next.record().value() == null && !destination.takesTombstones()) {
      discard();
      return;
    }
    try {
      destination.accept(next.record(), this);
    } catch (BadRecordException e) {
      deadLetters.report(next.record(), e);
    }
  }
}
