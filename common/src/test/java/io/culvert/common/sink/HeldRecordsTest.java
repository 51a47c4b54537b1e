package io.culvert.common.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.culvert.common.settings.SettingValues;
import io.culvert.common.sink.HeldRecords.Packing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;

class HeldRecordsTest {
  private static final String BYTES = "org.apache.kafka.connect.converters.ByteArrayConverter";

  @Property(tries = 100, seed = "5")
  void everyRecordComesBackAsItWas(@ForAll Packing packing, @ForAll long seed) {
    Random random = new Random(seed);
    HeldRecords held = new HeldRecords(packing);
    List<SinkRecord> records = new ArrayList<>();
    for (long offset = 0; offset < 60; offset++) {
      Supplier<Boolean> odd = () -> random.nextInt(10) == 0;
      byte[] bytes = new byte[random.nextInt(200)];
      random.nextBytes(bytes);
      SinkRecord record =
          new SinkRecord(
              odd.get() ? "renamed" : "logs",
              odd.get() ? 1 : 0,
              odd.get() ? Schema.OPTIONAL_STRING_SCHEMA : null,
              odd.get() ? "key" : null,
              odd.get() ? null : Schema.OPTIONAL_BYTES_SCHEMA,
              odd.get() ? null : odd.get() ? Map.of("n", offset) : bytes,
              odd.get() ? -1 : offset,
              odd.get() ? null : (Long) (1000 + offset),
              odd.get() ? TimestampType.LOG_APPEND_TIME : TimestampType.CREATE_TIME,
              null,
              odd.get() ? "other" : "logs",
              odd.get() ? 2 : 0,
              offset);
      if (odd.get()) {
        record.headers().addLong("trace", offset);
      }
      records.add(record);
      held.hold(record, RecordSize.bytes(record));
    }

    assertThat(held.stream().map(HeldRecordsTest::content))
        .containsExactlyElementsOf(records.stream().map(HeldRecordsTest::content).toList());
  }

  @Test
  void aRecordIsPackedOnlyIfItsDeadLetterWouldBeTheSame() {
    SinkRecord bare = record(null);
    SinkRecord keyed = record(new byte[1]);
    SinkRecord withHeader = record(null);
    withHeader.headers().addString("trace", "01");
    List<SinkRecord> all = List.of(bare, keyed, withHeader);
    Map<String, String> config = new HashMap<>();
    Supplier<List<SinkRecord>> packed =
        () -> all.stream().filter(record -> isPacked(record, config)).toList();

    assertThat(packed.get()).isEqualTo(all);
    config.put("errors.tolerance", "all");
    assertThat(packed.get()).isEmpty();
    config.put("value.converter", BYTES);
    assertThat(packed.get()).isEmpty();
    config.put("key.converter", "StringConverter");
    assertThat(packed.get()).containsExactly(bare);
    config.put("key.converter", BYTES);
    assertThat(packed.get()).containsExactly(bare, keyed);
    config.put("transforms", "mask");
    assertThat(packed.get()).isEmpty();
  }

  @SuppressWarnings("ReferenceEquality") // The worker knows its own record by identity.
  private static boolean isPacked(SinkRecord record, Map<String, String> config) {
    HeldRecords held = new HeldRecords(Packing.of(new SettingValues(config)));
    held.hold(record, 1);
    held.hold(record, 1);
    return held.get(1) != record;
  }

  private static SinkRecord record(byte[] key) {
    return new SinkRecord(
        "logs", 0, null, key, null, new byte[1], 7, 1000L, TimestampType.CREATE_TIME);
  }

  private static List<Object> content(SinkRecord r) {
    return Arrays.asList(
        r.topic(),
        r.kafkaPartition(),
        r.kafkaOffset(),
        r.originalTopic(),
        r.originalKafkaPartition(),
        r.originalKafkaOffset(),
        r.keySchema(),
        r.key(),
        r.valueSchema(),
        r.value() instanceof byte[] bytes ? Arrays.toString(bytes) : r.value(),
        r.timestamp(),
        r.timestampType(),
        r.headers().toString());
  }
}
