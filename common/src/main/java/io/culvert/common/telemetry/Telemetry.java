package io.culvert.common.telemetry;

import io.culvert.common.TaskId;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * One task's metrics, published over JMX until it is closed. Tags are given as key, value, key,
 * value. Looking a meter up is slow: hot paths keep theirs and add to it once a batch.
 */
public final class Telemetry implements AutoCloseable {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final JmxPublisher publisher = new JmxPublisher();

  /**
   * Starts publishing.
   *
   * @param kind {@code source} or {@code sink}
   * @param type the component's name in Vector, such as {@code postgres}
   */
  public Telemetry(TaskId id, String kind, String type) {
    registry
        .config()
        .commonTags(
            Tags.of("component_id", id.connector())
                .and("component_kind", kind)
                .and("component_type", type)
                .and("task", Integer.toString(id.task())))
        .onMeterAdded(publisher::publish);
  }

  private Telemetry() {}

  /** Counts without publishing, for work that belongs to no task. */
  public static Telemetry unpublished() {
    return new Telemetry();
  }

  public Counter counter(String name, String... tags) {
    return registry.counter(name, tags);
  }

  /** A histogram: count, sum and recent maximum. Times are in seconds. */
  public DistributionSummary histogram(String name, String... tags) {
    return registry.summary(name, tags);
  }

  /** The supplier is called from other threads. */
  public void gauge(String name, Supplier<Number> value, String... tags) {
    Gauge.builder(name, value).tags(tags).register(registry);
  }

  public Counter errors(String errorType, String stage, String... tags) {
    return counter(
        "component_errors_total",
        Stream.concat(Stream.of("error_type", errorType, "stage", stage), Stream.of(tags))
            .toArray(String[]::new));
  }

  public Counter discarded(boolean intentional) {
    return counter("component_discarded_events_total", "intentional", String.valueOf(intentional));
  }

  @Override
  public void close() {
    publisher.close();
    registry.close();
  }
}
