package io.culvert.benchmark;

import io.culvert.testbed.ChildProcess;
import io.culvert.testbed.ConnectWorker;
import io.culvert.testbed.ConnectorHandle;
import io.culvert.testbed.Directories;
import io.culvert.testbed.Jmx;
import io.culvert.testbed.Kafka;
import io.culvert.testbed.Plugins;
import io.culvert.testbed.Postgres;
import io.culvert.testbed.Unchecked;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** The broker and worker that the cases share, and the way each of them is timed. */
final class Bench implements AutoCloseable {
  static final String BYTES = "org.apache.kafka.connect.converters.ByteArrayConverter";
  static final int PARTITIONS = 4;

  private static final int TIMED_RUNS = 3;
  private static final int LONGEST_WARM_UP_SECONDS = 60;
  private static final double QUIET_COMPILER_SHARE = 0.06;
  private static final int QUIET_RUNS = 2;
  private static final long POLL_MILLIS = 25;

  /** A sink holds its last batches until their timeout, so its pace is read before then. */
  private static final double STEADY_SHARE = 0.8;

  private final int records;

  /**
   * With the quick compiler only: the optimising one would take a core from the runs for minutes.
   */
  private final Kafka kafka = Kafka.start();

  private final ConnectWorker worker;
  private final Jmx jmx;
  private final Report report = new Report();
  private final Set<String> topics = new HashSet<>();

  private @Nullable Postgres postgres;
  private int names;

  Bench(int records, List<String> workerFlags) {
    this.records = records;
    worker =
        ConnectWorker.on(kafka)
            .fullSpeed()
            .heap("2g")
            // Or whichever case comes first would pay for the page faults.
            .jvmFlags("-Xms2g", "-XX:+AlwaysPreTouch")
            .jvmFlags(workerFlags.toArray(String[]::new))
            .property("fetch.max.wait.ms", "500")
            .jmx()
            .environment("CULVERT_EXEC_ALLOWED_COMMANDS", "*")
            .environment("CULVERT_EXEC_SPOOL_DIR", Directories.temporary("spool").toString())
            .plugins(Baselines.pluginDirectory())
            .plugins(
                Plugins.fromMaven(
                    "io.debezium:debezium-connector-jdbc:3.3.1.Final",
                    "jackson-core",
                    "jackson-databind",
                    "jackson-annotations"))
            .start();
    jmx = worker.jmx();
  }

  int records() {
    return records;
  }

  Kafka kafka() {
    return kafka;
  }

  Report report() {
    return report;
  }

  Postgres postgres() {
    if (postgres == null) {
      // Room enough that no checkpoint falls inside a run of the usual size.
      postgres =
          Postgres.builder()
              .durable()
              .setting("wal_level", "replica")
              .setting("max_wal_size", "8GB")
              .start();
    }
    return postgres;
  }

  long liveHeapBytes() {
    return jmx.liveHeapBytes();
  }

  String newName() {
    return "run-" + ++names;
  }

  /** Fills the topic, unless an earlier case has. */
  String topic(String name, int size, IntFunction<ProducerRecord<byte[], byte[]>> record) {
    if (topics.add(name)) {
      kafka.createTopic(name, PARTITIONS);
      kafka.produce(IntStream.range(0, size).mapToObj(record));
      // Or the kernel would write it out in the middle of a run.
      ChildProcess.run("sync", new ProcessBuilder("sync"));
    }
    return name;
  }

  /** Warms each case up, and then times them in turns, since a shared host's speed drifts. */
  void measure(Case... cases) {
    Stream.of(cases).forEach(this::warmUp);
    for (int round = 0; round < TIMED_RUNS; round++) {
      Stream.of(cases).forEach(Case::time);
    }
    Stream.of(cases).forEach(report::add);
  }

  static Map<String, String> sinkConfig(String connectorClass, String topic) {
    return new HashMap<>(
        Map.of(
            "connector.class",
            connectorClass,
            "topics",
            topic,
            "key.converter",
            BYTES,
            "value.converter",
            BYTES));
  }

  Run drain(Map<String, String> config, long size) {
    return drain(config, size, done -> {});
  }

  /** Times a new connector from its first record. The observer is told how many are done. */
  Run drain(Map<String, String> config, long size, LongConsumer observer) {
    String name = newName();
    Progress progress = new Progress(jmx, name, config);
    try (ConnectorHandle connector = worker.rest().create(name, config)) {
      waitFor(connector, progress::hasBegun);
      long start = System.nanoTime();
      Duration cpuAtStart = workerCpu();
      LongSupplier done =
          () -> {
            long count = progress.done();
            observer.accept(count);
            return count;
          };
      waitFor(connector, () -> done.getAsLong() >= STEADY_SHARE * size);
      double steadyRate = progress.done() / secondsSince(start);
      waitFor(connector, () -> done.getAsLong() >= size);
      return new Run(
          steadyRate,
          size / secondsSince(start),
          workerCpu().minus(cpuAtStart).toNanos() / 1e3 / size);
    }
  }

  /** Times work that needs no worker. */
  static Run time(long size, Unchecked.Action work) {
    long start = System.nanoTime();
    Unchecked.run(work);
    double rate = size / secondsSince(start);
    return new Run(rate, rate, Double.NaN);
  }

  static void check(String what, Object expected, Object actual) {
    if (!expected.equals(actual)) {
      throw new IllegalStateException(what + ": expected " + expected + " but found " + actual);
    }
  }

  @Override
  public void close() {
    jmx.close();
    // In order, so that a flight recording is written.
    worker.stop();
    if (postgres != null) {
      postgres.close();
    }
    kafka.close();
  }

  /**
   * On few cores the worker's compiler competes with the work, so this waits for it to go quiet.
   */
  private void warmUp(Case work) {
    long start = System.nanoTime();
    int quietRuns = 0;
    while (quietRuns < QUIET_RUNS && secondsSince(start) < LONGEST_WARM_UP_SECONDS) {
      long runStart = System.nanoTime();
      double compiledBefore = compilerSeconds();
      work.rehearse();
      double share = (compilerSeconds() - compiledBefore) / secondsSince(runStart);
      quietRuns = share < QUIET_COMPILER_SHARE ? quietRuns + 1 : 0;
    }
  }

  private double compilerSeconds() {
    return jmx.sum("java.lang:type=Compilation", "TotalCompilationTime") / 1000;
  }

  private static void waitFor(ConnectorHandle connector, BooleanSupplier condition) {
    for (int polls = 1; !condition.getAsBoolean(); polls++) {
      if (polls % 200 == 0) {
        connector.requireNoFailure();
      }
      Unchecked.run(() -> Thread.sleep(POLL_MILLIS));
    }
  }

  private Duration workerCpu() {
    return worker.process().handle().info().totalCpuDuration().orElseThrow();
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
