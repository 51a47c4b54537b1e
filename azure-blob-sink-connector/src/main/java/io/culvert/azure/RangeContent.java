package io.culvert.azure;

import static java.util.Objects.requireNonNull;

import io.culvert.azure.format.Content;
import io.culvert.azure.format.Row;
import io.culvert.azure.storage.BlobStore;
import io.culvert.common.sink.Payload;
import io.culvert.common.sink.Position;
import io.culvert.common.sink.Request;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/** The rows of one range of a partition's offsets, in a file for each prefix. */
final class RangeContent implements Payload<RangeContent.Entry> {
  record Entry(String prefix, Row row, SinkRecord record) {}

  private final BlobTarget target;
  private final StateBlobs states;
  private final Lane lane;
  private final Map<String, Content> files = new LinkedHashMap<>();
  private long firstOffset;
  private @Nullable Position end;

  RangeContent(BlobTarget target, StateBlobs states, Lane lane) {
    this.target = target;
    this.states = states;
    this.lane = lane;
  }

  @Override
  public long add(Entry entry, long bytes) {
    if (end == null) {
      firstOffset = entry.record().originalKafkaOffset();
    }
    end = Position.after(entry.record());
    Content file = files.get(entry.prefix());
    if (file != null) {
      return file.add(entry.row());
    }
    file = target.format().open();
    files.put(entry.prefix(), file);
    return BlobTarget.heapBytes(entry.prefix(), List.of()) + file.add(entry.row());
  }

  @Override
  public Request encode() {
    Map<String, List<byte[]>> contents = new LinkedHashMap<>();
    Map<String, Integer> blockCounts = new LinkedHashMap<>();
    files.forEach(
        (prefix, file) -> {
          List<byte[]> blocks = file.toBlocks(BlobStore.BLOCK_BYTES);
          contents.put(prefix, blocks);
          blockCounts.put(prefix, blocks.size());
        });
    UUID id = UUID.randomUUID();
    Position next = requireNonNull(end);
    String name =
        Range.name(lane.partition(), firstOffset, next.nextOffset() - 1, id, target.extension());
    Range range = new Range(id, firstOffset, Instant.now(), name, target.headers(), blockCounts);
    return new RangeUpload(states, lane, next, range, contents);
  }
}
