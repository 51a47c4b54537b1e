package io.culvert.common.sink;

import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkRecord;

/**
 * What a sink supplies to the pipeline: a key, an encoder, a send and a sorting of its errors. One
 * instance serves one task. Building it must not wait for the network.
 *
 * @param <K> what batches are kept apart by
 * @param <T> what a batch is made of
 */
public interface Destination<K, T> extends AutoCloseable {
  /**
   * Turns a record into any number of items, on the task thread. Throws {@link BadRecordException},
   * before adding any, to refuse it.
   */
  void accept(SinkRecord record, Intake<K, T> intake);

  /** An empty payload for a new batch, on the task thread. */
  Payload<T> open(K key);

  /** Throws {@link DeliveryException} if the destination would not take data now. */
  void checkHealth(Attempt attempt);

  /** Whether {@link #accept} gets records with no value. Otherwise they are skipped and counted. */
  default boolean takesTombstones() {
    return false;
  }

  /** Whether the batches of one key must be sent one at a time, in order. */
  default boolean isOrdered() {
    return false;
  }

  /** The most requests that can usefully run at once. */
  default int maxConcurrency() {
    return Integer.MAX_VALUE;
  }

  /** Present if the destination stores each partition's progress with the data. */
  default Optional<PositionStore> positions() {
    return Optional.empty();
  }

  /** The partition was revoked or is being replayed: drop any state kept for it. Task thread. */
  default void forget(TopicPartition partition) {}

  @Override
  void close();
}
