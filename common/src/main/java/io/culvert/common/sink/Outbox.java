package io.culvert.common.sink;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import org.apache.kafka.connect.errors.ConnectException;

/** Sealed batches: has each encoded, then dispatches it, in its key's order if that matters. */
final class Outbox<K, T> {
  private final Destination<K, T> destination;
  private final Dispatcher dispatcher;
  private final Executor encoders;
  private final Mailbox mailbox;
  private final SinkMetrics metrics;
  private final BiConsumer<Batch<K, T>, Request.Outcome> onSettled;

  private final Set<Batch<K, T>> batches = new LinkedHashSet<>();
  private final Map<Batch<K, T>, Job> encoded = new HashMap<>();
  private final Map<K, Deque<Batch<K, T>>> lanes = new HashMap<>();
  private long heapBytes;

  Outbox(
      Destination<K, T> destination,
      Dispatcher dispatcher,
      Executor encoders,
      Mailbox mailbox,
      SinkMetrics metrics,
      BiConsumer<Batch<K, T>, Request.Outcome> onSettled) {
    this.destination = destination;
    this.dispatcher = dispatcher;
    this.encoders = encoders;
    this.mailbox = mailbox;
    this.metrics = metrics;
    this.onSettled = onSettled;
  }

  void add(Batch<K, T> batch) {
    batches.add(batch);
    heapBytes += batch.heapBytes();
    metrics.sealed(batch);
    if (destination.isOrdered()) {
      lanes.computeIfAbsent(batch.key(), key -> new ArrayDeque<>()).add(batch);
    }
    encoders.execute(() -> mailbox.post(encode(batch)));
  }

  /** Removes and returns the batches whose partitions are all closed. */
  List<Batch<K, T>> dropOrphans() {
    List<Batch<K, T>> orphans = batches.stream().filter(Batch::isOrphaned).toList();
    for (Batch<K, T> orphan : orphans) {
      Job job = encoded.get(orphan);
      if (job != null) {
        dispatcher.cancel(job);
      }
    }
    orphans.forEach(this::remove);
    return orphans;
  }

  Collection<Batch<K, T>> batches() {
    return batches;
  }

  long heapBytes() {
    return heapBytes;
  }

  boolean isEncoding() {
    return encoded.size() < batches.size();
  }

  /** Runs on an encoder thread, and returns what the task thread is to do about it. */
  private Runnable encode(Batch<K, T> batch) {
    try {
      Request request = batch.encode();
      return () -> enqueue(batch, request);
    } catch (RuntimeException | Error e) {
      return () -> {
        if (batches.contains(batch)) {
          throw new ConnectException("A batch could not be encoded: " + e, e);
        }
      };
    }
  }

  private void enqueue(Batch<K, T> batch, Request request) {
    if (!batches.contains(batch)) {
      return;
    }
    heapBytes -= batch.shrinkTo(request.heapBytes());
    Job job = new Job(request, true, (finished, outcome) -> settle(batch, finished, outcome));
    encoded.put(batch, job);
    Deque<Batch<K, T>> lane = lanes.get(batch.key());
    if (lane == null || lane.peek() == batch) {
      dispatcher.submit(job);
    }
  }

  private void settle(Batch<K, T> batch, Job job, Request.Outcome outcome) {
    if (outcome == Request.Outcome.DONE) {
      remove(batch);
      metrics.delivered(batch, job.rejected());
    }
    onSettled.accept(batch, outcome);
  }

  private void remove(Batch<K, T> batch) {
    batches.remove(batch);
    encoded.remove(batch);
    heapBytes -= batch.heapBytes();
    Deque<Batch<K, T>> lane = lanes.get(batch.key());
    if (lane == null) {
      return;
    }
    boolean wasFirst = lane.peek() == batch;
    lane.remove(batch);
    Job next = encoded.get(lane.peek());
    if (lane.isEmpty()) {
      lanes.remove(batch.key());
    } else if (wasFirst && next != null) {
      dispatcher.submit(next);
    }
  }
}
