package io.culvert.common.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.culvert.common.BadRecordException;
import io.culvert.common.TaskId;
import io.culvert.common.settings.SettingValues;
import io.culvert.common.settings.SettingsCatalog;
import io.culvert.common.telemetry.Telemetry;
import io.culvert.common.testing.FakeTopics;
import io.culvert.common.testing.TaskDriver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiFunction;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTask;

/** A pipeline on a fake clock, with a fake destination and threads that run only when told to. */
final class Rig {
  /** A record's value is its key, a colon, and padding up to its size; "bad" is refused. */
  static final class FakeDestination implements Destination<String, SinkRecord> {
    final List<List<SinkRecord>> delivered = new ArrayList<>();
    final List<TopicPartition> forgotten = new ArrayList<>();
    BiFunction<List<SinkRecord>, Attempt, Request.Outcome> behaviour =
        (items, attempt) -> Request.Outcome.DONE;
    List<Request> parts = List.of();
    long encodedHeapBytes = Long.MAX_VALUE;
    boolean ordered;
    PositionStore store;

    @Override
    public void accept(SinkRecord record, Intake<String, SinkRecord> intake) {
      String text = new String((byte[]) record.value(), UTF_8);
      if (text.equals("bad")) {
        throw BadRecordException.unreadable("it is bad");
      }
      String key =
          store != null ? intake.partition().toString() : text.substring(0, text.indexOf(':'));
      intake.add(key, record, text.length());
    }

    @Override
    public Payload<SinkRecord> open(String key) {
      List<SinkRecord> items = new ArrayList<>();
      return new Payload<>() {
        @Override
        public long add(SinkRecord item, long bytes) {
          items.add(item);
          return bytes;
        }

        @Override
        public Request encode() {
          return requestFor(items);
        }
      };
    }

    private Request requestFor(List<SinkRecord> items) {
      return new Request() {
        @Override
        public List<Request> parts() {
          return parts;
        }

        @Override
        public long heapBytes() {
          return encodedHeapBytes;
        }

        @Override
        public Outcome send(Attempt attempt) {
          Request.Outcome outcome = behaviour.apply(items, attempt);
          if (outcome == Request.Outcome.DONE) {
            delivered.add(items);
          }
          return outcome;
        }
      };
    }

    @Override
    public boolean isOrdered() {
      return ordered || store != null;
    }

    @Override
    public Optional<PositionStore> positions() {
      return Optional.ofNullable(store);
    }

    @Override
    public void forget(TopicPartition partition) {
      forgotten.add(partition);
    }

    @Override
    public void checkHealth(Attempt attempt) {}

    @Override
    public void close() {}
  }

  static final PipelineSettings SETTINGS =
      new PipelineSettings(
          new PipelineSettings.Defaults(
              1_000_000, Long.MAX_VALUE, 1, "adaptive", Long.MAX_VALUE, 30));

  final FakeTopics topics = new FakeTopics();
  final FakeDestination destination = new FakeDestination();
  Telemetry telemetry = Telemetry.unpublished();
  final List<Runnable> encodes = new ArrayList<>();
  final List<Runnable> sends = new ArrayList<>();
  TaskDriver driver;
  private long now;

  /** Settings are written {@code key=value}. */
  void start(String... settings) {
    Map<String, String> config = new HashMap<>(Map.of("request.retry_jitter_mode", "none"));
    for (String setting : settings) {
      config.put(
          setting.substring(0, setting.indexOf('=')), setting.substring(setting.indexOf('=') + 1));
    }
    driver = new TaskDriver(new Task(), config, topics);
  }

  Telemetry publishMetricsAs(String connector) {
    telemetry = new Telemetry(new TaskId(connector, 0), "sink", "fake");
    return telemetry;
  }

  void pass(long millis) {
    now += millis * 1_000_000;
  }

  long millis() {
    return now / 1_000_000;
  }

  /** Polls and encodes until every attempt that can start has been handed to a sender. */
  void dispatch() {
    do {
      runAll(encodes);
    } while (driver.poll() + driver.poll() > 0 || !encodes.isEmpty());
  }

  /** Also runs the senders, until nothing more happens without time passing. */
  void settle() {
    for (dispatch(); !sends.isEmpty(); dispatch()) {
      runAll(sends);
    }
    dispatch();
  }

  long committed() {
    driver.commit();
    return topics.committed(FakeTopics.FIRST);
  }

  List<List<Long>> deliveredOffsets() {
    return destination.delivered.stream()
        .map(batch -> batch.stream().map(SinkRecord::kafkaOffset).toList())
        .toList();
  }

  private static void runAll(List<Runnable> jobs) {
    while (!jobs.isEmpty()) {
      jobs.remove(0).run();
    }
  }

  private final class Task extends SinkTask {
    private SinkPipeline<String, SinkRecord> pipeline;

    @Override
    public void start(Map<String, String> config) {
      SettingValues values = SETTINGS.addTo(new SettingsCatalog()).read(config);
      Environment environment =
          new Environment(() -> now, encodes::add, sends::add, new Random(1), Duration.ZERO);
      pipeline =
          new SinkPipeline<>(
              context,
              destination,
              SETTINGS,
              values,
              new SinkMetrics(telemetry, "fake", now),
              environment);
    }

    @Override
    public void open(Collection<TopicPartition> partitions) {
      pipeline.open(partitions);
    }

    @Override
    public void put(Collection<SinkRecord> records) {
      pipeline.put(records);
    }

    @Override
    public Map<TopicPartition, OffsetAndMetadata> preCommit(
        Map<TopicPartition, OffsetAndMetadata> current) {
      return pipeline.preCommit(current);
    }

    @Override
    public void close(Collection<TopicPartition> partitions) {
      pipeline.close(partitions);
    }

    @Override
    public void stop() {
      pipeline.stop();
    }

    @Override
    public String version() {
      return "test";
    }
  }
}
