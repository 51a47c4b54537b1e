package io.culvert.azure;

import io.culvert.common.sink.Attempt;
import io.culvert.common.sink.DeliveryException;
import io.culvert.common.sink.OffsetReset;
import io.culvert.common.sink.Position;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;

/** Moves or resets stored positions, as asked over REST. Doing it twice does no harm. */
record OffsetChange(StateBlobs states, Map<TopicPartition, Long> offsets) {
  void apply(Attempt attempt) {
    OffsetReset reset = OffsetReset.of(offsets);
    Set<TopicPartition> partitions = new LinkedHashSet<>(offsets.keySet());
    if (reset.coversAny()) {
      states.partitions(attempt).stream().filter(reset::covers).forEach(partitions::add);
    }
    for (TopicPartition partition : partitions) {
      Long offset = offsets.get(partition);
      move(
          partition,
          offset == null
              ? PartitionState.NONE
              : new PartitionState(new Position(offset, null), null),
          attempt);
    }
  }

  private void move(TopicPartition partition, PartitionState wanted, Attempt attempt) {
    Recovery.lenient(states, partition).runAlone(attempt);
    StateBlobs.Stored stored = states.read(partition, attempt);
    if (stored.state().pending() != null
        || states.replace(partition, wanted, stored.etag(), attempt).isEmpty()) {
      throw DeliveryException.retry(
          "a task is still writing " + states.name(partition) + ". Try again when it has stopped");
    }
  }
}
