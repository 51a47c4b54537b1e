package io.culvert.common.sink;

import io.culvert.common.settings.SettingValues;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTaskContext;
import org.jspecify.annotations.Nullable;

/**
 * Takes a task's records through batching, encoding and sending, and says which offsets are safe to
 * commit. Every method is for the task thread, and none waits long for the destination.
 */
final class SinkPipeline<K, T> {
  private static final long MILLISECOND = 1_000_000;
  private static final long BETWEEN_COMMITS = 200 * MILLISECOND;
  private static final long LONGEST_BUSY_TICK = 50 * MILLISECOND;
  private static final long LONGEST_TICK = 1000 * MILLISECOND;

  private final SinkTaskContext context;
  private final Destination<K, T> destination;
  private final Environment environment;
  private final SinkMetrics metrics;
  private final boolean acknowledged;
  private final Mailbox mailbox = new Mailbox();
  private final DeadLetters deadLetters;
  private final Dispatcher dispatcher;
  private final Outbox<K, T> outbox;
  private final Batcher<K, T> batcher;
  private final Admission<K, T> admission;
  private final Assignment assignment;

  private @Nullable RuntimeException failure;
  private boolean hasProgress;
  private boolean commitRequested;
  private long nextCommit;

  SinkPipeline(
      SinkTaskContext context,
      Destination<K, T> destination,
      PipelineSettings settings,
      SettingValues values,
      SinkMetrics metrics,
      Environment environment) {
    this.context = context;
    this.destination = destination;
    this.environment = environment;
    this.metrics = metrics;
    acknowledged = values.get(PipelineSettings.ACKNOWLEDGEMENTS);
    deadLetters = new DeadLetters(values, context.errantRecordReporter(), metrics);
    Dispatcher.Rules rules =
        new Dispatcher.Rules(
            settings.concurrencyLimit(values, destination.maxConcurrency()),
            settings.rateLimiter(values),
            settings.backoff(values),
            values.get(PipelineSettings.RETRY_ATTEMPTS),
            values.get(PipelineSettings.TIMEOUT));
    dispatcher = new Dispatcher(rules, environment, mailbox, deadLetters, metrics);
    outbox =
        new Outbox<>(
            destination, dispatcher, environment.encoders(), mailbox, metrics, this::settled);
    batcher = new Batcher<>(settings.batchLimits(values), destination::open, outbox::add);
    admission =
        new Admission<>(
            destination,
            batcher,
            outbox,
            deadLetters,
            metrics,
            values.get(PipelineSettings.MEMORY));
    assignment = new Assignment(context, destination, dispatcher, values);
    // Partitions are opened inside the first poll, too late to shorten it from the usual minute.
    context.timeout(LONGEST_TICK / MILLISECOND);
  }

  void open(Collection<TopicPartition> partitions) {
    guarded(
        () -> {
          assignment.open(partitions);
          dropOrphans();
          if (assignment.storesPositions()) {
            // A failure thrown from here, such as a wrong password, tops the task's trace.
            waitWhile(
                () -> {
                  dispatcher.advance(environment.now());
                  return dispatcher.isRunning() && !assignment.hasLoaded();
                });
            assignment.resumeLoaded();
          }
          steer();
        });
  }

  void put(Collection<SinkRecord> records) {
    guarded(
        () -> {
          long now = environment.now();
          metrics.polled(records.size());
          assignment.all().forEach(Partition::beginPoll);
          for (SinkRecord record : records) {
            screen(record, now);
          }
          mailbox.run(0);
          assignment.resumeLoaded();
          advance();
          hasProgress |= !acknowledged && !records.isEmpty();
          if (hasProgress && now >= nextCommit) {
            hasProgress = false;
            commitRequested = true;
            nextCommit = now + BETWEEN_COMMITS;
            context.requestCommit();
          }
          steer();
        });
  }

  /** Never throws: the worker would replay into our buffers. A failure waits for the next put. */
  Map<TopicPartition, OffsetAndMetadata> preCommit(Map<TopicPartition, OffsetAndMetadata> current) {
    // A commit that we did not ask for may be the last, so let running requests count.
    quietly(() -> waitWhile(() -> !commitRequested && dispatcher.isRunning()));
    commitRequested = false;
    context.timeout(1);
    if (!acknowledged) {
      return current;
    }
    Map<TopicPartition, OffsetAndMetadata> safe = new HashMap<>();
    if (!deadLetters.areConfirmed()) {
      return safe;
    }
    Map<Partition, Long> undelivered = admission.firstUndelivered();
    current.forEach(
        (id, offset) -> {
          Partition partition = assignment.get(id);
          if (partition != null && partition.isFlowing()) {
            long first = undelivered.getOrDefault(partition, Long.MAX_VALUE);
            safe.put(id, first < offset.offset() ? new OffsetAndMetadata(first) : offset);
          }
        });
    return safe;
  }

