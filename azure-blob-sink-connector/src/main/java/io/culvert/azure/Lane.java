package io.culvert.azure;

import io.culvert.common.sink.Position;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * One spell of writing a partition. Its ranges go one at a time, each from where the last ended.
 */
final class Lane {
  private final TopicPartition partition;
  private final int nameLength;

  private @Nullable Position position;
  private @Nullable String etag;

  Lane(TopicPartition partition, int nameLength, @Nullable Position position) {
    this.partition = partition;
    this.nameLength = nameLength;
    this.position = position;
  }

  TopicPartition partition() {
    return partition;
  }

  /** The length of what follows the prefix in its blobs' names. */
  int nameLength() {
    return nameLength;
  }

  /** Where the next range starts; null if nothing was stored. */
  @Nullable Position position() {
    return position;
  }

  /** The state blob's ETag at that position, if known. */
  @Nullable String etag() {
    return etag;
  }

  void advance(Position newPosition, @Nullable String newEtag) {
    position = newPosition;
    etag = newEtag;
  }
}
