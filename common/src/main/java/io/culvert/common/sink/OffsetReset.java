package io.culvert.common.sink;

import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;

/**
 * Which stored positions a change over REST is meant to remove. A reset names only what the
 * consumer group has committed, which can be less than a destination holds.
 *
 * @param topics those that are reset as a whole, unless all are
 */
public record OffsetReset(boolean everything, Set<String> topics) {
  /** A request with nothing but resets covers each topic that it names, and an empty one all. */
  public static OffsetReset of(Map<TopicPartition, Long> offsets) {
    boolean onlyResets = offsets.values().stream().allMatch(Objects::isNull);
    return new OffsetReset(
        offsets.isEmpty(),
        onlyResets
            ? offsets.keySet().stream().map(TopicPartition::topic).collect(Collectors.toSet())
            : Set.of());
  }

  public boolean coversAny() {
    return everything || !topics.isEmpty();
  }

  public boolean covers(TopicPartition partition) {
    return everything || topics.contains(partition.topic());
  }
}