  /** What is not delivered is dropped: the next owner reads it again. */
  void close(Collection<TopicPartition> partitions) {
    if (!acknowledged) {
      quietly(this::flush);
    }
    assignment.close(partitions);
    dropOrphans();
  }

  void stop() {
    dispatcher.cancelAll();
  }

  private void screen(SinkRecord record, long now) {
    Partition partition = assignment.of(record);
    if (partition == null) {
      throw new IllegalStateException("A record of " + record.originalTopic() + " came unassigned");
    }
    boolean wasFlowing = partition.isFlowing();
    Partition.Verdict verdict = partition.screen(record, now);
    hasProgress |= !wasFlowing && partition.isFlowing();
    if (verdict == Partition.Verdict.REWOUND && assignment.storesPositions()) {
      reload(partition, record.originalKafkaOffset());
    } else if (verdict != Partition.Verdict.SKIP) {
      if (verdict == Partition.Verdict.REWOUND) {
        destination.forget(partition.id());
        batcher.shrinkTo(0);
      }
      admission.offer(record, partition);
    }
  }

  private void advance() {
    long now = environment.now();
    hasProgress |= admission.admit(now);
    batcher.sealExpired(now);
    dispatcher.advance(now);
  }

  private void settled(Batch<K, T> batch, Request.Outcome outcome) {
    hasProgress = true;
    if (outcome == Request.Outcome.STALE) {
      batch.firstOffsets().forEach(this::reload);
    }
  }

  private void reload(Partition partition, long firstUndelivered) {
    long held = admission.firstUndelivered().getOrDefault(partition, Long.MAX_VALUE);
    assignment.reload(partition.id(), Math.min(held, firstUndelivered));
    dropOrphans();
  }

  private void dropOrphans() {
    admission.dropOrphans();
    batcher.dropOrphans().forEach(metrics::abandoned);
    outbox.dropOrphans().forEach(metrics::abandoned);
  }

  /** Without acknowledgements nothing is read again, so this is the only chance to send it. */
  private void flush() {
    waitWhile(
        () -> {
          advance();
          batcher.shrinkTo(0);
          return admission.isFull() || !outbox.batches().isEmpty();
        });
  }

  /** Sets the backpressure, and makes the worker call again by the time anything is due. */
  private void steer() {
    long now = environment.now();
    boolean full = admission.isFull();
    assignment.all().forEach(partition -> partition.pauseIf(full || partition.isLoading()));
    metrics.holding(admission.heldBytes(), !outbox.batches().isEmpty(), now);

    long due =
        Math.min(now + LONGEST_TICK, Math.min(batcher.nextExpiry(), dispatcher.nextStart(now)));
    if (hasProgress || commitRequested) {
      due = Math.min(due, nextCommit > now ? nextCommit : now + LONGEST_BUSY_TICK);
    }
    // Nothing can wake a poll, so results are looked for: often at first, less so as a request
    // ages.
    OptionalLong since = outbox.isEncoding() ? OptionalLong.of(now) : dispatcher.latestStart();
    if (since.isPresent()) {
      due = Math.min(due, now + Math.min((now - since.getAsLong()) / 16, LONGEST_BUSY_TICK));
    }
    context.timeout(Math.max(1, (due - now + MILLISECOND - 1) / MILLISECOND));
  }

  private void waitWhile(BooleanSupplier unfinished) {
    long deadline = System.nanoTime() + environment.patience().toNanos();
    mailbox.run(0);
    while (unfinished.getAsBoolean() && deadline - System.nanoTime() > 0) {
      mailbox.run(10 * MILLISECOND);
    }
    deadLetters.confirm();
  }

  /** After a failure nothing more is sent or settled, so nothing more can be committed. */
  private void guarded(Runnable work) {
    if (failure != null) {
      throw failure;
    }
    try {
      work.run();
    } catch (RuntimeException e) {
      failure = e;
      dispatcher.cancelAll();
      throw e;
    }
  }

  private void quietly(Runnable work) {
    try {
      guarded(work);
    } catch (RuntimeException keptForTheNextPut) {
      // See guarded.
    }
  }
}
