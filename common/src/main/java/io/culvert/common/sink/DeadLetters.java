package io.culvert.common.sink;

import io.culvert.common.BadRecordException;
import io.culvert.common.event.ConverterMistakes;
import io.culvert.common.settings.SettingValues;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.sink.ErrantRecordReporter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What becomes of bad records, by Connect's {@code errors.*} settings. Task thread only. */
final class DeadLetters {
  private static final Logger LOG = LoggerFactory.getLogger(DeadLetters.class);

  private final boolean tolerated;
  private final boolean hasQueue;
  private final @Nullable ErrantRecordReporter reporter;
  private final SinkMetrics metrics;
  private final List<Future<Void>> unconfirmed = new ArrayList<>();

  DeadLetters(SettingValues values, @Nullable ErrantRecordReporter reporter, SinkMetrics metrics) {
    this.tolerated = areTolerated(values);
    this.hasQueue =
        reporter != null && !values.raw("errors.deadletterqueue.topic.name").orElse("").isBlank();
    this.reporter = reporter;
    this.metrics = metrics;
  }

  static boolean areTolerated(SettingValues values) {
    return values.raw("errors.tolerance").orElse("").strip().equalsIgnoreCase("all");
  }

  /** Throws, to fail the task, unless bad records are tolerated. */
  void report(SinkRecord record, BadRecordException cause) {
    String reason = cause.getMessage() + ConverterMistakes.hint(record);
    String where =
        "topic "
            + record.originalTopic()
            + ", partition "
            + record.originalKafkaPartition()
            + ", offset "
            + record.originalKafkaOffset();
    metrics.badRecord(cause.kind());
    if (!tolerated) {
      throw new ConnectException(
          "Bad record at "
              + where
              + ": "
              + reason
              + ". To pass over bad records, set"
              + " errors.tolerance=all and errors.deadletterqueue.topic.name");
    }
    metrics.passedOver(hasQueue);
    if (reporter != null) {
      unconfirmed.add(reporter.report(record, new BadRecordException(cause.kind(), reason)));
    }
    if (!hasQueue) {
      LOG.warn("Skipped a bad record at {}: {}", where, reason);
    }
  }

  boolean areConfirmed() {
    return unconfirmed.isEmpty();
  }

  /** Waits until Kafka has every record reported so far. */
  void confirm() {
    try {
      for (Future<Void> report : unconfirmed) {
        report.get();
      }
      unconfirmed.clear();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ConnectException("Interrupted while writing to the dead-letter queue", e);
    } catch (ExecutionException e) {
      throw new ConnectException(
          "errors.deadletterqueue.topic.name: a bad record could not be written there: "
              + e.getCause(),
          e);
    }
  }
}
